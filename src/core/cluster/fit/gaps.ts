// Shuffling sequences is valid only if a cluster's periods with data would be the same under any sequence.
import { InputError } from "../../errors";
import { extent, remembered, sum, zeros } from "../../numerics/arrays";
import { RandomStream } from "../../numerics/random";
import { Meter, mapEach } from "../../progress";
import type { Steps } from "../../steps";
import type { History } from "../mean-model";
import type { TrialSummary } from "./summaries";

const SHUFFLES = 1000;

/** Clusters' switches are seen through their gaps, which alone explains a few per cent of where the gaps lie. */
const SHARE_EXPLAINED = 0.25;

/** Numbers distinct keys in the order in which they come. */
function numbering(): (key: string | number) => number {
  const numbers = new Map<string | number, number>();
  return (key) => remembered(numbers, key, () => numbers.size);
}

function missingPeriods({ periods: seen }: History, periods: number): number[] {
  const missing: number[] = [];
  for (let period = 0, j = 0; period < periods; period++) {
    if (seen[j] === period) j++;
    else missing.push(period);
  }
  return missing;
}

/**
 * Whether the gaps follow a placing: without exception, or closely, and more so than in any of a thousand shuffles.
 * A cluster's period has the place `offsets[cluster] + period`.
 */
function* follow(missing: number[][], offsets: number[], periods: number): Steps<boolean> {
  const there = zeros(extent(offsets)[1] + periods);
  for (const offset of offsets) for (let period = 0; period < periods; period++) there[offset + period]++;
  const lacking = zeros(there.length);
  const concentration = (gaps: number[][]): number => {
    lacking.fill(0);
    gaps.forEach((own, cluster) => own.forEach((period) => lacking[offsets[cluster] + period]++));
    return lacking.reduce((total, count, place) => total + (count && count ** 2 / there[place]), 0);
  };
  const [actual, all] = [concentration(missing), sum(lacking)];
  if (lacking.every((count, place) => count === 0 || count === there[place]) && lacking.some((count) => count > 1))
    return true;
  const [random, meter] = [new RandomStream(1, 0), new Meter()];
  let byChance = 0;
  for (let shuffle = 1; shuffle <= SHUFFLES; shuffle++) {
    if (meter.isDue(10 * (all + there.length + missing.length))) yield;
    const own = concentration(random.shuffle([...missing]));
    byChance += (own - byChance) / shuffle;
    const explained = (actual - byChance) / (all - byChance);
    if (own >= actual * (1 - 1e-9) || (shuffle > 20 && explained < SHARE_EXPLAINED)) return false;
  }
  return true;
}

export function* checkGapsIgnoreSequence({ clusters, periods }: TrialSummary, sequences: number[][]): Steps<void> {
  const missing = yield* mapEach(clusters, (cluster) => missingPeriods(cluster, periods));
  if (missing.filter((own) => own.length > 0).length < 2) return;
  const [ofLevel, ofSequence] = [numbering(), numbering()];
  // By the time since a cluster was first seen to have switched; with no switch, by its treatment and the date.
  const bySwitch = clusters.map(({ periods: seen, treatment }) => {
    const at = treatment.findIndex((share) => share !== treatment[0]);
    return at < 0 ? (2 + ofLevel(treatment[0])) * periods : periods - seen[at];
  });
  const bySequence = yield* mapEach(sequences, (sequence) => ofSequence(sequence.join()) * periods, periods / 10);
  if (!(yield* follow(missing, bySwitch, periods)) && !(yield* follow(missing, bySequence, periods))) return;
  throw new InputError(
    "The periods in which a cluster has data depend on its sequence, as in a staircase or around a transition period, so no permutation of sequences is a valid test. Use SWFIT's CR3 row.",
    { input: "period" },
  );
}
