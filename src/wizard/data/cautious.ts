// The size of a study if the pilot's estimates were somewhat too kind.
import { pilotFactsIn } from "../../catalog/answers/placeholders";
import { all, figure } from "../../catalog/answers/words";
import { namedInputs } from "../../catalog/named-inputs";
import { readNumber } from "../../tables/number-text";
import { answerRequest, completedInputs, sentencesOf, sentencesRequest } from "../designs/answer";
import type { Design, Inputs } from "../designs/design";
import { powerFunctionOf } from "../designs/kinds";
import { type Ask, refusalOf } from "../designs/requests";
import { labelOf, resolve } from "../designs/resolve";

/** One-sided 80% limits. At 95% a small pilot's would ask for a study several times as large as is likely to be needed. */
export const CAUTIOUS_LEVEL = { alpha: 0.2, sides: 1 };

export function asksForSize({ question }: Design): boolean {
  return /(N|CLUSTERS|SIZE)$/.test(question);
}

export interface CautiousSize {
  headline: string;
  explanation: string;
}

/**
 * Each input that is still the pilot's is moved to whichever of its limits needs the larger study, since that depends on
 * the design: a high correlation helps a comparison within people, and harms one between them. Nothing if none matters.
 */
export async function cautiousSize(design: Design, ask: Ask): Promise<CautiousSize | undefined> {
  const { inputs } = resolve(design);
  const { size, limits } = pilotFactsIn(namedInputs(inputs));
  // Sizes are whole, so the power at the size already found tells more finely which limit is the worse.
  const completed = limits.length > 0 && completedInputs(design, await ask(answerRequest(design)));
  if (!completed) return undefined;
  async function powerWith(changes: Inputs): Promise<number> {
    const power = await ask({ name: powerFunctionOf(design), inputs: { ...completed, ...changes } });
    return typeof power === "number" ? power : Infinity;
  }
  const [usual, worse] = [await powerWith({}), {} as Record<string, string | number>];
  for (const { name, lower, upper } of limits) {
    const ends = [lower, upper].map((text) => readNumber(text) ?? text);
    const powers = await Promise.all(ends.map((end) => powerWith({ [name]: end })));
    if (Math.min(...powers) < usual - 1e-4) worse[name] = ends[Number(powers[1] < powers[0])];
  }
  if (Object.keys(worse).length === 0) return undefined;
  const outcome = await ask(sentencesRequest(design, worse));
  const moves = Object.entries(worse).map(([name, value]) =>
    typeof value === "number"
      ? `“${labelOf(design, name)}” at ${figure(value, 3)} in place of ${figure(Number(inputs[name]), 3)}`
      : `“${labelOf(design, name)}” at ${value}`,
  );
  return {
    headline: sentencesOf(outcome)?.[0] ?? refusalOf(outcome)?.problem ?? "",
    explanation: `The answer above takes the estimates from a pilot of ${size} as exact, so it is too small about as often as not. The cautious size has ${all(moves)}. Each is the limit on the costly side that the true value would pass only one time in five.`,
  };
}
