import { addScaled } from "../../../numerics/arrays";
import type { Flat } from "../../../numerics/flat-matrix";
import type { Occasions } from "../data";
import { type Structure, VARIANCE } from "../structure";

/** out = Σ weight × shape */
function weightedSum({ shapes = [] }: Occasions, weights: number[], out: Flat): Flat {
  return shapes.reduce((total, shape, c) => addScaled(total, shape, weights[c]), out.fill(0));
}

/** Independent random effects, one for each shape. Each ratio is searched as log(1 + size × ratio). */
export function coefficientsStructure(sizes: number[]): Structure<number[]> {
  const count = sizes.length;
  return {
    name: "coefficients",
    bounds: sizes.map(() => VARIANCE),
    starts: [[0.4, 2, 5].map((level) => sizes.map(() => level))],
    parameters: (point) => point.map((x, c) => Math.expm1(x) / sizes[c]),
    covariance(ratios, occasions, out) {
      const rows = Math.sqrt(weightedSum(occasions, ratios, out).length);
      for (let j = 0; j < rows; j++) out[j * rows + j]++;
    },
    slopes: (ratios, occasions, room) =>
      ratios.map((ratio, c) =>
        weightedSum(
          occasions,
          sizes.map((size, other) => (other === c ? ratio + 1 / size : 0)),
          room(c),
        ),
      ),
    addBends: (_ratios, _occasions, _weight, traces, hessian) =>
      traces.forEach((trace, c) => (hessian[c * count + c] += trace)),
  };
}
