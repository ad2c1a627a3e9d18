import {
  type Covariate,
  type DataRows,
  type Factor,
  centred,
  checkCovariatesDistinct,
  checkSeveralClusters,
} from "../../data-rows";
import { badInput } from "../../errors";
import { dot, extent, indicesByCode, mean, sum, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import { times } from "../../numerics/flat-matrix";
import { GAUSSIAN } from "../../outcomes/distributions";
import { type Link, MeanCursor, linkFunction } from "../../outcomes/links";
import type { Outcome } from "../../outcomes/outcome";
import { Meter, eachIndex, mapEach } from "../../progress";
import type { Steps } from "../../steps";
import type { WorkingCorrelation } from "./correlation";
import { EstimatingEquations, type GeeData } from "./equations";
import { leverageWork } from "./leverage";
import { GEE_VARIANCES, geeCovariances } from "./sandwich";
import { passWork, solveEquations, totalsOf } from "./solve";
import { shown } from "../../words";

export interface GeeRows extends DataRows {
  /** Coded in time order. Without it, rows are taken in the order given. */
  time?: Factor;
  /** Whether a lag counts a cluster's own rows, and not the times of all clusters. */
  lagsByRank?: boolean;
  personTime?: Float64Array;
}

export interface GeeModel extends Pick<Outcome, "distribution" | "link"> {
  working: WorkingCorrelation;
}

export interface GeeFit {
  /** The intercept, then the covariates. Standard errors follow GEE_VARIANCES. */
  coefficients: { estimate: number; standardErrors: number[] }[];
  restsOnOneCluster: boolean[];
  correlation: number;
  dispersion: number;
  meanSize: number;
}

/** A fit weighs its data about this many times. */
const PASSES = 12;

export function checkOutcome({ outcome, sourceRows, trials }: GeeRows, { distribution, working }: GeeModel): void {
  const { name: family, data } = distribution;
  if (trials && (family === "gamma" || working === "ar1")) {
    throw badInput(
      "trials",
      `counts yes-or-no outcomes in no order, so it cannot go with ${family === "gamma" ? "family gamma" : "working ar1"}.`,
    );
  }
  const at = outcome.findIndex((y) => !data.allows(y, !!trials));
  if (at >= 0)
    throw badInput(
      "outcome",
      `is ${shown(outcome[at])} in row ${sourceRows[at]}; for family ${family} it must be ${data.range}.`,
    );
  const [low, high] = extent(outcome);
  if (low === high && (!trials || low === 0 || low === 1))
    throw badInput("outcome", `is ${shown(low)} in every row, so there is nothing to fit.`);
}

function* arrange(rows: GeeRows, working: WorkingCorrelation, centres: number[]): Steps<GeeData> {
  const { cluster, time, covariates, sourceRows, trials } = rows;
  const columns = covariates.length + 1;
  const order = new Int32Array(rows.outcome.length);
  const positions = new Int32Array(order.length);
  const starts = [0];
  for (const members of indicesByCode(cluster.codes, cluster.labels.length)) {
    if (time) members.sort((a, b) => time.codes[a] - time.codes[b]);
    const start = starts[starts.length - 1];
    members.forEach((row, j) => {
      order[start + j] = row;
      positions[start + j] = time && !rows.lagsByRank ? time.codes[row] : j;
      if (working === "ar1" && time && j > 0 && time.codes[row] === time.codes[members[j - 1]]) {
        throw badInput(
          "time",
          `repeats within a cluster, in rows ${sourceRows[members[j - 1]]} and ${sourceRows[row]}; working ar1 needs one row at each time.`,
        );
      }
    });
    starts.push(start + members.length);
  }
  const design = zeros(order.length * columns);
  const copyRow = (i: number): void => {
    design[i * columns] = 1;
    for (let c = 1; c < columns; c++) design[i * columns + c] = covariates[c - 1].values[order[i]] - centres[c - 1];
  };
  yield* eachIndex(order.length, copyRow);
  const sorted = (values: Float64Array): Float64Array => values.map((_, i) => values[order[i]]);
  return {
    columns,
    design,
    outcome: sorted(rows.outcome),
    starts,
    positions,
    trials: trials && sorted(trials),
    offsets: rows.personTime && sorted(rows.personTime).map(Math.log),
  };
}

/** What counts as no movement in the linear predictor, which only on the identity and inverse links has units. */
export function predictorTolerance(link: Link, outcome: Float64Array, digits: number): number {
  if (link !== "identity" && link !== "inverse") return 10 ** -digits;
  const deviations = centred(outcome);
  const level = Math.abs(mean(outcome));
  const scale =
    link === "identity" ? Math.sqrt(dot(deviations, deviations) / outcome.length) + 1e-4 * level : 1 / level;
  return scale * 10 ** -digits;
}

/** The equations at their solution, with the covariates less `centres`. */
function* solved(
  rows: GeeRows,
  model: GeeModel,
  centres: number[],
): Steps<{ equations: EstimatingEquations; estimates: Float64Array }> {
  checkSeveralClusters(rows.cluster, "cluster");
  checkOutcome(rows, model);
  const data = yield* arrange(rows, model.working, centres);
  const [clusters, width] = [rows.cluster.labels.length, data.columns + 1];
  const passes = PASSES * (model.link === "identity" ? 0.7 : 1);
  const meter = new Meter(passes * passWork(data.outcome.length, clusters, width) + clusters * leverageWork(width));
  yield;
  const outcome = new MeanCursor(model);
  const start = zeros(data.columns);
  start[0] = linkFunction(model.link, mean(data.outcome) / (rows.personTime ? mean(rows.personTime) : 1));
  const independent = new EstimatingEquations(data, outcome, "independence", meter);
  if (!(yield* independent.moveInSteps(start)))
    throw badInput("link", `is ${model.link}, which cannot give the mean of outcome, ${shown(mean(data.outcome))}.`);
  checkCovariatesDistinct(
    Cholesky.of((yield* totalsOf(independent)).information, INFORMATION_TOLERANCE),
    1,
    rows.covariates,
    "the intercept",
  );

  const tolerance = predictorTolerance(model.link, data.outcome, 9);
  const estimates = yield* solveEquations(independent, start, data.columns, tolerance);
  if (independent.dispersion < tolerance ** 2 && model.distribution === GAUSSIAN)
    throw badInput("covariates", "fit outcome exactly, so there is no variance to estimate.");
  const equations =
    model.working === "independence" ? independent : new EstimatingEquations(data, outcome, model.working, meter);
  return { equations, estimates: yield* solveEquations(equations, estimates, data.columns, tolerance) };
}

/**
 * A covariate that varies only in its last digits, as a date written 20220315 does, is lost in rounding beside the
 * intercept unless it is centred. The others are left as they are, since Fay and Graubard's variance depends on that.
 */
function centresOf({ covariates }: GeeRows): Steps<number[]> {
  const centreOf = ({ values }: Covariate): number => {
    const [centre, deviations] = [mean(values), centred(values)];
    return centre ** 2 > (1e10 * dot(deviations, deviations)) / values.length ? centre : 0;
  };
  return mapEach(covariates, centreOf, (covariates[0]?.values.length ?? 1) / 50);
}

/** The weights that give the intercept at covariates of 0. */
function interceptWeights(centres: number[]): number[] {
  return [1, ...centres.map((centre) => -centre)];
}

/** What a plan takes from a fit, without the cost of its standard errors. */
export function* geeEstimates(
  rows: GeeRows,
  model: GeeModel,
): Steps<{ intercept: number; correlation: number; dispersion: number }> {
  const centres = yield* centresOf(rows);
  const { equations, estimates } = yield* solved(rows, model, centres);
  return {
    intercept: dot(interceptWeights(centres), estimates),
    correlation: equations.alpha,
    dispersion: equations.dispersion,
  };
}

export function meanClusterSize({ trials, outcome, cluster }: GeeRows): number {
  return (trials ? sum(trials) : outcome.length) / cluster.labels.length;
}

export function* fitGee(rows: GeeRows, model: GeeModel): Steps<GeeFit> {
  const centres = yield* centresOf(rows);
  const { equations, estimates } = yield* solved(rows, model, centres);
  const { covariances, restsOnOneCluster } = yield* geeCovariances(equations, GEE_VARIANCES);
  const atZero = interceptWeights(centres);
  const varianceOf = (a: number, matrix: Float64Array): number =>
    a > 0 ? matrix[a * estimates.length + a] : dot(atZero, times(matrix, atZero));
  return {
    coefficients: [...estimates].map((estimate, a) => ({
      estimate: a > 0 ? estimate : dot(atZero, estimates),
      standardErrors: covariances.map((matrix) => Math.sqrt(Math.max(0, varianceOf(a, matrix)))),
    })),
    restsOnOneCluster,
    correlation: equations.alpha,
    dispersion: equations.dispersion,
    meanSize: meanClusterSize(rows),
  };
}
