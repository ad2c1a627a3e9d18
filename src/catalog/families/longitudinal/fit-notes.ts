import { lineMisfits } from "../../../core/longitudinal/fit/curvature";
import type { CovarianceFit } from "../../../core/longitudinal/fit/fit";
import type { FittedMean } from "../../../core/longitudinal/fit/mean-model";
import { type ResponseCovariance, isByVisit } from "../../../core/longitudinal/study";
import { entryIsStaggered } from "../../../core/longitudinal/fit/visits";
import { noteOn } from "../../../core/remarks";
import type { Steps } from "../../../core/steps";
import { onBound } from "../../fits/estimates";
import type { Notes } from "../../results";
import { shown } from "../../../core/words";

export function boundNotes(response: ResponseCovariance): Notes {
  if (response.kind === "matrix") return [];
  return [
    response.correlation === 0 && onBound("rho", 0),
    response.kind === "DEX" &&
      response.correlation > 0 &&
      [0, 2].includes(response.damping) &&
      onBound("theta", response.damping),
    response.kind === "RS" && response.slopeVariance === 0 && onBound("slope_var", 0),
    response.kind === "RS" &&
      Math.abs(response.slopeCorrelation) > 1 - 1e-6 &&
      onBound("slope_corr", Math.sign(response.slopeCorrelation)),
  ];
}

export function* meanNotes({ model, arms, visits }: FittedMean, { fit, kind }: CovarianceFit): Steps<Notes> {
  const { shared, people, time, scales } = visits;
  const staggered =
    kind === "RS" &&
    entryIsStaggered(visits) &&
    noteOn(
      "time",
      "People start at different times, and RS counts time from one origin for all; if it should count from each baseline, give time since then.",
    );
  if (isByVisit(model)) {
    const last = (shared as number[]).at(-1) as number;
    const seen = people.filter((rows) => time[rows[rows.length - 1]] === last).length;
    return [
      seen < people.length / 5 &&
        noteOn("time", `Only ${seen} of ${people.length} people have the last visit, at time ${shown(last)}.`),
    ];
  }
  const misfit = "A straight line in time plainly misfits the mean, which distorts the variances.";
  const note =
    arms.length > 0
      ? noteOn("model", misfit, "Try model final or average, which have a mean at each visit.")
      : noteOn("mean", misfit, "Set mean to visit.");
  return [(yield* lineMisfits(fit, scales)) && note, staggered];
}
