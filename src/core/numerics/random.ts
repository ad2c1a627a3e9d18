import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";

/** MurmurHash3's finaliser: one to one, and every input bit moves every output bit. */
function scramble(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/** Up to this many events are drawn one by one. */
const FEW_DRAWS = 16;

/** The random numbers of one run. They depend on the seed and the run alone, so any thread can draw them. */
export class RandomStream {
  private readonly generator: { next(): number };
  private spareNormal: number = NaN;

  constructor(
    private readonly seed: number,
    private readonly run: number,
  ) {
    const state = [1, 2, 3, 4].map((word) =>
      scramble(scramble(seed + Math.imul(word, 0x9e3779b9)) + scramble(4 * run + word)),
    );
    this.generator = xoroshiro128plusFromState(state);
  }

  /** The same numbers, from the beginning. */
  again(): RandomStream {
    return new RandomStream(this.seed, this.run);
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return ((this.generator.next() >>> 0) + 0.5) / 2 ** 32;
  }

  /** Marsaglia's polar method. */
  normal(): number {
    const spare = this.spareNormal;
    if (!Number.isNaN(spare)) {
      this.spareNormal = NaN;
      return spare;
    }
    for (;;) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const radius = u * u + v * v;
      if (radius >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(radius)) / radius);
      this.spareNormal = v * scale;
      return u * scale;
    }
  }

  fillNormal(out: Float64Array, from: number = 0, to: number = out.length): Float64Array {
    let i = from;
    if (i < to && !Number.isNaN(this.spareNormal)) out[i++] = this.normal();
    // As `normal`, but a pair at a time.
    while (i + 1 < to) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const radius = u * u + v * v;
      if (radius >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(radius)) / radius);
      out[i++] = u * scale;
      out[i++] = v * scale;
    }
    if (i < to) out[i] = this.normal();
    return out;
  }

  /** Marsaglia and Tsang (2000), whose cost does not grow with df. */
  chiSquare(df: number): number {
    if (df <= 0) return 0;
    if (df < 2) return this.chiSquare(df + 2) * this.uniform() ** (2 / df);
    const d = df / 2 - 1 / 3;
    for (;;) {
      const z = this.normal();
      const cube = (1 + z / Math.sqrt(9 * d)) ** 3;
      if (cube > 0 && Math.log(this.uniform()) < (z * z) / 2 + d * (1 - cube + Math.log(cube))) return 2 * d * cube;
    }
  }

  gamma(shape: number): number {
    return this.chiSquare(2 * shape) / 2;
  }

  /** The middle of n uniforms is a beta variate, and settles half of them at once (Devroye 1986, chapter 10). */
  binomial(trials: number, probability: number): number {
    let [count, n, p] = [0, trials, probability];
    while (n > FEW_DRAWS) {
      const rank = Math.floor((n + 1) / 2);
      const below = this.gamma(rank);
      const middle = below / (below + this.gamma(n + 1 - rank));
      if (middle > p) [n, p] = [rank - 1, p / middle];
      else [count, n, p] = [count + rank, n - rank, (p - middle) / (1 - middle)];
    }
    for (let i = 0; i < n; i++) if (this.uniform() < p) count++;
    return count;
  }

  /** The time of a distant event is a gamma variate, and skips all before it. */
  poisson(mean: number): number {
    let [count, left] = [0, mean];
    while (left > FEW_DRAWS) {
      const events = Math.floor(0.875 * left);
      const time = this.gamma(events);
      if (time > left) return count + this.binomial(events - 1, left / time);
      [count, left] = [count + events, left - time];
    }
    while ((left += Math.log(this.uniform())) > 0) count++;
    return count;
  }

  shuffle<T>(items: T[]): T[] {
    for (let i = items.length - 1; i > 0; i--) {
      const other = Math.floor(this.uniform() * (i + 1));
      [items[i], items[other]] = [items[other], items[i]];
    }
    return items;
  }
}
