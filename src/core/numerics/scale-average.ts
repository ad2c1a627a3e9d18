import jStat from "jstat";
import { tabulate } from "./arrays";
import { spectrumOf, symmetric } from "./flat-matrix";

const ORDER = 14;
let legendre: { x: number; weight: number }[] | undefined;

/** Gauss-Legendre nodes on 0 to 1, from the eigenvectors of the polynomials' recurrence (Golub and Welsch). */
function legendreNodes(): { x: number; weight: number }[] {
  const { values, vectors } = spectrumOf(
    symmetric(ORDER, (j, k) => (j === k + 1 ? j / Math.sqrt(4 * j * j - 1) : 0)),
    ORDER,
  );
  return tabulate(ORDER, (i) => ({ x: (values[i] + 1) / 2, weight: vectors.get(0, i) ** 2 }));
}

/** log(2kᵏe⁻ᵏ / Γ(k)); by Stirling's series where its terms would cancel. */
function logConstant(k: number): number {
  if (k < 20) return Math.LN2 + k * Math.log(k) - k - jStat.gammaln(k);
  return Math.LN2 + Math.log(k / (2 * Math.PI)) / 2 - 1 / (12 * k) + 1 / (360 * k ** 3) - 1 / (1260 * k ** 5);
}

/**
 * The mean of f(U) over U = √(χ²/df), the ratio of an estimated standard error to the true one, to about nine decimals.
 * f is smooth up to `upTo` and 0 beyond it, and changes over lengths of 1/`steepness`.
 */
export function averageOverScale(
  f: (u: number) => number,
  df: number,
  steepness: number,
  upTo: number = Infinity,
): number {
  if (df > 1e11) return upTo > 1 ? f(1) : 0;
  const k = df / 2;
  const reach = 6.8 / Math.sqrt(2 * df);
  const [from, to] = [Math.max(0, 1 - reach), Math.min(upTo, 1 + reach * (1 + 0.3 / Math.sqrt(df)))];
  if (!(to > from)) return 0;
  const panels = Math.min(400, Math.ceil(((to - from) * Math.hypot(Math.sqrt(2 * df), steepness)) / 6));
  const [width, constant] = [(to - from) / panels, logConstant(k)];
  const nodes = (legendre ??= legendreNodes());
  let total = 0;
  for (let panel = 0; panel < panels; panel++) {
    // At 0 the density is a fractional power, which squaring the variable smooths.
    const squared = panel === 0 && from === 0 && !Number.isInteger(df);
    for (let node = 0; node < ORDER; node++) {
      const { x, weight } = nodes[node];
      const u = from + width * (panel + (squared ? x * x : x));
      total +=
        weight * (squared ? 2 * x : 1) * Math.exp(constant + (df - 1) * Math.log(u) - k * (u - 1) * (u + 1)) * f(u);
    }
  }
  return total * width;
}
