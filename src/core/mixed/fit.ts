import { NoSolutionError } from "../errors";
import { dot, tabulate } from "../numerics/arrays";
import { Cholesky } from "../numerics/cholesky";
import { type Minimum, localQuadratic, minimise } from "../numerics/minimise";
import type { Steps } from "../steps";
import type { MixedData } from "./data";
import { type Criterion, Likelihood, type Profile } from "./likelihood";
import { RUNAWAY, type Structure } from "./structures";

export interface MixedFit<Parameters = unknown> extends Profile {
  data: MixedData;
  structure: Structure<Parameters>;
  likelihood: Likelihood<Parameters>;
  point: number[];
  parameters: Parameters;
  deviance: number;
}

function* searchFrom<Parameters>(
  likelihood: Likelihood<Parameters>,
  candidates: number[][],
  structure: Structure<Parameters>,
): Steps<Minimum> {
  let best = { point: candidates[0], value: Infinity };
  for (const point of candidates) {
    const value = yield* likelihood.deviance(point);
    if (value < best.value) best = { point, value };
  }
  return yield* minimise((point) => likelihood.deviance(point), best.point, structure.bounds);
}

/** Fits by REML or ML. A variance of zero is a result; a search that does not settle is a NoSolutionError. */
export function* fitMixed<Parameters>(
  data: MixedData,
  structure: Structure<Parameters>,
  criterion: Criterion,
): Steps<MixedFit<Parameters>> {
  const likelihood = yield* Likelihood.of(data, structure, criterion);
  let best: Minimum | undefined;
  for (const candidates of structure.starts) {
    const found = yield* searchFrom(likelihood, candidates, structure);
    if (!best || found.value < best.value - 1e-6 || (!best.converged && found.value < best.value + 1e-6)) best = found;
    // On a bound another parameter can lose its meaning, as decay does with no cluster variance, and hide a better fit.
    if (best.converged && best.point.every((x, j) => !structure.bounds[j].includes(x))) break;
  }
  const { point, value, converged } = best as Minimum;
  if (value === Infinity)
    throw new NoSolutionError("The model fits outcome exactly, so there is no variance to estimate.");
  if (!converged || point.some((x) => Math.abs(x) >= RUNAWAY)) {
    throw new NoSolutionError(
      "The fit did not converge: these data cannot separate the model's variances. Try a simpler model, or check outcome for repeated values.",
    );
  }
  const deviance = yield* likelihood.deviance(point);
  return {
    ...likelihood.profile(),
    data,
    structure,
    likelihood,
    point,
    parameters: structure.parameters(point),
    deviance,
  };
}

/**
 * Satterthwaite's df for a contrast, as lmerTest has it: 2 / Var(log of its estimated variance), from the observed
 * information. Parameters on a bound, or without curvature, are held fixed.
 */
export function* satterthwaiteDf({ likelihood, structure, point }: MixedFit, contrast: number[]): Steps<number> {
  const free = tabulate(point.length, (j) => j).filter((j) => !structure.bounds[j].includes(point[j]));
  const bounds = free.map((j) => structure.bounds[j]);
  const deviance = (values: number[]): Steps<number> =>
    likelihood.deviance(point.map((x, j) => (free.includes(j) ? values[free.indexOf(j)] : x)));
  function* logVariance(values: number[]): Steps<number> {
    yield* deviance(values);
    const { scale, information } = likelihood.profile();
    return Math.log(scale * (information.inverseForm(contrast) ?? NaN));
  }
  const at = free.map((j) => point[j]);
  const { hessian } = yield* localQuadratic(deviance, at, yield* deviance(at), bounds);
  const { gradient } = yield* localQuadratic(logVariance, at, yield* logVariance(at), bounds);
  const curvature = Cholesky.of(
    hessian,
    1e-5,
    at.map(() => 1),
  );
  return 1 / (1 / likelihood.residualDf + dot(gradient, curvature.solve(gradient)));
}
