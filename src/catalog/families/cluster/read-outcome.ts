import { binaryVariance, countVariance, sharesOf, treatmentSdForIcc } from "../../../core/cluster/components";
import type { Components, LinkedOutcome } from "../../../core/cluster/trial";
import { badInput, shown } from "../../../core/errors";
import type { Arguments } from "../../arguments";
import type { Input } from "../../input";
import { type Scale, measuredEffect, readMeasure, sd } from "../../outcome-inputs";
import * as inputs from "./inputs";
import {
  RANDOM_EFFECTS,
  clusterSd,
  controlRate,
  controlRisk,
  link,
  periodSd,
  subjectSd,
  variance,
} from "./outcome-inputs";

export interface TrialScale extends Scale {
  family: "gaussian" | LinkedOutcome["family"];
  link: "identity" | LinkedOutcome["link"];
}

export function readScale(args: Arguments): TrialScale {
  const source = args.oneOf<Input>(controlRisk, controlRate, sd);
  if (source !== controlRate) args.oneOf<Input>(variance, controlRisk, sd);
  const family = source === controlRisk ? "binomial" : source === controlRate ? "poisson" : "gaussian";
  const given = readMeasure(args, inputs.effect, family);
  const chosen =
    args.optional(link) ??
    (given?.link as TrialScale["link"] | undefined) ??
    (family === "poisson" ? "log" : "identity");
  if (family === "gaussian") {
    if (chosen !== "identity")
      throw badInput("link", `is ${chosen}, which needs p0${chosen === "log" ? " or rate" : ""}.`);
    return { family, link: chosen };
  }
  if (family === "poisson" && chosen === "logit")
    throw badInput("link", "is logit, which is for p0; with rate use log or identity.");
  const control = args.get(source as Input<number[]>);
  if (chosen !== "identity") args.infer(link, chosen);
  else if (control.length > 1)
    throw badInput(
      (source as Input).name,
      `has ${control.length} values; a list by period needs link ${family === "binomial" ? "logit or " : ""}log.`,
    );
  return { family, link: chosen, control, given };
}

export function readEffect(args: Arguments, scale: TrialScale = readScale(args)): number {
  return measuredEffect(args, scale) ?? args.get(inputs.effect);
}

function readDispersion(args: Arguments, { family }: TrialScale): number {
  if (family !== "poisson") return 1;
  const dispersion = args.get(variance);
  args.restate(variance, `a variance of ${shown(dispersion, 6)} times the mean`);
  return dispersion;
}

/** On the identity scale. */
function readVariance(args: Arguments, scale: TrialScale, effect: number): number {
  const { family, control } = scale;
  if (!control) return args.has(sd) ? args.get(sd) ** 2 : args.get(variance);
  return family === "binomial"
    ? binaryVariance(control[0], effect)
    : readDispersion(args, scale) * countVariance(control[0], effect);
}

type Shares = ReturnType<typeof sharesOf>;

function readRandomEffects(args: Arguments, scale: TrialScale, effect: number): Shares {
  args.refuse(
    [inputs.icc, inputs.cac, inputs.iac, inputs.iccTreated],
    'is for a model stated by correlations, but cluster_sd, period_sd and subject_sd state it by random effects; give one kind, with "" in place of icc',
  );
  if (args.has(inputs.correlation) && args.get(inputs.correlation) === "decay")
    throw badInput("correlation", "is decay, which needs icc and cac in place of cluster_sd.");
  const sds = { cluster: args.get(clusterSd), period: args.get(periodSd), subject: args.get(subjectSd) };
  if (scale.link !== "identity") return sharesOf(sds);
  // An SD that was meant for the logit scale would otherwise give a plausible answer.
  const [risk] = scale.control ?? [];
  if (scale.family === "binomial" && !args.has(link) && sds.cluster > Math.min(risk, 1 - risk) / 2)
    throw badInput(
      "cluster_sd",
      `is ${shown(sds.cluster)}, which as a difference in risk takes many clusters beyond 0 or 1 from p0 of ${shown(risk)}. Give link: logit or log if it is on that scale, or identity.`,
    );
  return sharesOf(sds, readVariance(args, scale, effect));
}

function readTreatmentSd(args: Arguments, components: Components): number {
  const iccTreated = args.optional(inputs.iccTreated);
  if (iccTreated === undefined) return args.get(inputs.treatmentSd);
  const implied = treatmentSdForIcc(components, iccTreated);
  // SWICC's block holds both, in agreement.
  if (
    args.has(inputs.treatmentSd) &&
    Math.abs(args.get(inputs.treatmentSd) - implied) > 1e-7 * Math.sqrt(components.variance)
  )
    args.oneOf(inputs.iccTreated, inputs.treatmentSd);
  return implied;
}

/** `effect` is given by a search. Functions that need none take the variance at no effect. */
export function readOutcome(
  args: Arguments,
  scale: TrialScale,
  effect: number = scale.control ? (measuredEffect(args, scale) ?? args.optional(inputs.effect) ?? 0) : 0,
): { components: Components; outcome?: LinkedOutcome } {
  const isConditional = RANDOM_EFFECTS.some((input) => args.has(input));
  const shares = isConditional
    ? readRandomEffects(args, scale, effect)
    : {
        variance: scale.link === "identity" ? readVariance(args, scale, effect) : readDispersion(args, scale),
        icc: args.get(inputs.icc),
        cac: args.get(inputs.cac),
        iac: args.get(inputs.iac),
      };
  const components: Components = {
    variance: shares.variance,
    icc: shares.icc,
    cac: shares.cac,
    correlation: isConditional ? "nested" : args.get(inputs.correlation),
    treatmentSd: 0,
    treatmentCorrelation: args.get(inputs.treatmentCorrelation),
    iac: shares.iac,
    churn: args.get(inputs.churn),
    iacDecay: args.get(inputs.iacDecay),
  };
  if (components.treatmentCorrelation !== 0 && components.correlation === "decay")
    throw badInput("treatment_corr", "is for correlation nested, but correlation is decay.");
  components.treatmentSd = readTreatmentSd(args, components);
  const { family, link: chosen, control } = scale;
  if (family === "gaussian" || chosen === "identity") return { components };
  if (!isConditional && components.treatmentSd > 0)
    args.refuse(
      [inputs.iccTreated, inputs.treatmentSd],
      `has no place in a marginal model on the ${chosen} scale. For an effect that varies, give cluster_sd and treatment_sd in place of icc`,
    );
  const kind = isConditional ? "conditional" : "marginal";
  return {
    components,
    outcome: {
      family,
      link: chosen,
      control: control as number[],
      effect,
      dispersion: readDispersion(args, scale),
      kind,
    },
  };
}
