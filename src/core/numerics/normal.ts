import jStat from "jstat";

export function normalDensity(z: number): number {
  return Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);
}

/** jstat takes the tail as 1 − erf, which loses every digit by z = −8; Laplace's continued fraction keeps them. */
export function normalCdf(z: number): number {
  const distance = Math.abs(z);
  if (distance < 3.5) return jStat.normal.cdf(z, 0, 1);
  if (distance > 39 || z > 8.5) return z < 0 ? 0 : 1;
  let fraction = distance;
  for (let k = 8 + Math.floor(400 / (z * z)); k > 0; k--) fraction = distance + k / fraction;
  const tail = normalDensity(z) / fraction;
  return z < 0 ? tail : 1 - tail;
}

export function normalQuantile(p: number): number {
  if (!(p >= 0 && p <= 1)) throw new RangeError(`${p} is not a probability`);
  if (p > 0.5) return -normalQuantile(1 - p);
  if (p > 1e-4) return jStat.normal.inv(p, 0, 1);
  if (p === 0) return -Infinity;
  // Newton's method on the log of the tail, which is concave, so it cannot overshoot from outside.
  let z = Math.max(-38, -Math.sqrt(-2 * Math.log(p)));
  for (let iteration = 0; iteration < 8; iteration++) {
    const tail = normalCdf(z);
    z -= (Math.log(tail / p) * tail) / normalDensity(z);
  }
  return z;
}
