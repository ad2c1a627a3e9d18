// The real power of a GLMM's Wald test: the normal power for given estimates of the variances, averaged over the
// distribution that maximum likelihood gives them.
//
// The variances are seen in two nearly independent strata, as in an analysis of variance. Differences between a
// cluster's periods show the period variance. Clusters' means show the cluster variance plus a share of it.
import { clamp, sum, tabulate } from "../../numerics/arrays";
import { normalCdf, normalDensity } from "../../numerics/normal";
import { THREE_POINTS } from "../../numerics/quadrature";
import { Meter } from "../../progress";
import type { Steps } from "../../steps";
import { type GlmmPlan, type Pair, WorkingResponse } from "./working-model";

/**
 * The fewest clusters and the largest of the rest. With two arms the sampling variance is about 1/events + 1/events,
 * so its limit asks for 10 events in each, or 6 in one and 30 in the other. With 3, the formula was 6 points too hopeful.
 */
const TRUSTED = { clusters: 6, clusterSd: 1, periodSd: 0.5, samplingVariance: 0.2 };

/** In normal scores. */
const SPACING = 0.9;
const SCORES = tabulate(7, (i) => (i - 3) * SPACING);
const TOTAL_DENSITY = sum(SCORES.map(normalDensity));

interface Stratum {
  /** Before the coefficients take theirs. */
  df: number;
  /** Possible estimates, which may be below 0. */
  estimates: { value: number; weight: number }[];
  /** About how far apart they are. */
  gap: number;
}

const NOT_FITTED: Stratum = { df: 0, estimates: [{ value: -1, weight: 1 }], gap: 1 };

/**
 * One step of scoring from the truth gives truth + (Q − tr PK)/tr(PKPK). The sum of squares Q is a scaled χ², here by
 * Wilson and Hilferty's cube, and its mean falls short of tr PK by what the coefficients use up.
 */
function stratum(truth: number, trace: number, pairedTrace: number, usedUp: number): Stratum {
  const mean = Math.max(trace - usedUp, 1e-6 * trace);
  const spread = (2 * pairedTrace) / (9 * mean * trace);
  const estimates = SCORES.map((z) => {
    const squares = mean * Math.max(0, 1 - spread + z * Math.sqrt(spread)) ** 3;
    return { value: truth + (squares - trace) / pairedTrace, weight: normalDensity(z) / TOTAL_DENSITY };
  });
  return { df: trace ** 2 / pairedTrace, estimates, gap: SPACING * Math.sqrt(2 / pairedTrace) };
}

/** One way in which the variances may be estimated. */
interface Estimated {
  weight: number;
  variances: Pair;
  /** The share of the nearby estimates in which each is above 0. All or nothing would make the power jump. */
  aboveZero: Pair;
}

/** The model must assume the true variances. */
function estimates(model: WorkingResponse, truth: Pair, fitsPeriods: boolean): Estimated[] {
  const { single, paired } = model.traces;
  const used = model.usedUp();
  const share = paired.cluster.period / paired.cluster.cluster;
  const between = stratum(truth.cluster + share * truth.period, single.cluster, paired.cluster.cluster, used.cluster);
  const information = model.pairedTrace({ cluster: -share, period: 1 });
  const within =
    fitsPeriods && information > 1e-9 * paired.period.period
      ? stratum(truth.period, single.period - share * single.cluster, information, used.period - share * used.cluster)
      : NOT_FITTED;
  return between.estimates.flatMap((means) =>
    within.estimates.map((changes): Estimated => {
      const cluster = means.value - share * Math.max(0, changes.value);
      // With no cluster variance, both strata estimate the period variance.
      const pooled = (between.df * (means.value / share) + within.df * changes.value) / (between.df + within.df);
      const period = cluster < 0 ? Math.min(pooled, changes.value) : changes.value;
      return {
        weight: means.weight * changes.weight,
        variances: { cluster: Math.max(0, cluster), period: Math.max(0, period) },
        aboveZero: {
          cluster: clamp(0.5 + cluster / between.gap, 0, 1),
          period: clamp(0.5 + period / within.gap, 0, 1),
        },
      };
    }),
  );
}

/** The square of the standard error that the fit reports. The Hessian counts only the variances that are above 0. */
function reportedVariance(model: WorkingResponse, aboveZero: Pair): number {
  const { paired } = model.traces;
  let variance = model.variance;
  if (aboveZero.cluster > 0) variance += aboveZero.cluster * model.addedByEstimating({ cluster: 1, period: 0 });
  const overlap = (aboveZero.cluster * paired.cluster.period) / paired.cluster.cluster;
  if (aboveZero.period > 0) variance += aboveZero.period * model.addedByEstimating({ cluster: -overlap, period: 1 });
  return variance;
}

/**
 * The chance that the estimate lies over `critical` standard errors beyond the null, on the `side` 1 (above)
 * or −1. `distance` is how far the truth lies on that side. Gives nothing outside the range in which the formula
 * agrees with simulation.
 */
export function* glmmPower(
  plan: GlmmPlan,
  distance: number,
  side: number,
  critical: number,
): Steps<number | undefined> {
  const clusters = sum(plan.groups.map(({ count }) => count));
  if (
    clusters < TRUSTED.clusters - 1e-9 ||
    plan.clusterSd > TRUSTED.clusterSd ||
    (plan.periodSd ?? 0) > TRUSTED.periodSd
  )
    return undefined;
  const model = yield* WorkingResponse.of(plan);
  model.assume({ cluster: 0, period: 0 });
  if (!(model.variance <= TRUSTED.samplingVariance)) return undefined;

  const truth = { cluster: plan.clusterSd ** 2, period: (plan.periodSd ?? 0) ** 2 };
  model.assume(truth);
  const { rise, cv } = model.scatter();
  const scales = THREE_POINTS.map(({ z }) => Math.sqrt((1 + rise) * Math.exp(z * cv - cv ** 2 / 2)));
  const meter = new Meter();
  let power = 0;
  for (const { weight, variances, aboveZero } of estimates(model, truth, plan.periodSd !== undefined)) {
    model.assume(variances);
    const { cluster, period } = model.sensitivity();
    const missed = cluster * (truth.cluster - variances.cluster) + period * (truth.period - variances.period);
    const standardError = Math.sqrt(reportedVariance(model, aboveZero));
    // The test asks whether estimate − critical × standard error is above 0, and both terms move with the estimate.
    const slope = (side * model.varianceSlope()) / (2 * standardError);
    const sd = Math.sqrt(model.variance + missed) * Math.abs(1 - critical * slope);
    for (const [i, scale] of scales.entries())
      power += weight * THREE_POINTS[i].weight * normalCdf((distance / scale - critical * standardError) / sd);
    if (meter.isDue(10 * model.layout.periodOfCell.length * plan.contrast.length)) yield;
  }
  return power;
}
