// A logistic or Poisson mixed model, fitted to cell totals by maximising Laplace's approximation to the likelihood.
import { InputError, NoSolutionError, isExplained } from "../../errors";
import { dot, sum, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import { type Steps, attempt } from "../../steps";
import type { Totals } from "./families";
import { Laplace } from "./laplace";
import { type Effect, type Layout, addColumn, columnDot } from "./layout";
import { search, solveExactly } from "./search";
import { shown } from "../../words";

export type Sds = Partial<Record<Effect, number>>;

export interface GlmmStart {
  sds: Sds;
  /** Left out, they are found from the data, which is usually closer than the truth behind a simulation. */
  coefficients?: number[];
}

export interface GlmmFit {
  /** Of the contrast. */
  estimate: number;
  standardError: number;
  /** A column that depends on earlier ones has 0. */
  coefficients: number[];
  /** Without an effect that the design cannot tell from the earlier ones, such as that of a cluster's only period. */
  sds: Sds;
  atZero: Effect[];
  logLikelihood: number;
  /** Whether some coefficient outside the contrast is really infinite, as for a period with no events. */
  isPartlySeparated: boolean;
}

const USUAL_SDS: Record<Effect, number> = { cluster: 0.4, period: 0.2, treatment: 0.2 };
/** With a handful of events, a second maximum beyond this SD is an error of the approximation, not of the first fit. */
const SUSPECT_SD = 3;

function checkTotals({ family }: Layout, { events, sizes }: Totals): void {
  let canRise = false;
  for (let cell = 0; cell < events.length; cell++) {
    const most = family.mostEvents(sizes[cell]);
    if (!(events[cell] >= 0 && events[cell] <= most && sizes[cell] >= 0))
      throw new InputError(`A cell of size ${shown(sizes[cell])} cannot have ${shown(events[cell])} events.`);
    if (events[cell] < most) canRise = true;
  }
  if (sum(events) === 0) throw new NoSolutionError("There are no events, so the effect cannot be estimated.");
  if (!canRise) throw new NoSolutionError("Everyone has the event, so the effect cannot be estimated.");
}

/** One step of scoring in the linear mixed model for each cell's own η. It also shows which parameters are aliased. */
function* startingPoint(laplace: Laplace, start?: GlmmStart): Steps<{ point: Float64Array; aliased: boolean[] }> {
  const { columns, effects, contrast } = laplace.layout;
  const variances = effects.map((effect) => (start?.sds[effect] ?? USUAL_SDS[effect]) ** 2);
  const point = vectorOf(laplace.size, (j) => (j < columns.length ? 0 : variances[j - columns.length]));
  laplace.approximateAt(point);
  const gradient = laplace.gradient();
  const { expected } = yield* laplace.curvatures();
  const factor = Cholesky.of(expected, INFORMATION_TOLERANCE);
  if (factor.leading(columns.length).inverseForm(contrast) === undefined)
    throw new NoSolutionError("The effect is confounded with the model's other terms, so it cannot be estimated.");
  const step = factor.solve(gradient);
  const aliased = tabulate(laplace.size, (j) => factor.isAliased(j));
  for (let j = 0; j < columns.length; j++) point[j] = start?.coefficients?.[j] ?? -step[j];
  for (let j = 0; j < point.length; j++) if (aliased[j]) point[j] = 0;
  return { point, aliased };
}

/**
 * Where a coefficient runs off to infinity, the search ends with next to no weight in the cells that it governs.
 * That is harmless if the other cells determine the contrast. Returns whether any coefficient has run off.
 */
function* checkSeparation({ layout, expansion }: Laplace, { sizes }: Totals, rank: number): Steps<boolean> {
  const { columns, contrast } = layout;
  const least = 1e-6 + 1e-10 * sum(expansion.weights);
  if (expansion.weights.every((weight, cell) => weight > least || sizes[cell] === 0)) return false;
  const products = zeros(columns.length ** 2);
  for (const [j, column] of columns.entries()) {
    const whole = addColumn(zeros(sizes.length), column, 1);
    const kept = whole.map((value, cell) => (expansion.weights[cell] > least ? value : 0));
    for (let k = 0; k <= j; k++) products[j * columns.length + k] = columnDot(columns[k], kept);
    yield;
  }
  const factor = Cholesky.of(products, INFORMATION_TOLERANCE);
  if (factor.inverseForm(contrast) !== undefined) return factor.rank < rank;
  throw new NoSolutionError(
    "The effect has no finite estimate (separation): in the treated or the control cells that it compares, nobody has the event, or everybody has.",
  );
}

function notConverged(): NoSolutionError {
  return new NoSolutionError("The mixed model did not converge. There may be too few events for its random effects.");
}

/**
 * The standard error is from the Hessian over coefficients and variances together, as in glmer's vcov. A variance at
 * zero is held there. That agrees with glmer too: the likelihood is even in an SD, so at 0 its cross terms vanish.
 */
export function* fitGlmm(layout: Layout, totals: Totals, start?: GlmmStart): Steps<GlmmFit> {
  const { columns, contrast, effects, family } = layout;
  checkTotals(layout, totals);
  const laplace = new Laplace(layout, totals);
  const { point, aliased } = yield* startingPoint(laplace, start);
  const minimum = yield* search(laplace, point, aliased);
  const rank = columns.filter((_, j) => !aliased[j]).length;
  const isPartlySeparated = yield* checkSeparation(laplace, totals, rank);
  if (!minimum) throw notConverged();

  const weights = vectorOf(laplace.size, (j) => (j < columns.length ? contrast[j] : 0));
  const solved = yield* solveExactly(laplace, minimum, weights);
  if (!solved) throw notConverged();

  const sds: Sds = {};
  for (const [j, effect] of effects.entries())
    if (!aliased[columns.length + j]) sds[effect] = Math.sqrt(minimum.point[columns.length + j]);
  let logLikelihood = -minimum.value;
  for (let cell = 0; cell < totals.events.length; cell++)
    logLikelihood += family.constant(totals.events[cell], totals.sizes[cell]);
  return {
    estimate: dot(weights, minimum.point),
    standardError: Math.sqrt(dot(weights, solved)),
    coefficients: tabulate(columns.length, (j) => minimum.point[j]),
    sds,
    atZero: effects.filter((effect) => sds[effect] === 0),
    logLikelihood,
    isPartlySeparated,
  };
}

/**
 * For real data. With few clusters or few events the likelihood can have a second maximum, so this also starts from no
 * variance at all and from each effect alone. It matters in a few small trials in a thousand, too few to move a power.
 */
export function* bestGlmmFit(layout: Layout, totals: Totals): Steps<GlmmFit> {
  const none: Sds = { cluster: 0, period: 0, treatment: 0 };
  let best = yield* fitGlmm(layout, totals);
  for (const sds of [none, ...layout.effects.map((effect) => ({ ...none, [effect]: 1 }))]) {
    const fit = yield* attempt(() => fitGlmm(layout, totals, { sds }));
    if (isExplained(fit) || Object.values(fit.sds).some((sd) => sd > SUSPECT_SD)) continue;
    if (fit.logLikelihood > best.logLikelihood + 1e-5) best = fit;
  }
  return best;
}
