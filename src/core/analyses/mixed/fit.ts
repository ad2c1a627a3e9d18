import { NoSolutionError } from "../../errors";
import type { Steps } from "../../steps";
import type { MixedData } from "./data";
import { Likelihood, type Profile } from "./likelihood";
import type { Sample } from "./sample";
import { CovarianceSearch, isSettled } from "./search";
import type { Criterion, Structure } from "./structure";

export interface MixedFit<Parameters = unknown> extends Profile {
  data: MixedData;
  structure: Structure<Parameters>;
  /** Left at the fitted point. */
  likelihood: Likelihood<Parameters>;
  point: number[];
  parameters: Parameters;
  deviance: number;
}

/** Fits covariances to one sample by REML or ML. */
export class MixedFitter {
  private readonly search: CovarianceSearch<Likelihood>;

  constructor(
    readonly sample: Sample,
    readonly criterion: Criterion,
    /** One for a part of the same data, whose fits are the starts for these. */
    rough?: MixedFitter,
  ) {
    this.search = new CovarianceSearch(
      (structure) => Likelihood.of(sample, structure, criterion),
      rough && { points: rough.search.found, areSearched: true },
    );
  }

  /** A variance of zero is a result; a search that does not settle is a NoSolutionError. */
  *fit<Parameters>(structure: Structure<Parameters>): Steps<MixedFit<Parameters>> {
    const search = yield* this.search.minimum(structure);
    const { point, value } = search;
    if (value === Infinity)
      throw new NoSolutionError("The model fits outcome exactly, so there is no variance to estimate.", {
        input: "outcome",
      });
    if (!isSettled(search, structure)) {
      throw new NoSolutionError(
        "The fit did not converge: these data cannot separate the model's variances. Try a simpler model, or check outcome for repeated values.",
      );
    }
    const likelihood = search.objective as Likelihood<Parameters>;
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
