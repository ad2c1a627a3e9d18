// Shuffling sequences is valid only if a cluster's periods with data would be the same under any sequence.
import { InputError } from "../errors";
import { remembered, sum, tabulate } from "../numerics/arrays";
import { RandomStream } from "../numerics/random";
import type { History } from "./mean-model";
import type { TrialSummary } from "./summaries";

const SHUFFLES = 1000;

/** Clusters' switches are seen through their gaps, which alone explains a few per cent of where the gaps lie. */
const SHARE_EXPLAINED = 0.25;

/** Each period by the time since the cluster was first seen to have switched; with no switch, by its date. */
function sinceSwitch({ periods: seen, treatment }: History, periods: number): (string | number)[] {
  const at = treatment.findIndex((share) => share !== treatment[0]);
  return tabulate(periods, (period) => (at < 0 ? `${treatment[0]} ${period}` : period - seen[at]));
}

/** For each place, how many clusters were there and how many of them lack data. */
function tally(missing: boolean[][], places: (string | number)[][]): { there: number; lacking: number }[] {
  const counts = new Map<string | number, { there: number; lacking: number }>();
  missing.forEach((own, cluster) =>
    own.forEach((lacks, period) => {
      const count = remembered(counts, places[cluster][period], () => ({ there: 0, lacking: 0 }));
      count.there++;
      count.lacking += Number(lacks);
    }),
  );
  return [...counts.values()];
}

/** Whether the gaps follow the placing: without exception, or closely, and more so than in any of a thousand shuffles. */
function follow(missing: boolean[][], places: (string | number)[][]): boolean {
  const observed = tally(missing, places);
  if (
    observed.every(({ there, lacking }) => lacking === 0 || lacking === there) &&
    observed.some(({ lacking }) => lacking > 1)
  )
    return true;
  const concentration = (counts: typeof observed): number =>
    sum(counts.map(({ there, lacking }) => lacking ** 2 / there));
  const actual = concentration(observed);
  const random = new RandomStream(1, 0);
  let byChance = 0;
  for (let shuffle = 1; shuffle <= SHUFFLES; shuffle++) {
    const own = concentration(tally(random.shuffle([...missing]), places));
    byChance += (own - byChance) / shuffle;
    const explained = (actual - byChance) / (sum(observed.map(({ lacking }) => lacking)) - byChance);
    if (own >= actual * (1 - 1e-9) || (shuffle > 20 && explained < SHARE_EXPLAINED)) return false;
  }
  return true;
}

export function checkGapsIgnoreSequence({ clusters, periods }: TrialSummary, sequences: number[][]): void {
  const missing = clusters.map((cluster) => tabulate(periods, (period) => !cluster.periods.includes(period)));
  if (missing.filter((own) => own.includes(true)).length < 2) return;
  const bySwitch = clusters.map((cluster) => sinceSwitch(cluster, periods));
  const bySequence = sequences.map((sequence) => tabulate(periods, (period) => `${sequence.join()} ${period}`));
  if (!follow(missing, bySwitch) && !follow(missing, bySequence)) return;
  throw new InputError(
    "The periods in which a cluster has data depend on its sequence, as in a staircase or around a transition period, so no permutation of sequences is a valid test. Use SWFIT's CR3 row.",
  );
}
