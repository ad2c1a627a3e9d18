// A marginal model, fitted by GEE to a simulated study of fixed groups. A cluster counts through its mean at each
// visit, and people who share an arm and a last visit through their mean and their scatter about it.
import type { Analysis } from "../../analyses/analysis";
import { Leverage } from "../../analyses/gee/leverage";
import type { Estimate } from "../../analyses/mixed/inference";
import { addScaled, dot, remembered, sum, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky, INFORMATION_TOLERANCE } from "../../numerics/cholesky";
import { type Flat, addOuter, symmetric, times } from "../../numerics/flat-matrix";
import { levelOf } from "../../outcomes/outcome";
import type { Steps } from "../../steps";
import type { Drawn, DrawnUnit } from "./draw";
import type { ArmsStudy } from "./study";
import { type UnitCell, cellShapes, designRow, fullContrast } from "./units";

interface AlikeUnits {
  count: number;
  cells: UnitCell[];
  rows: Float64Array[];
  means: Float64Array;
  scatter: Flat;
  /** The working covariance is `known`, and each of `shapes` times a multiplier that is estimated. */
  known: Flat;
  shapes: Flat[];
}

/** For each arm and visit that someone attends. */
export function cellMeans(study: ArmsStudy, drawn: Drawn[]): { cells: UnitCell[]; means: Float64Array } {
  const visits = study.plan.times.length;
  const [people, totals] = [zeros(study.arms.length * visits), zeros(study.arms.length * visits)];
  for (const { arm, values, people: count } of drawn) {
    values.forEach((value, visit) => {
      people[arm * visits + visit] += count;
      totals[arm * visits + visit] += count * value;
    });
  }
  const seen = [...people.keys()].filter((i) => people[i] > 0);
  return {
    cells: seen.map((i) => ({ arm: Math.floor(i / visits), visit: i % visits, people: people[i] })),
    means: Float64Array.from(seen, (i) => totals[i] / people[i]),
  };
}

/** The multipliers are those of the random effects, then of a lone person's variances, then of their covariances. */
function alikeUnits(study: ArmsStudy, drawn: Drawn[], isCluster: boolean): AlikeUnits {
  const { cells: seen, means } = cellMeans(study, drawn);
  const cells = isCluster ? seen : seen.map((cell) => ({ ...cell, people: 1 }));
  const { person, shapes } = cellShapes(study, cells);
  const [scatter, nothing] = [zeros(person.length), zeros(person.length)];
  const rows = cells.map((cell) => designRow(study, cell, drawn[0].covariates.cluster));
  if (isCluster) return { count: 1, cells, rows, means, scatter, known: person, shapes: [...shapes, nothing, nothing] };
  for (const { values } of drawn) addOuter(scatter, addScaled(values.slice(), means, -1), 1);
  const parts = [true, false].map((isDiagonal) =>
    person.map((value, i) => ((i % (cells.length + 1) === 0) === isDiagonal ? value : 0)),
  );
  return { count: drawn.length, cells, rows, means, scatter, known: nothing, shapes: [...shapes, ...parts] };
}

/** Residuals and derivatives are rescaled so that the planned covariances hold at the fitted means. */
interface Linearised {
  units: AlikeUnits;
  columns: Float64Array[];
  residuals: Float64Array;
  /** Σ rr′ over the units. */
  products: Flat;
}

function linearised(study: ArmsStudy, units: AlikeUnits, coefficients: Float64Array): Linearised | undefined {
  const { count, cells, rows, means, scatter } = units;
  const levels = rows.map((row) => levelOf(study.plan.outcome, dot(row, coefficients)));
  const ratios = levels.map(({ variance }, j) =>
    Math.sqrt(study.arms[cells[j].arm].levels[cells[j].visit].variance / variance),
  );
  if (!ratios.every(Number.isFinite)) return undefined;
  const residuals = means.map((value, j) => (value - levels[j].mean) * ratios[j]);
  return {
    units,
    columns: tabulate(coefficients.length, (a) =>
      vectorOf(rows.length, (j) => rows[j][a] * levels[j].slope * ratios[j]),
    ),
    residuals,
    products: symmetric(
      rows.length,
      (j, k) => count * residuals[j] * residuals[k] + scatter[j * rows.length + k] * ratios[j] * ratios[k],
    ),
  };
}

/** By least squares on the products of residuals, with every pair of people counting alike, as in GEEFIT. */
function estimatedMultipliers(all: Linearised[]): number[] {
  const count = all[0].units.shapes.length;
  const [normal, moments] = [zeros(count * count), zeros(count)];
  for (const { units, products } of all) {
    const pairs = symmetric(units.cells.length, (j, k) => units.cells[j].people * units.cells[k].people);
    const weighted = units.shapes.map((shape) => shape.map((value, i) => value * pairs[i]));
    addScaled(
      normal,
      symmetric(count, (k, l) => dot(weighted[k], units.shapes[l])),
      units.count,
    );
    addScaled(
      moments,
      weighted.map((shape) => dot(shape, products) - units.count * dot(shape, units.known)),
      1,
    );
  }
  return [...Cholesky.of(normal, 1e-9).solve(moments)].map((value, k) => (k < count - 1 ? Math.max(0, value) : value));
}

/** Gives nothing if the fit does not converge, as when an arm has no events. */
export function* fitMarginal(
  study: ArmsStudy,
  drawn: DrawnUnit[],
  { correction = 1 }: Analysis,
): Steps<Omit<Estimate, "df"> | undefined> {
  const contrast = Float64Array.from(fullContrast(study));
  const size = contrast.length;
  const alone = new Map<string, Drawn[]>();
  for (const {
    isCluster,
    drawn: [person],
  } of drawn)
    if (!isCluster) remembered(alone, `${person.arm} ${person.values.length}`, () => []).push(person);
  const kinds = [
    ...[...alone.values()].map((people) => alikeUnits(study, people, false)),
    ...drawn.flatMap((unit) => (unit.isCluster ? [alikeUnits(study, unit.drawn, true)] : [])),
  ];
  const planned = [...study.effects.map(({ variance }) => variance), 1, 1];
  let coefficients = trueCoefficients(study);
  for (let iteration = 0; iteration < 50; iteration++) {
    const all = kinds.map((units) => linearised(study, units, coefficients));
    if (!all.every((own) => own !== undefined)) return undefined;
    // The first correlations come from residuals about a fit, and not about the truth.
    const multipliers = iteration === 0 ? planned : estimatedMultipliers(all);
    const [total, score] = [zeros(size * size), zeros(size)];
    const weighed = all.map(({ units, columns, residuals }) => {
      const factorAt = (own: number[]): Cholesky =>
        Cholesky.of(units.shapes.reduce((sum, shape, k) => addScaled(sum, shape, own[k]), units.known.slice()));
      const estimated = factorAt(multipliers);
      const factor = estimated.fullRank ? estimated : factorAt(planned);
      const weights = columns.map((column) => factor.solve(column));
      const information = symmetric(size, (a, b) => dot(weights[a], columns[b]));
      addScaled(total, information, units.count);
      addScaled(
        score,
        weights.map((own) => dot(own, residuals)),
        units.count,
      );
      return { weights, information };
    });
    const leverage = new Leverage(total);
    if (leverage.factor.inverseForm(contrast) === undefined) return undefined;
    const step = leverage.factor.solve(score);
    coefficients = addScaled(coefficients, step, 1);
    yield;
    // Where a coefficient runs off to infinity the score tends to 0, but the steps do not.
    if (
      iteration === 0 ||
      dot(step, score) > 1e-8 ||
      (study.plan.outcome.link !== "identity" && dot(step, step) > 1e-6)
    )
      continue;
    const variance = sum(
      weighed.map(({ weights, information }, i) => {
        const direction = leverage.factor.solve(leverage.inflated(information, contrast, correction));
        const onResiduals = weights.reduce(
          (own, column, a) => addScaled(own, column, direction[a]),
          zeros(weights[0].length),
        );
        return dot(onResiduals, times(all[i].products, onResiduals));
      }),
    );
    return { estimate: dot(contrast, coefficients), se: Math.sqrt(variance) };
  }
  return undefined;
}

/** Where the search starts. */
function trueCoefficients(study: ArmsStudy): Float64Array {
  const size = fullContrast(study).length;
  const [products, totals] = [zeros(size * size), zeros(size)];
  study.arms.forEach(({ levels }, arm) =>
    levels.forEach(({ predictor }, visit) => {
      const row = designRow(study, { arm, visit });
      addOuter(products, row, 1);
      addScaled(totals, row, predictor);
    }),
  );
  return Cholesky.of(products, INFORMATION_TOLERANCE).solve(totals);
}
