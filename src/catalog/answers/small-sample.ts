import type { Remedy } from "../../core/remarks";
import type { Steps } from "../../core/steps";
import type { Input } from "../input";
import type { Caution, Plan } from "./plan";
import { percent } from "./words";

/** For a plan on the normal that has only `few` people or clusters. */
export function* tooFewForNormal(plan: Plan, df: Input, few: string, remedies: Remedy[]): Steps<Caution> {
  const [planned, onT] = [(yield* plan.powerWith()) as number, yield* plan.powerWith([df, "t"])];
  const cost =
    onT === undefined
      ? "That leaves a t test no degrees of freedom."
      : `On the t, power is ${percent(onT)} and not ${percent(planned)}.`;
  return {
    input: "df",
    problem: `${few} ${few.startsWith("1 ") ? "is" : "are"} too few for the normal, whose test would reject too often. ${cost}`,
    remedies: ["Set df to t.", ...remedies],
  };
}
