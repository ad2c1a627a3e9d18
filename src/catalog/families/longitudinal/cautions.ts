import { isByVisit } from "../../../core/longitudinal/study";
import type { Steps } from "../../../core/steps";
import type { Caution, Plan } from "../../answers/plan";
import { tooFewForNormal } from "../../answers/small-sample";
import { counted, percent } from "../../answers/words";
import * as inputs from "./inputs";
import { isTrial } from "./prose";
import { readStudy } from "./read-study";

const FEW_PEOPLE = 40;
const FEW_CLUSTERS = 32;
/** A gain in power that is worth a change of analysis. */
const WORTHWHILE = 0.02;

function* unusedBaseline(plan: Plan): Steps<Caution | false> {
  const [planned, adjusted] = [
    (yield* plan.powerWith()) as number,
    (yield* plan.powerWith([inputs.baselineExposure, false])) ?? 0,
  ];
  return (
    adjusted - planned >= WORTHWHILE && {
      input: inputs.baselineExposure.name,
      problem: `This trial takes no credit for its baseline. Adjusting for it raises power from ${percent(planned)} to ${percent(adjusted)}.`,
      remedies: [{ action: "adjust-for-baseline" }],
    }
  );
}

export function* cautions(plan: Plan): Steps<(Caution | false)[]> {
  const { entry, asked, design, summary } = plan;
  const study = readStudy(design);
  const { model, times, response, baselineExposure } = study;
  const { clusters, completers = summary.n } = summary;
  const few =
    clusters === undefined
      ? completers < FEW_PEOPLE &&
        `${counted(Math.round(completers), "person", "people")}${completers < summary.n ? " at the last visit" : ""}`
      : clusters < FEW_CLUSTERS && counted(clusters, "cluster");
  return [
    few !== false &&
      summary.df === Infinity &&
      (yield* tooFewForNormal(plan, inputs.df, few, entry.simulates ? [] : [{ action: "simulate", by: "LONGSIM" }])),
    baselineExposure &&
      (isByVisit(model) || model === "cumulative") &&
      isTrial(plan, study) &&
      (yield* unusedBaseline(plan)),
    response.kind === "CS" &&
      times.length > 4 &&
      /^(cumulative|acute)/.test(model) && {
        input: inputs.covariance.name,
        problem: "A correlation that never fades is often optimistic for slopes over many visits.",
        remedies: [{ action: "compare-covariances" }],
      },
    entry.name === "LONGOPT" &&
      times.length - 1 === asked.get(inputs.maxVisits) && {
        input: inputs.maxVisits.name,
        problem: "The best design has the most visits allowed, so more might be better still.",
        remedies: [
          `Raise max_r if more are feasible.${design.has(inputs.duration) ? "" : " With a fixed time between visits, more visits also mean a longer study."}`,
        ],
      },
  ];
}
