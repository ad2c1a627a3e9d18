// The power of a linear mixed model's own test. Its variances are estimated, and cannot go below 0, so both the
// standard error that it reports and the real one differ from the large-sample formula's. See docs/methods.md.
import { InputError } from "../../errors";
import { addScaled, dot, repeated, sum, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { scaledChiSquare } from "../../numerics/chi-square";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import { type Flat, addOuter, symmetric, times, transposeTimes } from "../../numerics/flat-matrix";
import { rowProducts } from "../../numerics/panels";
import { powerOf } from "../../power";
import { Meter } from "../../progress";
import type { Steps } from "../../steps";
import type { Test } from "../../test";
import { evenNormals } from "./even-draws";

/** Independent pieces of data that are alike. A piece that only informs the variances has columns of 0. */
export interface MixedPieces {
  /** It need not be whole. */
  count: number;
  /** The columns of X, end to end. */
  columns: Flat;
  /** The covariance is the sum of these, each times its variance. */
  shapes: Flat[];
  /** The real covariance, where the model's is only the nearest to it. */
  truth?: Flat;
}

export interface MixedPlan {
  pieces: MixedPieces[];
  contrast: number[];
  /** From the outermost level to the residual. */
  variances: number[];
}

export type MixedDf = number | "satterthwaite" | "kenward-roger";

/**
 * As in an analysis of variance, REML's estimates come from nearly independent mean squares, one for each level. Each
 * estimates its own variance plus multiples of those further in.
 */
interface Strata {
  /** Row s holds the multiples, with 1 at s itself. */
  multiples: number[][];
  expected: number[];
  df: number[];
  /** Kackar and Harville's addition to the effect's variance, as a share of it. */
  inflation: number;
  /** Satterthwaite's df at the true variances. */
  trueDf: number;
}

/** How an analysis falls short of the ideal: the factor on the effect's variance, and the df of its test. */
export interface SmallSample {
  inflation: number;
  df: number;
}

/** Sets of estimated variances to average over. */
const DRAWS = 64;

function covarianceAt({ shapes }: MixedPieces, variances: number[]): Flat {
  return shapes.reduce((total, shape, k) => addScaled(total, shape, variances[k]), zeros(shapes[0].length));
}

function* weighed({ pieces, contrast }: MixedPlan, variances: number[], meter: Meter): Steps<[Cholesky[], Cholesky]> {
  const size = contrast.length;
  const [information, own, factors] = [zeros(size * size), zeros(size * size), [] as Cholesky[]];
  for (const piece of pieces) {
    const factor = Cholesky.of(covarianceAt(piece, variances));
    const whitened = factor.whitenEach(piece.columns, size, zeros(piece.columns.length));
    addScaled(information, rowProducts(whitened, size, whitened, size, factor.size, own), piece.count);
    factors.push(factor);
    if (meter.isDue(factor.size * (factor.size + size) ** 2 + 1000)) yield;
  }
  return [factors, Cholesky.of(information, INFORMATION_TOLERANCE)];
}

/** From REML's expected information, in coordinates where each covariance and X′V⁻¹X are the identity. */
function* strataOf(plan: MixedPlan, meter: Meter): Steps<Strata> {
  const { pieces, contrast, variances } = plan;
  const [size, count] = [contrast.length, variances.length];
  const [factors, total] = yield* weighed(plan, variances, meter);
  const direction = total.whiten(contrast);
  const [information, disturbance] = [zeros(count * count), zeros(count * count)];
  const projected = tabulate(count, () => zeros(size * size));
  for (const [i, { columns, shapes, count: many }] of pieces.entries()) {
    const [factor, rows] = [factors[i], factors[i].size];
    const design = total.whiten(factor.whitenEach(columns, size, zeros(columns.length)), rows);
    const whitened = shapes.map((shape) => factor.whiten(factor.whitenEach(shape, rows, zeros(rows * rows)), rows));
    const images = whitened.map((shape) => rowProducts(design, size, shape, rows, rows, zeros(size * rows)));
    const onEffect = images.map((image) => transposeTimes(image, direction));
    addScaled(
      information,
      symmetric(count, (k, l) => dot(whitened[k], whitened[l]) / 2 - dot(images[k], images[l])),
      many,
    );
    addScaled(
      disturbance,
      symmetric(count, (k, l) => dot(onEffect[k], onEffect[l])),
      many,
    );
    images.forEach((image, k) =>
      addScaled(projected[k], rowProducts(image, size, design, size, rows, zeros(size * size)), many),
    );
    if (meter.isDue(count * rows * (rows + size) ** 2 + 5000)) yield;
  }
  const slopes = projected.map((matrix) => times(matrix, direction));
  const gradient = slopes.map((slope) => dot(slope, direction));
  const scale = vectorOf(count, (k) => Math.abs(information[k * count + k]) + dot(projected[k], projected[k]));
  addScaled(
    information,
    symmetric(count, (k, l) => dot(projected[k], projected[l]) / 2),
    1,
  );
  addScaled(
    disturbance,
    symmetric(count, (k, l) => dot(slopes[k], slopes[l])),
    -1,
  );
  const factor = Cholesky.of(information, 1e-9, scale);
  if (factor.isAliased(0))
    throw new InputError("The study is too small for the mixed model to estimate its variances. Make it larger.", {
      input: "analysis",
    });
  const pivots = tabulate(count, (s) => (factor.isAliased(s) ? 0 : factor.lower[s * count + s]));
  const multiples = pivots.map((pivot, s) =>
    tabulate(count, (t) => (t <= s || pivot === 0 ? Number(t === s) : factor.lower[t * count + s] / pivot)),
  );
  const expected = multiples.map((row) => dot(row, variances));
  return {
    multiples,
    expected,
    // A variance that the data cannot tell from those outside it adds no uncertainty of its own.
    df: pivots.map((pivot, s) => (pivot === 0 ? Infinity : Math.max(0.5, 2 * (pivot * expected[s]) ** 2))),
    trueDf: (2 * dot(direction, direction) ** 2) / dot(gradient, factor.solve(gradient)),
    inflation: dot(factor.inverse(), disturbance) / dot(direction, direction),
  };
}

/** REML's weights depend on its estimates, and settle in this many rounds. */
const ROUNDS = 3;

/**
 * The estimates that these mean squares give. One that would be negative is held at 0, and the others are then fitted
 * to all of the mean squares by weighted least squares.
 */
function estimatedVariances({ multiples, expected, df }: Strata, truth: number[], normals: number[]): number[] {
  const count = expected.length;
  const squares = expected.map((own, s) => own * scaledChiSquare(normals[s], df[s]));
  const isFree = df.map(Number.isFinite);
  const variances = [...truth];
  for (let s = count - 1; s >= 0; s--) variances[s] += squares[s] - dot(multiples[s], variances);
  let fitted = expected;
  for (let round = variances.some((own) => own < 0) ? 0 : ROUNDS; round < ROUNDS; round++) {
    const negative = variances.findLastIndex((own) => own < 0);
    if (negative >= 0) [variances[negative], isFree[negative], round] = [0, false, 0];
    else fitted = multiples.map((row) => dot(row, variances));
    const [normal, score] = [zeros(count * count), zeros(count)];
    multiples.forEach((row, s) => {
      if (df[s] === Infinity) return;
      const [weight, free] = [df[s] / fitted[s] ** 2, row.map((multiple, t) => (isFree[t] ? multiple : 0))];
      addOuter(normal, free, weight);
      addScaled(score, free, weight * (squares[s] - dot(row, variances)));
    });
    Cholesky.of(normal, 1e-12)
      .solve(score)
      .forEach((step, t) => (variances[t] += step));
  }
  return variances.map((own) => Math.max(0, own));
}

/** Satterthwaite's df, from the slope of the effect's variance in each of the model's variances. */
function satterthwaiteDf({ multiples, df }: Strata, variances: number[], slopes: number[]): number {
  const byStratum: number[] = [];
  for (const [t, slope] of slopes.entries())
    byStratum.push(slope - sum(byStratum.map((own, s) => own * multiples[s][t])));
  const parts = byStratum.map((slope, s) => slope * dot(multiples[s], variances));
  return Math.max(1, sum(parts) ** 2 / sum(parts.map((part, s) => part ** 2 / df[s])));
}

/** The weights that a fit with these variances would use, and what follows from them. */
function* fitWith(plan: MixedPlan, variances: number[], meter: Meter): Steps<{ real: number; slopes: number[] }> {
  const [factors, total] = yield* weighed(plan, variances, meter);
  const [direction, slopes] = [total.solve(plan.contrast), repeated(variances.length, 0)];
  let real = 0;
  plan.pieces.forEach(({ count, columns, shapes, truth }, i) => {
    const weights = factors[i].solve(transposeTimes(columns, direction));
    const own = shapes.map((shape) => count * dot(weights, times(shape, weights)));
    own.forEach((slope, k) => (slopes[k] += slope));
    real += truth ? count * dot(weights, times(truth, weights)) : dot(own, plan.variances);
  });
  return { real, slopes };
}

/** Averages over `plans`, which are equally likely layouts of one study, and over the variances that REML might find. */
export function* mixedPower(plans: MixedPlan[], effect: number, df: MixedDf, test: Test): Steps<number> {
  const meter = new Meter();
  const [each, count] = [Math.ceil(DRAWS / plans.length), plans[0].variances.length];
  const normals = evenNormals(each * plans.length, count);
  let power = 0;
  for (const [p, plan] of plans.entries()) {
    const strata = yield* strataOf(plan, meter);
    // With one variance the reported one is exactly a χ², and needs no averaging.
    const draws =
      count === 1
        ? [plan.variances]
        : normals.slice(p * each, (p + 1) * each).map((point) => estimatedVariances(strata, plan.variances, point));
    for (const variances of draws) {
      const { real, slopes } = yield* fitWith(plan, variances, meter);
      const variance = dot(slopes, variances) * (df === "kenward-roger" ? 1 + 2 * strata.inflation : 1);
      const own = typeof df === "number" ? df : satterthwaiteDf(strata, variances, slopes);
      const reported = { se: Math.sqrt(variance), df: count === 1 ? strata.df[0] : Infinity };
      // Critical values are remembered, and three digits of df are plenty in one of many draws.
      const used = typeof df === "number" || count === 1 ? own : Math.exp(Math.round(50 * Math.log(own)) / 50);
      power += powerOf(effect, Math.sqrt(real), used, test, reported) / (draws.length * plans.length);
    }
  }
  return Math.min(1, power);
}

/** For a covariance whose parameters seldom reach a bound. Its shapes need only span the changes that the fit can make. */
export function* kenwardRogerError(plan: MixedPlan): Steps<SmallSample> {
  const { inflation, trueDf } = yield* strataOf(plan, new Meter());
  return { inflation: 1 + inflation, df: Math.max(1, trueDf) };
}

/** The effect's variance if the covariance were known; infinite if it cannot be estimated. */
export function* knownVariance(plan: MixedPlan): Steps<number> {
  return (yield* weighed(plan, plan.variances, new Meter()))[1].inverseForm(plan.contrast) ?? Infinity;
}
