import { tabulate, zeros } from "../../numerics/arrays";
import { type Flat, symmetric } from "../../numerics/flat-matrix";
import { Meter } from "../../progress";
import type { Steps } from "../../steps";

export interface PilotMoments {
  mean: number[];
  covariance: Flat;
  /** Whether nobody's exposure ever changes. */
  isFixed: boolean;
}

/** A plan asks many times, and a large pilot takes a while. */
const known = new WeakMap<number[][], PilotMoments>();

/** How many bits are set in both of two runs of words. */
function bitsInBoth(bits: Int32Array, one: number, other: number, words: number): number {
  let count = 0;
  for (let w = 0; w < words; w++) {
    let x = bits[one + w] & bits[other + w];
    x = (x - ((x >>> 1) & 0x55555555)) | 0;
    x = (x & 0x33333333) + ((x >>> 2) & 0x33333333);
    count += Math.imul((x + (x >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}

/**
 * Of exposures that are 0 or 1, with divisor n, so that the information equals its average over these people. Each
 * visit's are packed 32 to a word, so that a sum of products is a count of bits.
 */
export function* sampleMoments(people: number[][]): Steps<PilotMoments> {
  if (known.has(people)) return known.get(people) as PilotMoments;
  const [count, size] = [people.length, people[0].length];
  const words = Math.ceil(count / 32);
  const [bits, both] = [new Int32Array(size * words), zeros(size * size)];
  const meter = new Meter(size * (3 * count + size * words));
  for (let i = 0; i < count; i++) {
    const person = people[i];
    for (let j = 0; j < size; j++) bits[j * words + (i >> 5)] |= person[j] << (i & 31);
    if (meter.isDue(3 * size)) yield meter.share;
  }
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++) both[j * size + k] = bitsInBoth(bits, j * words, k * words, words);
    if (meter.isDue(2 * (j + 1) * words)) yield meter.share;
  }
  const mean = tabulate(size, (j) => both[j * size + j] / count);
  const moments = {
    mean,
    covariance: symmetric(size, (j, k) => both[j * size + k] / count - mean[j] * mean[k]),
    isFixed: mean.every((share, j) => share === mean[0] && both[j * size] === both[0]),
  };
  known.set(people, moments);
  return moments;
}
