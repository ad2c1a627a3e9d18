import { dot, zeros } from "../../../numerics/arrays";
import type { Flat } from "../../../numerics/flat-matrix";
import type { Bounds } from "../../../numerics/minimise";
import { rowProducts } from "../../../numerics/panels";
import type { Occasions } from "../data";
import { type Structure, type Submodel, VARIANCE } from "../structure";

export const WORKING_MODELS = ["exchangeable", "nested", "decay", "exchangeable-ri", "nested-ri", "decay-ri"] as const;
export type WorkingModel = (typeof WORKING_MODELS)[number];

/** Variances over the residual variance. `cluster` fades by `decay` with each period apart. */
export interface ClusterRatios {
  cluster: number;
  period: number;
  decay: number;
  treatment: number;
  person: number;
}

/** The mean number of observations in a cell, in a cluster and, in a cohort, of a person. */
export interface ClusterScales {
  cell: number;
  cluster: number;
  person?: number;
}

export interface ClusterStructure extends Structure<ClusterRatios> {
  /** The inverse of `parameters`. */
  pointOf(ratios: ClusterRatios): number[];
}

/** Levels of log(1 + size × ratio) to start from: small, moderate and large beside the sampling error. */
const START_LEVELS = [0.4, 2, 5];
/** Shares by which the correlation falls in one period, to start from: the likeliest, then each extreme. */
const START_FADES = [0.3, 0.95, 0.01];

/** The covariance of a piece's rows, from that of the random effects of its cells. */
function spread({ times, sizes, loadings }: Occasions, entry: (j: number, k: number) => number, out: Flat): Flat {
  const cells = times.length;
  const among = loadings ? zeros(cells * cells) : out;
  for (let j = 0; j < cells; j++) {
    for (let k = 0; k <= j; k++)
      among[j * cells + k] = among[k * cells + j] = entry(j, k) * (loadings ? 1 : Math.sqrt(sizes[j] * sizes[k]));
  }
  if (!loadings) return out;
  if (cells === 0) return out.fill(0);
  const rows = loadings.length / cells;
  return rowProducts(
    rowProducts(loadings, rows, among, cells, cells, zeros(loadings.length)),
    rows,
    loadings,
    rows,
    cells,
    out,
  );
}

/** The `order`th derivative of decayᵏ. */
function faded(decay: number, lag: number, order: number): number {
  let value = order === 0 ? 1 : order === 1 ? lag : lag * (lag - 1);
  if (lag > 8) return value * decay ** (lag - order);
  for (let step = order; step < lag; step++) value *= decay;
  return value;
}

/** The covariance of the random effects of cells j and k, for k up to j. */
export function sharedCovariance(
  { cluster, period, decay, treatment: varying }: ClusterRatios,
  times: number[],
  treatment: number[],
): (j: number, k: number) => number {
  const byLag: number[] = [];
  return (j, k) =>
    (decay === 1 ? cluster : (byLag[times[j] - times[k]] ??= cluster * faded(decay, times[j] - times[k], 0))) +
    (times[j] === times[k] ? period : 0) +
    varying * treatment[j] * treatment[k];
}

/**
 * Each ratio γ is searched as log(1 + size·γ): linear near zero, so a variance can land there exactly, and
 * logarithmic where the data are informative. 1 − decay is searched in the same way.
 */
export function clusterStructure(working: WorkingModel, scales: ClusterScales): ClusterStructure {
  const [nested, decays, varies] = [working.startsWith("nested"), working.startsWith("decay"), working.endsWith("-ri")];
  const names: (keyof ClusterRatios)[] = ["cluster"];
  if (nested || decays) names.push(nested ? "period" : "decay");
  if (varies) names.push("treatment");
  if (scales.person) names.push("person");
  const sizeOf = (name: keyof ClusterRatios): number =>
    name === "period" ? scales.cell : name === "person" ? (scales.person as number) : scales.cluster;
  /** The first and the second derivative of a ratio by its coordinate, which are equal. */
  const rate = (ratios: ClusterRatios, name: keyof ClusterRatios): number =>
    name === "decay" ? ratios.decay - 1 - 1 / scales.cluster : ratios[name] + 1 / sizeOf(name);

  const without = (name: keyof ClusterRatios, smaller: string): Submodel => ({
    structure: clusterStructure(smaller as WorkingModel, scales),
    embed: (point) => point.toSpliced(names.indexOf(name), 0, 0),
    project: (point) => point.toSpliced(names.indexOf(name), 1),
  });
  const submodels: Submodel[] = [];
  if (nested || decays) submodels.push(without(names[1], varies ? "exchangeable-ri" : "exchangeable"));
  if (varies) submodels.push(without("treatment", working.replace("-ri", "")));
  if (submodels.length === 0) submodels.push({ embed: () => names.map(() => 0) });

  return {
    name: working,
    bounds: names.map((name): Bounds => (name === "decay" ? [0, Math.log1p(scales.cluster)] : VARIANCE)),
    starts: (decays ? START_FADES : [0]).map((fade) =>
      START_LEVELS.map((level) =>
        names.map((name) => (name === "decay" ? Math.log1p(fade * scales.cluster) : name === "person" ? 1.5 : level)),
      ),
    ),
    submodels,
    pointOf: (ratios) =>
      names.map((name) => Math.log1p(sizeOf(name) * (name === "decay" ? 1 - ratios.decay : ratios[name]))),
    parameters(point) {
      const fade = decays ? Math.expm1(point[1]) / scales.cluster : 0;
      return {
        cluster: Math.expm1(point[0]) / scales.cluster,
        period: nested ? Math.expm1(point[1]) / scales.cell : 0,
        decay: fade > 1 - 1e-14 ? 0 : 1 - fade,
        treatment: varies ? Math.expm1(point[nested || decays ? 2 : 1]) / scales.cluster : 0,
        person: scales.person ? Math.expm1(point[names.length - 1]) / scales.person : 0,
      };
    },
    covariance(ratios, occasions, out) {
      const { times, treatment, strata } = occasions;
      spread(occasions, sharedCovariance(ratios, times, treatment), out);
      const rows = strata?.length ?? times.length;
      for (let j = 0; j < rows; j++) out[j * rows + j] += strata ? 1 + ratios.person * strata[j] : 1;
    },
    slopes(ratios, occasions, room) {
      const { times, treatment, strata = [] } = occasions;
      return names.map((name, parameter) => {
        const [own, out] = [rate(ratios, name), room(parameter)];
        switch (name) {
          case "cluster":
            return spread(occasions, (j, k) => (decays ? own * faded(ratios.decay, times[j] - times[k], 0) : own), out);
          case "period":
            return spread(occasions, (j, k) => (times[j] === times[k] ? own : 0), out);
          case "decay":
            return spread(occasions, (j, k) => own * ratios.cluster * faded(ratios.decay, times[j] - times[k], 1), out);
          case "treatment":
            return spread(occasions, (j, k) => own * treatment[j] * treatment[k], out);
          case "person":
            out.fill(0);
            strata.forEach((seen, j) => (out[j * strata.length + j] = own * seen));
            return out;
        }
      });
    },
    addBends(ratios, occasions, weight, traces, hessian) {
      const count = names.length;
      for (let k = 0; k < count; k++) hessian[k * count + k] += traces[k];
      if (!decays) return;
      const { times } = occasions;
      const scratch = zeros(weight.length);
      const traceOf = (order: number): number =>
        dot(
          spread(occasions, (j, k) => faded(ratios.decay, times[j] - times[k], order), scratch),
          weight,
        );
      hessian[count] += rate(ratios, "cluster") * rate(ratios, "decay") * traceOf(1);
      hessian[count + 1] += ratios.cluster * rate(ratios, "decay") ** 2 * traceOf(2);
    },
  };
}
