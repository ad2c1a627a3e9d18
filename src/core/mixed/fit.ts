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
/** A submodel that fits worse by more than this is not the foot of a better optimum. Large data have but one. */
const WITHIN_REACH = 4;

interface Search extends Minimum {
  likelihood: Likelihood;
}

/** Fits covariances to one sample by REML or ML. Each is searched once, whether for itself or as another's submodel. */
export class MixedFitter {
  private readonly searches = new Map<string, Search>();

  constructor(
    readonly sample: Sample,
    readonly criterion: Criterion,
  ) {}

  private *search(structure: Structure): Steps<Search> {
    const known = this.searches.get(structure.name);
    if (known) return known;
    const likelihood = yield* Likelihood.of(this.sample, structure, this.criterion);
    const { bounds, starts, submodels = [] } = structure;
    let best = yield* minimise(likelihood, starts[0], bounds);
    function* tryFrom(candidates: number[][]): Steps<void> {
      const found = yield* minimise(likelihood, candidates, bounds);
      if (found.value < best.value + (best.converged ? -SAME : SAME)) best = found;
    }
    // On a bound another parameter can lose its meaning, as decay does with no cluster variance, and hide a better fit.
    for (const candidates of starts.slice(1))
      if (!best.converged || best.point.some((x, j) => bounds[j].includes(x))) yield* tryFrom(candidates);

    for (const { structure: smaller, embed } of submodels) {
      const found = smaller && (yield* this.search(smaller));
      const start = embed(found?.point ?? []);
      const excess = (found?.value ?? (yield* likelihood.value(start))) - best.value;
      if (excess < (likelihood.isLarge ? 0 : WITHIN_REACH) && (Math.abs(excess) > SAME || !best.converged))
        yield* tryFrom([start]);
    }
    const search = { ...best, likelihood };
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
