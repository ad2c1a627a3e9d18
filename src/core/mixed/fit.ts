import { NoSolutionError } from "../errors";
import { type Minimum, minimise } from "../numerics/minimise";
import type { Steps } from "../steps";
import type { MixedData } from "./data";
import { type Criterion, Likelihood, type Profile } from "./likelihood";
import type { Sample } from "./sample";
import { RUNAWAY, type Structure } from "./structure";

export interface MixedFit<Parameters = unknown> extends Profile {
  data: MixedData;
  structure: Structure<Parameters>;
  /** Left at the fitted point. */
  likelihood: Likelihood<Parameters>;
  point: number[];
  parameters: Parameters;
  deviance: number;
}

/** Two deviances this close are one optimum. */
const SAME = 1e-6;

interface Search extends Minimum {
  likelihood: Likelihood;
  /** It may have stopped early, if it could not get below this. */
  goal: number;
}

/** Fits covariances to one sample by REML or ML. Each is searched once, whether for itself or as another's submodel. */
export class MixedFitter {
  private readonly searches = new Map<string, Search>();

  constructor(
    readonly sample: Sample,
    readonly criterion: Criterion,
  ) {}

  private *search(structure: Structure, goal: number = Infinity, start?: number[]): Steps<Search> {
    const known = this.searches.get(structure.name);
    if (known && known.goal >= goal) return known;
    const likelihood = known?.likelihood ?? (yield* Likelihood.of(this.sample, structure, this.criterion));
    const { bounds, starts, submodels = [] } = structure;
    let best = yield* minimise(likelihood, start ? [start] : starts[0], bounds, goal);
    const toBeat = (): number => (best.converged ? Math.min(goal, best.value - SAME) : goal);
    function* tryFrom(candidates: number[][]): Steps<void> {
      const found = yield* minimise(likelihood, candidates, bounds, toBeat());
      if (found.value < best.value + (best.converged ? -SAME : SAME)) best = found;
    }
    // On a bound another parameter can lose its meaning, as decay does with no cluster variance, and hide a better fit.
    for (const candidates of starts.slice(1))
      if (!best.converged || best.point.some((x, j) => bounds[j].includes(x))) yield* tryFrom(candidates);

    for (const { structure: smaller, embed, project } of submodels) {
      const found =
        smaller && (yield* this.search(smaller, toBeat(), best.converged ? project?.(best.point) : undefined));
      const inside = embed(found?.point ?? []);
      const excess = (found?.value ?? (yield* likelihood.value(inside))) - best.value;
      if (excess < (best.converged ? -SAME : SAME)) yield* tryFrom([inside]);
    }
    const search = { ...best, likelihood, goal };
    this.searches.set(structure.name, search);
    return search;
  }

  /** A variance of zero is a result; a search that does not settle is a NoSolutionError. */
  *fit<Parameters>(structure: Structure<Parameters>): Steps<MixedFit<Parameters>> {
    const search = yield* this.search(structure);
    const { point, value, converged } = search;
    if (value === Infinity)
      throw new NoSolutionError("The model fits outcome exactly, so there is no variance to estimate.");
    if (!converged || point.some((x, j) => Math.abs(x) >= RUNAWAY && structure.bounds[j].includes(x))) {
      throw new NoSolutionError(
        "The fit did not converge: these data cannot separate the model's variances. Try a simpler model, or check outcome for repeated values.",
      );
    }
    const likelihood = search.likelihood as Likelihood<Parameters>;
    if (likelihood.point !== point) yield* likelihood.value(point);
    const { parameters } = likelihood;
    return {
      ...likelihood.profile(),
      data: this.sample.data,
      structure,
      likelihood,
      point,
      parameters,
      deviance: value,
    };
  }
}
