// A faster form of mixed/sandwich.ts for a cohort's clusters. It only multiplies vectors by W and X, and forms neither.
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
  for (const vector of vectors) {
    basis.forEach((earlier, k) => addScaled(vector, earlier, -dot(images[k], vector)));
    const image = metric(vector);
    const norm = Math.sqrt(dot(vector, image));
    basis.push(vector.map((value) => value / norm));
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
  const ownInformation = symmetric(size, (a, b) => products[a * (size + 1) + b]);
  information.whitenEach(ownInformation, size, ownInformation);
  if (meter.isDue(size ** 3 / 2)) yield meter.share;
  const transposed = vectorOf(ownInformation.length, (i) => ownInformation[(i % size) * size + Math.floor(i / size)]);
  information.whitenEach(transposed, size, transposed);
  if (meter.isDue(size ** 3 / 2)) yield meter.share;
  return symmetric(size, (a, b) => Number(a === b) - transposed[a * size + b]);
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

  // Where this cluster alone determines a combination of coefficients, U = W − XMX′ is singular. Its null vectors are
  // projected out of the target and added to U, which makes U invertible without changing the weights.
  const nullVectors: Vector[] = [];
  for (const vector of sole) {
    nullVectors.push(solve(fitted(vector)));
    yield;
  }
  const [basis, images] = yield* orthonormal(nullVectors, solve);
  const target = fitted(direction);
  const cr0Weights = solve(target);
  basis.forEach((vector, k) => addScaled(target, vector, -dot(images[k], target)));
  const residualCovariance = (vector: Vector): Vector => {
    meter.isDue(cluster.work.step);
    const product = addScaled(multiply(vector), cluster.fitted(information.solve(cluster.scores(vector))), -1);
    for (const image of images) addScaled(product, image, dot(image, vector));
    return product;
  };
  const cr2Weights = yield* reported(
    new InverseRoot(target.length).applyInSteps(multiply, residualCovariance, target),
    () => meter.share,
  );

  [cr0Weights, cr2Weights, solve(fitted(solution))].forEach((weights, kind) =>
    sums.add(
      kind,
      [dot(weights, cluster.outcome)],
      dot(weights, multiply(weights)),
      information.whiten(cluster.scores(weights)),
    ),
  );
}
