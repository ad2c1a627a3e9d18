export type Numbers = ArrayLike<number>;

export function sum(values: Numbers): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: Numbers): number {
  return sum(values) / values.length;
}

/** total += weight × vector */
export function addScaled(total: Float64Array, vector: Numbers, weight: number): Float64Array {
  for (let i = 0; i < total.length; i++) total[i] += weight * vector[i];
  return total;
}

export function dot(a: Numbers, b: Numbers): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** Smallest and largest; Math.min(...values) overflows the stack on long data. */
export function extent(values: Numbers): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

export function tabulate<T>(length: number, entry: (index: number) => T): T[] {
  const values: T[] = [];
  for (let i = 0; i < length; i++) values.push(entry(i));
  return values;
}

export function repeated<T>(length: number, value: T): T[] {
  return new Array<T>(length).fill(value);
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** The quantile of sorted values, interpolated as Excel's PERCENTILE.INC does. */
export function quantile(sorted: Numbers, probability: number): number {
  const position = probability * (sorted.length - 1);
  const below = Math.floor(position);
  return sorted[below] + (position - below) * (sorted[Math.ceil(position)] - sorted[below]);
}

/** The indices that hold each code 0 … count − 1, in their original order. */
export function indicesByCode(codes: Numbers, count: number): number[][] {
  const members = tabulate(count, (): number[] => []);
  for (let i = 0; i < codes.length; i++) members[codes[i]].push(i);
  return members;
}

/** The entry for a key, made on first use. */
export function remembered<Key, Value>(
  store: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  make: () => Value,
): Value {
  let value = store.get(key);
  if (value === undefined) store.set(key, (value = make()));
  return value;
}

/** How many of the sorted values are below `value`. */
export function countBelow(sorted: Numbers, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

const SLAB_LENGTH = 4096;
let slab = new ArrayBuffer(0);
let slabUsed = SLAB_LENGTH;

/**
 * A new array of zeros. Engines give each typed array of more than eight numbers memory of its own, which costs more
 * than inverting a small matrix, so these are cut from shared slabs. Posting one to a worker would copy its slab.
 */
export function zeros(length: number): Float64Array {
  if (length <= 8 || length > SLAB_LENGTH / 4) return new Float64Array(length);
  if (slabUsed + length > SLAB_LENGTH) [slab, slabUsed] = [new ArrayBuffer(8 * SLAB_LENGTH), 0];
  slabUsed += length;
  return new Float64Array(slab, 8 * (slabUsed - length), length);
}

/** Like `tabulate`, into an array from `zeros`. */
export function vectorOf(length: number, entry: (index: number) => number): Float64Array {
  const vector = zeros(length);
  for (let i = 0; i < length; i++) vector[i] = entry(i);
  return vector;
}
