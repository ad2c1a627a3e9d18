import type { Flat } from "../../../numerics/flat-matrix";
import type { Occasions } from "../data";
import { type Structure, VARIANCE } from "../structure";

/** out = Σ weight × ll′ over the columns l of the loadings. */
function outerSum({ loadings }: Occasions, weights: number[], out: Flat): Flat {
  const [count, values] = [weights.length, loadings as Flat];
  const rows = values.length / count;
  for (let j = 0; j < rows; j++) {
    for (let k = 0; k < rows; k++) {
      let total = 0;
      for (let c = 0; c < count; c++) total += weights[c] * values[j * count + c] * values[k * count + c];
      out[j * rows + k] = total;
    }
  }
  return out;
}

/** Independent random coefficients, one for each column of the loadings. Each ratio is searched as log(1 + size × ratio). */
export function coefficientsStructure(sizes: number[]): Structure<number[]> {
  const count = sizes.length;
  return {
    name: "coefficients",
    bounds: sizes.map(() => VARIANCE),
    starts: [[0.4, 2, 5].map((level) => sizes.map(() => level))],
    parameters: (point) => point.map((x, c) => Math.expm1(x) / sizes[c]),
    covariance(ratios, occasions, out) {
      const rows = Math.sqrt(outerSum(occasions, ratios, out).length);
      for (let j = 0; j < rows; j++) out[j * rows + j]++;
    },
    slopes: (ratios, occasions, room) =>
      ratios.map((ratio, c) =>
        outerSum(
          occasions,
          sizes.map((size, other) => (other === c ? ratio + 1 / size : 0)),
          room(c),
        ),
      ),
    addBends: (_ratios, _occasions, _weight, traces, hessian) =>
      traces.forEach((trace, c) => (hessian[c * count + c] += trace)),
  };
}
