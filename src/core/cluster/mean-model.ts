import { InputError, badInput } from "../errors";
import { dot, repeated, sum, zeros } from "../numerics/arrays";
import type { Flat } from "../numerics/flat-matrix";
import type { MeanModel } from "./trial";

/** The observed periods of one cluster, in order, and its treatment in each. */
export interface History {
  periods: number[];
  treatment: number[];
  /** Which treated arm, from 0. Only the first is tested. */
  arm?: number;
}

/** A row of X as its non-zero entries. */
export interface SparseRow {
  columns: number[];
  values: number[];
}

/** out = X′ × row j of W */
export function weightedRow(rows: SparseRow[], weights: Flat, j: number, out: Float64Array): Float64Array {
  out.fill(0);
  for (let k = 0; k < rows.length; k++) {
    const { columns, values } = rows[k];
    const weight = weights[j * rows.length + k];
    for (let i = 0; i < columns.length; i++) out[columns[i]] += weight * values[i];
  }
  return out;
}

/** Adds the lower triangle of count × X′WX to the leading columns of a matrix that has `width`. */
export function addCongruence(total: Flat, width: number, rows: SparseRow[], weights: Flat, count: number): void {
  const scratch = zeros(width);
  for (let j = 0; j < rows.length; j++) {
    const { columns, values } = rows[j];
    weightedRow(rows, weights, j, scratch);
    for (let i = 0; i < columns.length; i++) {
      const scaled = count * values[i];
      for (let c = 0; c <= columns[i]; c++) total[columns[i] * width + c] += scaled * scratch[c];
    }
  }
}

/** Whole periods since the latest run of treatment was first observed; 0 under control. */
export function periodsSinceSwitch({ periods, treatment }: History): number[] {
  let switchedAt: number | undefined;
  return treatment.map((share, j) => {
    switchedAt = share === 0 ? undefined : (switchedAt ?? periods[j]);
    return periods[j] - (switchedAt ?? periods[j]);
  });
}

/** The treatment's contribution to each cell. Effects by time since the switch are set so that the tested sum is `effect`. */
export function cellEffects({ exposureWeights: weights }: MeanModel, effect: number, history: History): number[] {
  if (!weights) return history.treatment.map((share) => share * effect);
  const total = sum(weights);
  return periodsSinceSwitch(history).map(
    (since, j) =>
      history.treatment[j] * effect * (Math.abs(total) > 1e-9 ? 1 / total : weights[since] / dot(weights, weights)),
  );
}

/** The fixed effects of a trial: those for time, then those for treatment. */
export class FixedEffects {
  readonly count: number;
  readonly timeColumns: number;
  /** The weights of the coefficients in the effect that is tested. */
  readonly contrast: number[];
  private readonly model: MeanModel;

  constructor(model: MeanModel, periods: number, histories: History[]) {
    const weights = model.exposureWeights;
    if (weights) {
      const longest = histories.reduce((most, history) => Math.max(most, ...periodsSinceSwitch(history)), 0) + 1;
      if (weights.length !== longest) {
        throw badInput(
          "exposure_weights",
          `has ${weights.length} values; it needs ${longest}, one for each period since the switch.`,
        );
      }
      if (weights.every((weight) => weight === 0))
        throw badInput("exposure_weights", "are all 0; at least one must not be.");
    }
    this.model = model;
    this.timeColumns = model.time === "categorical" ? periods : model.time === "linear" ? 2 : 1;
    const furtherArms = histories.reduce((most, { arm = 0 }) => Math.max(most, arm), 0);
    this.contrast = repeated(this.timeColumns, 0).concat(
      weights ?? [1],
      repeated(furtherArms * (weights?.length ?? 1), 0),
    );
    this.count = this.contrast.length;
  }

  row(period: number, share: number, sinceSwitch: number, arm: number = 0): SparseRow {
    const { time, exposureWeights } = this.model;
    const effect = this.timeColumns + (exposureWeights ? arm * exposureWeights.length + sinceSwitch : arm);
    if (time === "linear") return { columns: [0, 1, effect], values: [1, period, share] };
    return { columns: [time === "categorical" ? period : 0, effect], values: [1, share] };
  }

  rows(history: History): SparseRow[] {
    const since = this.model.exposureWeights && periodsSinceSwitch(history);
    return history.periods.map((period, j) =>
      this.row(period, history.treatment[j], since ? since[j] : 0, history.arm),
    );
  }
}

/** Why a trial's effect cannot be estimated. `source` is the input that holds the treatment. */
export function notEstimable(source: string, histories: History[], { exposureWeights }: MeanModel): InputError {
  const shares = histories.flatMap(({ treatment }) => treatment);
  if (shares.every((share) => share === shares[0])) {
    return badInput(
      source,
      `has no variation in treatment: every observed cell is ${shares[0] === 0 ? "under control" : "treated alike"}.`,
    );
  }
  if (exposureWeights) {
    return badInput(
      "exposure_weights",
      `gives weight to a time since the switch whose effect is confounded with period in this ${source}, or never observed.`,
    );
  }
  return new InputError(
    `In this ${source} treatment is confounded with period: no period has both treated and control clusters, as when all switch at once. Stagger the switches, or keep some clusters under control.`,
    { input: source },
  );
}
