// What a model on the logit or log scale implies for the outcome itself.
import { clamp } from "../../numerics/arrays";
import { normalNodes } from "../../numerics/quadrature";
import { MeanCursor } from "../../outcomes/links";
import { type Outcome, armLevels } from "../../outcomes/outcome";
import {
  type ArmCorrelations,
  armCorrelations,
  clusterCovariance,
  personCorrelation,
  personVariance,
} from "../components";
import type { Components, Trial } from "../trial";

/** The mean of f over a normal variate with this centre and variance. */
function averaged(f: (x: number) => number, centre: number, variance: number): number {
  if (!(variance > 0)) return f(centre);
  const sd = Math.sqrt(variance);
  return normalNodes(Math.PI / sd, 2 * sd).reduce((total, { z, weight }) => total + weight * f(centre + sd * z), 0);
}

/** The risk or rate at a linear predictor, averaged over random effects with this variance. */
export function marginalMean(outcome: Outcome, predictor: number, variance: number): number {
  if (outcome.link === "log") return Math.exp(predictor + variance / 2);
  const at = new MeanCursor(outcome);
  return averaged((x) => (at.moveTo(x), at.mean), predictor, variance);
}

/** The variance of all of one person's random effects, at a share of the treatment. */
export function randomVariance(components: Components, share: number): number {
  return clusterCovariance(components, 0, share, share) + personVariance(components);
}

/** In one arm, at the mean of the periods' risks or rates. The variance of a count is given over its mean. */
export function impliedCorrelations(
  { components, outcome, effect, model }: Pick<Trial, "components" | "outcome" | "effect" | "model">,
  arm: 0 | 1,
): ArmCorrelations & { iac: number } {
  if (model === "linear") return { ...armCorrelations(components, arm), iac: components.iac };
  const isBinary = outcome.distribution.hasFixedVariance;
  const cell = armLevels(outcome, arm * effect)[1];
  if (model === "marginal")
    return {
      ...armCorrelations(components, arm),
      variance: isBinary ? cell.variance : outcome.dispersion,
      iac: components.iac,
    };

  const total = randomVariance(components, arm);
  const mean = marginalMean(outcome, cell.predictor, total);
  /** Of two outcomes whose random effects have this much in common. */
  const covariance = (common: number): number =>
    averaged((x) => (marginalMean(outcome, x, total - common) - mean) ** 2, cell.predictor, common);
  const variance = isBinary ? mean * (1 - mean) : outcome.dispersion * mean + covariance(total);
  const [same, adjacent] = [0, 1].map((lag) => clusterCovariance(components, lag, arm, arm));
  const lasting = personVariance(components) * personCorrelation({ ...components, churn: 0, iacDecay: 1 }, 1);
  const [within, between, own] = [same, adjacent, adjacent + lasting].map((common) =>
    common > 0 ? covariance(common) / variance : 0,
  );
  return {
    variance: isBinary ? variance : variance / mean,
    within,
    between,
    cac: within > 0 ? between / within : 1,
    iac: clamp((own - between) / (1 - within), 0, 1),
  };
}
