import {
  afterCovariates,
  sharesOf,
  treatmentSdForIcc,
  withBetweenCv,
  withOwnVariances,
} from "../../../core/cluster/components";
import type { Components, Trial } from "../../../core/cluster/trial";
import { badInput } from "../../../core/errors";
import { BINOMIAL } from "../../../core/outcomes/distributions";
import { type Outcome, armLevels, asRandomised, pooledVariance } from "../../../core/outcomes/outcome";
import type { Arguments } from "../../arguments";
import { r2, r2Cluster } from "../../outcome/inputs";
import { type OutcomeInputs, type StatedOutcome, measuredEffect, readOutcome } from "../../outcome/read";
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
import { shown } from "../../../core/words";

const OUTCOME: OutcomeInputs = {
  effect: inputs.effect,
  risk: controlRisk,
  rate: controlRate,
  link,
  dispersion: variance,
  riskLink: "identity",
};

export function readTrialOutcome(args: Arguments): StatedOutcome {
  const outcome = readOutcome(args, OUTCOME);
  const { control = [], distribution } = outcome;
  if (outcome.link === "identity" && control.length > 1)
    throw badInput(
      distribution.mean.input,
      `has ${control.length} values; a list by period needs link ${distribution.links.includes("logit") ? "logit or " : ""}log.`,
    );
  return outcome;
}

export function readTrialEffect(args: Arguments, outcome: StatedOutcome = readTrialOutcome(args)): number {
  return measuredEffect(args, outcome) ?? args.get(inputs.effect);
}

export interface StatedTrial extends Trial {
  outcome: StatedOutcome;
  /** As they were given, before covariates or non-adherence changed them. */
  stated: Pick<StatedTrial, "components" | "outcome" | "effect">;
}

type Shares = ReturnType<typeof sharesOf>;

function readRandomEffects(args: Arguments, outcome: Outcome, effect: number): Shares {
  args.refuse(
    [inputs.icc, inputs.cac, inputs.iac, inputs.iccTreated],
    'is for a model stated by correlations, but cluster_sd, period_sd and subject_sd state it by random effects; give one kind, with "" in place of icc',
  );
  if (args.has(inputs.correlation) && args.get(inputs.correlation) === "decay")
    throw badInput("correlation", "is decay, which needs icc and cac in place of cluster_sd.");
  const sds = { cluster: args.get(clusterSd), period: args.get(periodSd), subject: args.get(subjectSd) };
  if (outcome.link !== "identity") return sharesOf(sds);
  // An SD that was meant for the logit scale would otherwise give a plausible answer.
  const [risk] = outcome.control ?? [];
  if (outcome.distribution === BINOMIAL && !args.has(link) && sds.cluster > Math.min(risk, 1 - risk) / 2)
    throw badInput(
      "cluster_sd",
      `is ${shown(sds.cluster)}, which as a difference in risk takes many clusters beyond 0 or 1 from p0 of ${shown(risk)}. Give link: logit or log if it is on that outcome, or identity.`,
    );
  return sharesOf(sds, pooledVariance(outcome, effect));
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

/** Functions that need no effect take the variance at no effect. */
export function readModel(
  args: Arguments,
  given: StatedOutcome,
  givenEffect: number = given.control ? (measuredEffect(args, given) ?? args.optional(inputs.effect) ?? 0) : 0,
): Pick<StatedTrial, "components" | "outcome" | "effect" | "model" | "stated"> {
  const { outcome, effect } = asRandomised(given, givenEffect);
  if (outcome.betweenCv !== undefined)
    args.refuse(
      [inputs.icc, inputs.iccTreated, inputs.treatmentSd, ...RANDOM_EFFECTS],
      "contradicts between_cv, which gives each arm's variance between clusters",
      { action: "leave-blank" },
    );
  const isConditional = RANDOM_EFFECTS.some((input) => args.has(input));
  const shares = isConditional
    ? readRandomEffects(args, outcome, effect)
    : {
        variance: outcome.link === "identity" ? pooledVariance(outcome, effect) : outcome.dispersion,
        icc: outcome.betweenCv === undefined ? args.get(inputs.icc) : 0,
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
  if (args.has(inputs.iccTreated) && outcome.link === "identity" && outcome.distribution.hasFixedVariance) {
    const variances = armLevels(outcome, effect).map((level) => level.variance);
    Object.assign(components, withOwnVariances(components, variances, args.get(inputs.iccTreated)));
  }
  const model = outcome.link === "identity" ? "linear" : isConditional ? "conditional" : "marginal";
  if (model === "marginal" && components.treatmentSd > 0)
    args.refuse(
      [inputs.iccTreated, inputs.treatmentSd],
      `has no place in a marginal model on the ${outcome.link} scale. For an effect that varies, give cluster_sd and treatment_sd in place of icc`,
    );
  if (isConditional)
    args.refuse(
      [r2, r2Cluster],
      "is a share of a variance that icc states. With cluster_sd, give the SDs that are left after adjustment",
    );
  const own = outcome.betweenCv === undefined ? components : withBetweenCv(components, outcome, effect);
  return {
    components: afterCovariates(own, outcome.explained),
    outcome,
    effect,
    model,
    stated: { components, outcome: given, effect: givenEffect },
  };
}
