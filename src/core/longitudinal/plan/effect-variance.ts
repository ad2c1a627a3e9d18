import { InputError } from "../../errors";
import { mean, remembered, repeated, sum, zeros } from "../../numerics/arrays";
import type { Flat } from "../../numerics/flat-matrix";
import { type Node, normalNodes } from "../../numerics/quadrature";
import { Meter } from "../../progress";
import type { Steps } from "../../steps";
import {
  type AssumedExposure,
  type LongitudinalStudy,
  type PilotExposure,
  entryChangesWeights,
  groupDesign,
  groupInput,
  isByVisit,
  retentionOf,
} from "../study";
import { clusteredPrecision } from "./clusters";
import { exposureMoments, fixedGroupShare } from "./exposure-moments";
import { ExpectedInformation, type Stratum, precision } from "./information";

function entryNodes(study: LongitudinalStudy, entrySd: number): Node[] {
  const { response, times } = study;
  if (entrySd === 0) return [{ z: 0, weight: 1 }];
  // With W fixed the information is quadratic in the entry time, so two points are exact.
  if (response.kind !== "RS" || !entryChangesWeights(study)) return [-1, 1].map((z) => ({ z, weight: 0.5 }));
  // W has poles where det Σ, a quadratic in the entry time, vanishes; this bounds their distance from below.
  const { variance, correlation, slopeVariance, slopeCorrelation } = response;
  const floor = variance * ((1 - correlation) / times.length + correlation * (1 - slopeCorrelation ** 2));
  return normalNodes(Math.sqrt(floor / slopeVariance) / entrySd);
}

function assumedStrata(study: LongitudinalStudy, exposure: AssumedExposure): Stratum[] {
  const moments = exposureMoments(exposure);
  const size = study.times.length;
  const groups = groupInput(study)
    ? [0, 1].map((status) => ({
        share: status ? moments.mean[0] : 1 - moments.mean[0],
        retention: retentionOf(study, status),
        exposure: { mean: repeated(size, status), covariance: zeros(size * size) },
      }))
    : [{ share: 1, retention: study.retention, exposure: moments }];
  return entryNodes(study, exposure.entrySd).flatMap(({ z, weight }) =>
    groups.map((group) => ({
      share: group.share * weight,
      entry: z * exposure.entrySd,
      retention: group.retention,
      exposure: group.exposure,
      priorMean: 0,
      priorVariance: exposure.priorSd ** 2,
    })),
  );
}

function pilotStrata(study: LongitudinalStudy, exposure: PilotExposure): Stratum[] {
  const { people, entry, prior } = exposure;
  const everyone = { share: 1, entry: 0, retention: study.retention, priorMean: 0, priorVariance: 0 };
  if (!entry && !prior && !groupInput(study)) return [{ ...everyone, exposure: exposureMoments(exposure) }];
  const known = zeros(study.times.length ** 2);
  const meanPrior = prior ? mean(prior) : 0;
  return people.map((person, i) => ({
    share: 1 / people.length,
    entry: entry?.[i] ?? 0,
    retention: retentionOf(study, person[0]),
    exposure: { mean: person, covariance: known },
    priorMean: (prior?.[i] ?? 0) - meanPrior,
    priorVariance: 0,
  }));
}

function whyNotEstimable({ model, exposure, retention, retentionExposed }: LongitudinalStudy): string {
  const source = exposure.kind === "pilot" ? "in pilot" : "with this pe and rho_e";
  const needed = isByVisit(model) ? retention.length - 1 : model === "level" ? 0 : 1;
  if (retention[needed] === 0 || retentionExposed?.[needed] === 0)
    return "retention leaves nobody at the visits that it needs";
  if (model === "level-within" && fixedGroupShare(exposure) !== undefined) {
    return `${source} nobody's exposure changes. Use the model "level", or an exposure that varies`;
  }
  return `${source} exposure does not vary enough to be told apart from time. Add visits or change the model`;
}

/** σ̃²: the variance of the estimated effect, times the number enrolled. */
export function* effectVariance(study: LongitudinalStudy): Steps<number> {
  const { exposure } = study;
  const grouped = groupInput(study);
  if (grouped && fixedGroupShare(exposure) === undefined)
    throw new InputError(`${grouped} needs two fixed groups: rho_e of 1 and one pe.`, { input: "rho_e" });
  const strata = exposure.kind === "pilot" ? pilotStrata(study, exposure) : assumedStrata(study, exposure);
  const information = new ExpectedInformation(study, sum(strata.map(({ share, entry }) => share * entry)));
  const shared = new Map<number, Flat>();
  const work = 8 * study.times.length ** 2 + 2000;
  const meter = new Meter(strata.length * work);
  for (const stratum of strata) {
    const { entry, retention } = stratum;
    const status = grouped ? stratum.exposure.mean[0] : 0;
    const design = grouped ? groupDesign(study, status) : study;
    const common = (): Flat =>
      study.clusters ? clusteredPrecision(design, study.clusters, status) : precision(design, 0, retention);
    const weights =
      entry !== 0 && entryChangesWeights(study)
        ? precision(design, entry, retention)
        : remembered(shared, status, common);
    information.add(stratum, weights);
    if (meter.isDue(work)) yield meter.share;
  }
  const variance = information.effectVariance();
  if (variance === undefined)
    throw new InputError(`The ${study.model} effect cannot be estimated: ${whyNotEstimable(study)}.`);
  return variance;
}
