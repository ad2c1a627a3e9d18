import { type LongitudinalStudy, isByVisit } from "../../../core/longitudinal/study";
import type { Remedy } from "../../../core/remarks";
import type { Steps } from "../../../core/steps";
import type { Caution, Change, Plan } from "../../answers/plan";
import { tooFewForNormal } from "../../answers/small-sample";
import { counted, percent } from "../../answers/words";
import { clustered } from "./group-inputs";
import * as inputs from "./inputs";
import { isTrial } from "./prose";
import { readStudy } from "./read-study";

const FEW_PEOPLE = 40;
const FEW_CLUSTERS = 32;
/** A gain in power that is worth a change of analysis. */
const WORTHWHILE = 0.02;

/** `adjusting` is the change that would adjust for baseline. */
export function* unusedBaseline(plan: Plan, adjusting: Change, remedy: Remedy): Steps<Caution | false> {
  const [planned, adjusted] = [(yield* plan.powerWith()) as number, (yield* plan.powerWith(adjusting)) ?? 0];
  return (
    adjusted - planned >= WORTHWHILE && {
      input: adjusting[0].name,
      problem: `This trial takes no credit for its baseline. Adjusting for it raises power from ${percent(planned)} to ${percent(adjusted)}.`,
      remedies: [remedy],
    }
  );
}

/** In a randomised trial nothing can differ at baseline, so a model that counts a difference there promises too much. */
function effectAtBaseline({ model, baselineExposure, clusters }: LongitudinalStudy): Caution[] {
  const counts = model === "level" || (model === "cumulative" && baselineExposure);
  const cautions: (Caution | false)[] = [
    counts && {
      input: inputs.model.name,
      problem: `The ${model} model counts an effect already at baseline, which a randomised trial cannot have, so its power is not this trial's.`,
      remedies: [{ action: "plan-as-trial", how: model === "level" ? "compare = average" : "compare = slope" }],
    },
    !!clusters &&
      !clusters.controlsToo && {
        input: clustered.name,
        problem:
          "The groups are taken to have their effect already at baseline. If they form only after randomisation, the baseline cannot adjust for them, and power is lower.",
        remedies: [{ action: "plan-as-trial", how: "randomise = groups" }],
      },
  ];
  return cautions.filter((caution) => caution !== false);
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
    ...(isTrial(plan, study) ? effectAtBaseline(study) : []),
    baselineExposure &&
      isByVisit(model) &&
      isTrial(plan, study) &&
      (yield* unusedBaseline(plan, [inputs.baselineExposure, false], { action: "adjust-for-baseline" })),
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
