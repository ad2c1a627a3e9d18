// Shuffling sequences is valid only if a cluster's periods with data would be the same under any sequence.
import { InputError } from "../errors";
import { remembered, sum, tabulate } from "../numerics/arrays";
import { RandomStream } from "../numerics/random";
import type { TrialSummary } from "./summaries";

const SHUFFLES = 1000;

/** Places a cluster's period: by its sequence and date, or by the time since its switch. */
type Placing = (sequence: number[], period: number) => string | number;

const sinceSwitch: Placing = (sequence, period) => {
  const at = sequence.findIndex((share) => share !== sequence[0]);
  return at < 0 ? `${sequence[0]} ${period}` : period - at;
};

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

/** Whether the gaps follow the placing: without exception, or more closely than in any of a thousand shuffles. */
function follow(missing: boolean[][], places: (string | number)[][]): boolean {
  const observed = tally(missing, places);
  if (
    observed.every(({ there, lacking }) => lacking === 0 || lacking === there) &&
    observed.some(({ lacking }) => lacking > 1)
  )
    return true;
  const concentration = (counts: typeof observed): number =>
    sum(counts.map(({ there, lacking }) => lacking ** 2 / there));
  const bar = concentration(observed) * (1 - 1e-9);
  const random = new RandomStream(1, 0);
  for (let shuffle = 0; shuffle < SHUFFLES; shuffle++)
    if (concentration(tally(random.shuffle([...missing]), places)) >= bar) return false;
  return true;
}

export function checkGapsIgnoreSequence({ clusters, periods }: TrialSummary, sequences: number[][]): void {
  const missing = clusters.map((cluster) => tabulate(periods, (period) => !cluster.periods.includes(period)));
  if (missing.filter((own) => own.includes(true)).length < 2) return;
  const bySequence: Placing = (sequence, period) => `${sequence.join()} ${period}`;
  const placed = (placing: Placing): (string | number)[][] =>
    sequences.map((sequence) => tabulate(periods, (period) => placing(sequence, period)));
  if (!follow(missing, placed(sinceSwitch)) && !follow(missing, placed(bySequence))) return;
  throw new InputError(
    "The periods in which a cluster has data depend on its sequence, as in a staircase or around a transition period, so no permutation of sequences is a valid test. Use SWFIT's CR3 row.",
  );
}
