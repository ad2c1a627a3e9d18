// The sandwiches of mixed/sandwich.ts for a cohort's clusters, from what W and X do to vectors.
import { leftOut } from "../../../analyses/mixed/leverage";
import type { SandwichSums } from "../../../analyses/mixed/sandwich";
import type { ClusterRatios } from "../../../analyses/mixed/structures/cluster";
import { addScaled, dot, vectorOf, zeros } from "../../../numerics/arrays";
import type { Cholesky } from "../../../numerics/cholesky";
import { type Flat, symmetric } from "../../../numerics/flat-matrix";
import { InverseRoot } from "../../../numerics/inverse-root";
import { type Meter, reported } from "../../../progress";
import type { Steps } from "../../../steps";
import type { CohortCluster } from "./cohort-cluster";

type Vector = Float64Array;

/** A basis of the same span that is orthonormal under a metric, and the metric times each. The vectors are changed. */
function* orthonormal(
  vectors: Vector[],
  metric: (vector: Vector) => Vector,
): Steps<[basis: Vector[], images: Vector[]]> {
  const [basis, images]: Vector[][] = [[], []];
  for (const own of vectors) {
    basis.forEach((earlier, k) => addScaled(own, earlier, -dot(images[k], own)));
    const image = metric(own);
    const norm = Math.sqrt(dot(own, image));
    basis.push(own.map((value) => value / norm));
    images.push(image.map((value) => value / norm));
    yield;
  }
  return [basis, images];
}

/** The information of all other clusters, in columns that make the whole trial's the identity. */
function* othersInformation(
  cluster: CohortCluster,
  ratios: ClusterRatios,
  information: Cholesky,
  meter: Meter,
): Steps<Flat> {
  const { size } = information;
  const products = zeros((size + 1) ** 2);
  yield* cluster.weigh(ratios, products, meter);
  const own = symmetric(size, (a, b) => products[a * (size + 1) + b]);
  information.whitenEach(own, size, own);
  if (meter.isDue(size ** 3 / 2)) yield meter.share;
  const turned = vectorOf(own.length, (i) => own[(i % size) * size + Math.floor(i / size)]);
  information.whitenEach(turned, size, turned);
  if (meter.isDue(size ** 3 / 2)) yield meter.share;
  return symmetric(size, (a, b) => Number(a === b) - turned[a * size + b]);
}

/** Adds a cluster whose outcome holds its residuals. `direction` is the contrast, whitened by `information`. */
export function* addCohortCluster(
  sums: SandwichSums,
  cluster: CohortCluster,
  ratios: ClusterRatios,
  information: Cholesky,
  direction: Vector,
  meter: Meter,
): Steps<void> {
  const { multiply, solve } = yield* cluster.covariance(ratios, meter);
  const fitted = (whitened: Vector): Vector => cluster.fitted(information.backSubstitute(whitened.slice()));
  const others = yield* othersInformation(cluster, ratios, information, meter);
  const { solution, sole, lost } = yield* leftOut(others, direction);
  sums.noteLost(lost);

  // U = W − XMX′ is singular along W⁻¹X times each sole direction. Those leave the target, and U gains a part along each.
  const nulls: Vector[] = [];
  for (const vector of sole) {
    nulls.push(solve(fitted(vector)));
    yield;
  }
  const [basis, images] = yield* orthonormal(nulls, solve);
  const target = fitted(direction);
  const plain = solve(target);
  basis.forEach((vector, k) => addScaled(target, vector, -dot(images[k], target)));
  const residualCovariance = (vector: Vector): Vector => {
    meter.isDue(cluster.work.step);
    const product = addScaled(multiply(vector), cluster.fitted(information.solve(cluster.scores(vector))), -1);
    for (const image of images) addScaled(product, image, dot(image, vector));
    return product;
  };
  const unbiased = yield* reported(
    new InverseRoot(target.length).applyInSteps(multiply, residualCovariance, target),
    () => meter.share,
  );

  [plain, unbiased, solve(fitted(solution))].forEach((weights, kind) =>
    sums.add(
      kind,
      [dot(weights, cluster.outcome)],
      dot(weights, multiply(weights)),
      information.whiten(cluster.scores(weights)),
    ),
  );
}
