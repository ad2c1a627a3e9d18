import { remembered, repeated, tabulate, zeros } from "../numerics/arrays";
import type { Flat } from "../numerics/flat-matrix";
import type { RandomStream } from "../numerics/random";
import { allocator } from "../simulation/allocation";
import { type Margin, binaryMargin, latentFactor } from "../simulation/copula";
import { groupsOf } from "../solve";
import type { Steps } from "../steps";
import { designColumns, designRows, effectContrast, modelledExposure } from "./design-columns";
import { exposureMoments, fixedGroupShare } from "./plan/exposure-moments";
import type { Exposure, LongitudinalStudy, MeanDesign } from "./study";

export interface Person {
  exposure: number[];
  entry: number;
  prior: number;
  /** Which treated arm they are in if exposed, from 0. */
  arm: number;
  /** This one object stands for everyone like them, in every draw. */
  isShared?: boolean;
}

/** Whether everyone in an arm has the same X. */
export function hasAlikeGroups(exposure: Exposure): boolean {
  return (
    exposure.kind === "assumed" && !exposure.entrySd && !exposure.priorSd && fixedGroupShare(exposure) !== undefined
  );
}

/** Pilot rows are resampled; fixed groups are allocated; any other exposure is a dichotomised normal. */
export function* peopleDraw(
  { exposure, times }: LongitudinalStudy,
  n: number,
  arms: number = 2,
): Steps<(random: RandomStream) => Person[]> {
  if (exposure.kind === "pilot") {
    const rows = allocator(
      exposure.people.map(([first]) => (first === 1 ? arms - 1 : 1)),
      n,
      false,
    );
    let exposed = 0;
    return (random) =>
      rows(random).map((i, place) => ({
        exposure: exposure.people[i],
        entry: exposure.entry?.[i] ?? 0,
        prior: exposure.prior?.[i] ?? 0,
        arm: (exposed = (place === 0 ? 0 : exposed) + exposure.people[i][0]) % (arms - 1),
      }));
  }
  const size = times.length;
  const person = (random: RandomStream, statuses: number[], arm: number = 0): Person => ({
    exposure: statuses,
    entry: exposure.entrySd && exposure.entrySd * random.normal(),
    prior: exposure.priorSd && exposure.priorSd * random.normal(),
    arm,
  });
  const share = fixedGroupShare(exposure);
  if (share !== undefined) {
    const shares = groupsOf(share, arms).map((group) => group.share);
    const groups = allocator(shares, n, true);
    const statuses = [repeated(size, 0), repeated(size, 1)];
    const kinds = shares.map((_, group): Person => ({
      exposure: statuses[Math.min(group, 1)],
      entry: 0,
      prior: 0,
      arm: Math.max(group - 1, 0),
      isShared: true,
    }));
    if (hasAlikeGroups(exposure)) return (random) => groups(random).map((group) => kinds[group]);
    return (random) => groups(random).map((group) => person(random, kinds[group].exposure, kinds[group].arm));
  }
  const { mean: prevalence, covariance } = exposureMoments(exposure);
  const known = new Map<number, Margin>();
  const margins = prevalence.map((p) => remembered(known, p, () => binaryMargin(p)));
  const factor = yield* latentFactor(
    "rho_e",
    margins,
    (j, k) => covariance[j * size + k] / Math.sqrt(covariance[j * size + j] * covariance[k * size + k]),
  );
  const normals = zeros(size);
  return (random) =>
    tabulate(n, () => {
      factor.colour(random.fillNormal(normals));
      return person(
        random,
        margins.map((margin, j) => margin.valueAt(normals[j])),
      );
    });
}

/** A person's X at their first `visits`, with columns for each treated arm. */
export function personDesign(
  study: MeanDesign,
  person: Person,
  visits: number,
  arms: number,
  meanEntry: number = 0,
): Flat {
  const modelled = modelledExposure(study, person.exposure, person.prior);
  const exposures = tabulate(arms - 1, (arm) => (arm === person.arm ? modelled : repeated(visits, 0)));
  return designRows(
    designColumns(study, person.entry - meanEntry),
    tabulate(visits, (j) => j),
    exposures,
  );
}

/** The effect in the first treated arm. */
export function firstArmContrast(study: MeanDesign, arms: number): number[] {
  const exposed = designColumns(study, 0).filter((column) => column.exposed).length;
  return effectContrast(study).concat(repeated((arms - 2) * exposed, 0));
}

/** How many visits a person stays for. */
export function visitsDrawn(random: RandomStream, retention: number[]): number {
  const luck = random.uniform();
  let visits = retention.length;
  while (visits > 0 && !(retention[visits - 1] > luck)) visits--;
  return visits;
}
