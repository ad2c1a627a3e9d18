import { tabulate } from "./arrays";
import { normalDensity } from "./normal";

export interface Node {
  z: number;
  weight: number;
}

const REACH = 7.5;
const FINEST_STEP = 0.004;

/**
 * Nodes for the mean of f(Z), Z standard normal, to about nine digits. The trapezoid rule converges geometrically
 * at a rate set by the distance from the real line to the nearest pole of f; Gauss-Hermite stalls when one is near.
 * If f grows like exp(growth·|z|), the mass lies that much further out.
 */
export function normalNodes(poleDistance: number, growth: number = 0): Node[] {
  const step = Math.max(FINEST_STEP, Math.min(0.7, 0.22 * poleDistance));
  const half = Math.ceil((REACH + growth) / step);
  return tabulate(2 * half + 1, (i) => ({ z: (i - half) * step, weight: step * normalDensity((i - half) * step) }));
}

const TANH_SINH_STEP = 1 / 8;
const TANH_SINH = tabulate(49, (i) => {
  const inner = (Math.PI / 2) * Math.sinh((i - 24) * TANH_SINH_STEP);
  return { place: 1 + Math.tanh(inner), stretch: Math.cosh((i - 24) * TANH_SINH_STEP), squeeze: Math.cosh(inner) ** 2 };
});

/** ∫ f from 0 to `upper`, by the tanh-sinh rule, which is unharmed by steep ends. */
export function integrate(f: (x: number) => number, upper: number): number {
  let total = 0;
  for (const { place, stretch, squeeze } of TANH_SINH) total += (f((upper * place) / 2) * stretch) / squeeze;
  return (total * TANH_SINH_STEP * upper * Math.PI) / 4;
}

/** Nodes for the mean of f(G), G gamma with mean 1 and this coefficient of variation: the trapezoid rule in log G. */
export function gammaNodes(cv: number): Node[] {
  const [shape, step] = [cv ** -2, Math.min(0.5, 0.7 * cv)];
  const nodes: Node[] = [];
  let total = 0;
  for (const direction of [1, -1]) {
    for (let x = direction > 0 ? 0 : -step; ; x += direction * step) {
      const weight = Math.exp(shape * (x - Math.expm1(x)));
      if (weight < 1e-10) break;
      total += weight;
      // The f that we average vanish with G, so nodes near 0 count only in the total.
      if (x > -18) nodes.push({ z: Math.exp(x), weight });
    }
  }
  return nodes.map(({ z, weight }) => ({ z, weight: weight / total }));
}

/** Gauss and Hermite's three-point rule for a standard normal. */
export const THREE_POINTS: Node[] = [
  { z: -Math.sqrt(3), weight: 1 / 6 },
  { z: 0, weight: 2 / 3 },
  { z: Math.sqrt(3), weight: 1 / 6 },
];
