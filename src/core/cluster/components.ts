import { InputError, badInput } from "../errors";
import { type Flat, symmetric } from "../numerics/flat-matrix";
import { type Explained, type Outcome, armLevels, totalVariance } from "../outcomes/outcome";
import type { ClusterGroup, Components } from "./trial";
import { shown } from "../words";

/** The factor on an SD at a share of the treatment. */
function partly(factor: number = 1, share: number): number {
  return 1 + share * (factor - 1);
}

/** What is left of the variance within a cluster-period, at a share of the treatment. */
export function personVariance({ icc, variance, treated }: Components, share: number = 0): number {
  return (1 - icc) * variance * partly(treated?.person, share) ** 2;
}

/** The SDs of a cluster's, a cluster-period's and a person's random effects. */
export interface RandomEffects {
  cluster: number;
  period: number;
  subject: number;
}

/** The same as shares of a total `variance`. Left out, the total is that of the random effects alone. */
export function sharesOf(
  { cluster, period, subject }: RandomEffects,
  variance?: number,
): Pick<Components, "variance" | "icc" | "cac" | "iac"> {
  const shared = cluster ** 2 + period ** 2;
  const [random, cac] = [shared + subject ** 2, shared > 0 ? cluster ** 2 / shared : 1];
  if (variance === undefined)
    return { variance: random, icc: shared && shared / random, cac, iac: Number(subject > 0) };
  if (random < variance) return { variance, icc: shared / variance, cac, iac: subject ** 2 / (variance - shared) };
  throw new InputError(
    `The squares of cluster_sd, period_sd and subject_sd add up to ${shown(random)}; that must be below the outcome's total variance, ${shown(variance)}.`,
    { input: "cluster_sd" },
  );
}

/** The covariance of the cluster effect with a treatment effect of SD 1. */
function unitCovariance({ treatmentCorrelation, icc, cac, variance }: Components): number {
  return treatmentCorrelation * Math.sqrt(icc * cac * variance);
}

/** Solves Table 2 of Ouyang et al. (2024) for τ, with the covariance term that `treatment_corr` adds. */
export function treatmentSdForIcc(components: Components, iccTreated: number): number {
  const { icc, variance } = components;
  if (iccTreated < icc) {
    throw badInput(
      "icc_treated",
      `is ${shown(iccTreated)}; it must be at least icc, ${shown(icc)}, because a varying treatment effect adds variance.`,
    );
  }
  if (iccTreated === icc) return 0;
  const cross = unitCovariance(components);
  return Math.sqrt(cross ** 2 + (variance * (iccTreated - icc)) / (1 - iccTreated)) - cross;
}

/**
 * For an outcome whose mean fixes its variance: each arm has its own, of which its ICC lies between clusters. More
 * between the treated clusters is an effect that varies. Less can only be a smaller cluster effect.
 */
export function withOwnVariances(components: Components, [control, treated]: number[], iccTreated: number): Components {
  const own = { ...components, variance: control };
  const [before, after, cross] = [own.icc * control, iccTreated * treated, unitCovariance(own)];
  return {
    ...own,
    treatmentSd: after > before ? Math.sqrt(cross ** 2 + after - before) - cross : 0,
    treated: {
      cluster: after < before ? Math.sqrt(after / before) : 1,
      person: Math.sqrt((treated - after) / (control - before)),
    },
  };
}

/** Each arm's clusters differ by Hayes and Bennett's k times its mean. Off the identity link, variances are over the variance function. */
export function withBetweenCv(components: Components, outcome: Outcome, effect: number): Components {
  const [control, treated] = armLevels(outcome, effect).map((level) => {
    const [unit, cluster] = [
      outcome.link === "identity" ? 1 : level.variance,
      ((outcome.betweenCv ?? 0) * level.mean) ** 2,
    ];
    const person = totalVariance(outcome, level) - cluster;
    if (person > 0) return { cluster: cluster / unit, person: person / unit };
    throw badInput(
      "between_cv",
      `is ${shown(outcome.betweenCv ?? 0)}; for a risk of ${shown(level.mean, 3)} it must be below ${shown(Math.sqrt(level.variance) / level.mean, 3)}.`,
    );
  });
  const variance = control.cluster + control.person;
  const factors = {
    cluster: Math.sqrt(treated.cluster / control.cluster) || 1,
    person: Math.sqrt(treated.person / control.person),
  };
  return { ...components, variance, icc: control.cluster / variance, treated: factors };
}

/** Covariates act alike in every period, so what they explain comes off the covariances between periods too. */
export function afterCovariates(components: Components, explained: Explained | undefined): Components {
  if (!explained) return components;
  const { variance, icc, cac, correlation, iac, iacDecay } = components;
  const levels = [
    ["r2_cluster", explained.cluster, "cac", cac, correlation === "decay" && cac < 1],
    ["r2", explained.person, "iac", iac || 1, iac > 0 && iacDecay < 1],
  ] as const;
  for (const [name, share, source, lasting, fades] of levels) {
    if (share > 0 && fades)
      throw badInput(name, "cannot go with a correlation that decays, since covariates act alike in every period.");
    if (share > lasting)
      throw badInput(
        name,
        `is ${shown(share)}; covariates act alike in every period, so it must be from 0 to ${source}, ${shown(lasting)}.`,
      );
  }
  const [cluster, person] = [
    icc * variance * (1 - explained.cluster),
    personVariance(components) * (1 - explained.person),
  ];
  return {
    ...components,
    variance: cluster + person,
    icc: cluster / (cluster + person),
    cac: (cac - explained.cluster) / (1 - explained.cluster),
    // A cohort stays one, though covariates explain all that lasts.
    iac: iac && Math.max(1e-12, (iac - explained.person) / (1 - explained.person)),
  };
}

/** The covariance of a cluster's random effects in two periods `lag` apart, with treatment shares x and y. */
export function clusterCovariance(components: Components, lag: number, x: number, y: number): number {
  const { variance, icc, cac, correlation, treatmentSd, treated } = components;
  const persistence = lag === 0 ? 1 : correlation === "nested" ? cac : cac ** lag;
  const shared = icc * variance * persistence * partly(treated?.cluster, x) * partly(treated?.cluster, y);
  return treatmentSd === 0
    ? shared
    : shared + treatmentSd * (treatmentSd * x * y + unitCovariance(components) * (x + y));
}

/** The correlation of person-level errors in two periods `lag` apart, allowing for turnover. */
export function personCorrelation({ iac, churn, iacDecay }: Components, lag: number): number {
  return lag === 0 ? 1 : iac === 0 ? 0 : iac * (1 - churn) * iacDecay ** lag;
}

/** The covariance of one cluster's period means. */
export function meanCovariance(components: Components, { periods, treatment, sizes }: ClusterGroup): Flat {
  const [error, factor] = [personVariance(components), components.treated?.person];
  return symmetric(periods.length, (j, k) => {
    const lag = periods[j] - periods[k];
    const people =
      (error * partly(factor, treatment[j]) * partly(factor, treatment[k]) * personCorrelation(components, lag)) /
      Math.sqrt(sizes[j] * sizes[k]);
    return clusterCovariance(components, lag, treatment[j], treatment[k]) + people;
  });
}

export interface ArmCorrelations {
  variance: number;
  /** Between two people in one period, and in adjacent periods. */
  within: number;
  between: number;
  cac: number;
}

export function armCorrelations(components: Components, arm: 0 | 1): ArmCorrelations {
  const [same, adjacent] = [0, 1].map((lag) => clusterCovariance(components, lag, arm, arm));
  const variance = same + personVariance(components, arm);
  return {
    variance,
    within: same / variance,
    between: adjacent / variance,
    cac: same > 0 ? adjacent / same : components.cac,
  };
}
