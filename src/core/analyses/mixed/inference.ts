import { dot, repeated, tabulate, vectorOf, zeros } from "../../numerics/arrays";
import { Cholesky } from "../../numerics/cholesky";
import { type Flat, symmetric, times } from "../../numerics/flat-matrix";
import { rowProducts } from "../../numerics/panels";
import { eachRange } from "../../progress";
import type { Steps } from "../../steps";
import { weighted } from "./derivatives";
import type { MixedFit } from "./fit";
import { formsWork } from "./forecast";
import { Likelihood, type Profile } from "./likelihood";
import { addForms, addSlope, applySlope } from "./slopes";
import type { Structure } from "./structure";
import { FIRST, INVERSE, SECOND, WEIGHT } from "./workspace";

export type DfMethod = "satterthwaite" | "kenward-roger";

export interface Estimate {
  estimate: number;
  se: number;
  df: number;
}

/** Gives nothing for a contrast that cannot be estimated. */
export type ContrastTester = (contrast: number[]) => Estimate | undefined;

/** ΣWₖₗ(Qₖₗ − PₖΦPₗ) of Kenward and Roger (1997), in the columns that make Φ the identity. */
function* inflation(fit: MixedFit, free: number[], spread: Flat, sensitivities: Flat[]): Steps<Flat> {
  let { likelihood } = fit;
  if (fit.structure.overlaps) {
    likelihood = yield* Likelihood.of(likelihood.sample, { ...fit.structure, split: undefined }, likelihood.criterion);
    yield* likelihood.value(fit.point);
  }
  const { width, structure, parameters } = likelihood;
  const total = zeros(width * width);
  for (const [index, piece] of likelihood.pieces.entries()) {
    const { rows } = piece;
    const workspace = likelihood.workspaceFor(rows);
    const inverse = likelihood.factorOf(index).inverse(undefined, workspace.square(INVERSE));
    const all = structure.slopes(parameters, piece.occasions, workspace.slopeRoom);
    const slopes = free.map((k) => all[k]);
    const middle = zeros(rows * rows);
    slopes.forEach((slope, k) => {
      if (!slope) return;
      const mixture = workspace.square(WEIGHT).fill(0);
      slopes.forEach((other, l) => other && addSlope(mixture, other, spread[k * free.length + l], rows));
      const left = rowProducts(mixture, rows, inverse, rows, rows, workspace.square(FIRST));
      addSlope(middle, applySlope(slope, left, rows, rows, workspace.square(SECOND)), 1, rows);
    });
    const addColumns = (joint: Flat, from: number, to: number): void => {
      const z = weighted(joint, inverse, rows, likelihood.factor, workspace.stack(0, width), from, to);
      addForms(total, middle, z, width, rows, workspace.stack(1, width), from, to);
    };
    for (const joint of piece.joint) {
      if (!likelihood.isWide) addColumns(joint, 0, width);
      else yield* eachRange(width, formsWork(rows, width, 1), (from, to) => addColumns(joint, from, to));
    }
    yield likelihood.meter.share;
  }
  const size = width - 1;
  const result = symmetric(size, (a, b) => total[a * width + b]);
  for (const [k, own] of sensitivities.entries()) {
    const mixture = zeros(size * size);
    sensitivities.forEach((other, l) => addSlope(mixture, other, spread[k * free.length + l], size));
    const product = zeros(size * size);
    yield* eachRange(size, size ** 3, (from, to) => rowProducts(own, to, mixture, size, size, product, from));
    addSlope(result, product, -1, size);
  }
  return result;
}

/** Model-based standard errors, on `df` that do not come from the data. */
export function plainTester({ information, coefficients, scale }: Profile, df: number): ContrastTester {
  return (contrast) => {
    const unit = information.inverseForm(contrast);
    return unit === undefined ? undefined : { estimate: dot(contrast, coefficients), se: Math.sqrt(scale * unit), df };
  };
}

/** The parameters that are not on a bound, and the factor of the deviance's Hessian in them. */
export function freeCurvature(
  { bounds }: Structure,
  point: number[],
  hessian: Flat,
): { free: number[]; curvature: Cholesky } {
  const free = tabulate(point.length, (j) => j).filter((j) => !bounds[j].includes(point[j]));
  const own = symmetric(free.length, (j, k) => hessian[free[j] * point.length + free[k]]);
  return { free, curvature: Cholesky.of(own, 1e-5, repeated(free.length, 1)) };
}

/** `gradient` is that of the log of the estimated variance, in the free parameters. */
export function satterthwaiteDf(residualDf: number, curvature: Cholesky, gradient: Float64Array): number {
  return 1 / (1 / residualDf + dot(gradient, curvature.solve(gradient)));
}

/**
 * Satterthwaite's df, as lmerTest has them: 2 / Var(log of the estimated variance), from the observed information.
 * Kenward and Roger's standard error has the same df. Parameters on a bound, or without curvature, are held fixed.
 */
export function* contrastTester(fit: MixedFit, method: DfMethod | number): Steps<ContrastTester> {
  if (typeof method === "number") return plainTester(fit, method);
  const { likelihood, structure, point, information, scale } = fit;
  const { width, residualDf } = likelihood;
  const { hessian, forms } = yield* likelihood.quadratic(true);
  const { free, curvature } = freeCurvature(structure, point, hessian);
  const sensitivities = free.map((k) => symmetric(width - 1, (a, b) => forms[k][a * width + b]));
  // The information is half the deviance's Hessian.
  const extra =
    method === "kenward-roger"
      ? yield* inflation(
          fit,
          free,
          curvature.inverse().map((value) => 2 * value),
          sensitivities,
        )
      : undefined;

  const plain = plainTester(fit, residualDf);
  return (contrast) => {
    const result = plain(contrast);
    if (!result) return undefined;
    const z = information.whiten(contrast);
    const unit = dot(z, z);
    const gradient = vectorOf(
      free.length,
      (k) => dot(z, times(sensitivities[k], z)) / unit - forms[free[k]][width * width - 1],
    );
    return {
      estimate: result.estimate,
      se: extra ? Math.sqrt(scale * (unit + 2 * dot(z, times(extra, z)))) : result.se,
      df: satterthwaiteDf(residualDf, curvature, gradient),
    };
  };
}
