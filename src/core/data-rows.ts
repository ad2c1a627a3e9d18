import { InputError, badInput } from "./errors";
import { dot, mean, sum } from "./numerics/arrays";
import type { Cholesky } from "./numerics/cholesky";
import { mapEach } from "./progress";
import type { Steps } from "./steps";

/** A column of identifiers, as codes 0 … labels.length − 1. */
export interface Factor {
  codes: Int32Array;
  labels: string[];
}

export interface Covariate {
  name: string;
  /** The input that it was given as, if that is not covariates. */
  input?: string;
  values: Float64Array;
}

/** Complete rows of data from a sheet, a column at a time. */
export interface DataRows {
  outcome: Float64Array;
  cluster: Factor;
  covariates: Covariate[];
  /** Where given, each row stands for this many yes-or-no outcomes, and `outcome` is the share of events. */
  trials?: Float64Array;
  /** Where given, each row is the mean of this many people. */
  weights?: Float64Array;
  /** Each row's position in the user's ranges, for messages. */
  sourceRows: Int32Array;
}

/** For a risk or a count: the events, or the people without one if they are fewer. */
export function rarerEvents({ outcome, trials }: DataRows): number {
  const events = trials ? dot(outcome, trials) : sum(outcome);
  return trials || outcome.every((value) => value <= 1)
    ? Math.min(events, sum(trials ?? [outcome.length]) - events)
    : events;
}

export function centred(values: Float64Array): Float64Array {
  const centre = mean(values);
  const deviations = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) deviations[i] = values[i] - centre;
  return deviations;
}

export function centredColumns(covariates: Covariate[]): Steps<Float64Array[]> {
  return mapEach(covariates, ({ values }) => centred(values), (covariates[0]?.values.length ?? 1) / 100);
}

/** The ways out, where a subject or a cluster has one time twice. */
export function repeatRemedy(unit: string): string {
  return `If the table holds several measurements, choose one with where and equals; if identifiers start again in each site, give both columns as ${unit}.`;
}

export function checkSeveralClusters({ labels }: Factor, name: string): void {
  if (labels.length < 2) throw badInput(name, `has only one value, "${labels[0]}"; a fit needs at least two.`);
}

/** `information` holds the covariates from column `first` on; `others` names what comes before them. */
export function checkCovariatesDistinct(
  information: Cholesky,
  first: number,
  covariates: Omit<Covariate, "values">[],
  others: string,
): void {
  const aliased = covariates.find((_, c) => information.isAliased(first + c));
  if (aliased) {
    const { name, input = "covariates" } = aliased;
    throw new InputError(
      `${input}: "${name}" is collinear, being constant or a combination of ${others} and the covariates before it, or very nearly so. Remove it.`,
      { input },
    );
  }
}
