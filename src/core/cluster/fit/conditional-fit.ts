// A logistic or Poisson mixed model for a cluster trial's data.
import type { Totals } from "../../analyses/glmm/families";
import { type GlmmFit, bestGlmmFit, fitGlmm } from "../../analyses/glmm/fit";
import { type Effect, type GlmmCell, type Layout, glmmLayout } from "../../analyses/glmm/layout";
import { glmmSdInterval } from "../../analyses/intervals/glmm-profile";
import type { Interval } from "../../analyses/intervals/interval";
import { dot, sum, tabulate, zeros } from "../../numerics/arrays";
import { studentCritical } from "../../numerics/student";
import { type Link, inverseLink } from "../../outcomes/links";
import type { Outcome } from "../../outcomes/outcome";
import { Meter } from "../../progress";
import type { Steps } from "../../steps";
import { type LinkedDesign, controlMean, linkedDesign, sizeOf } from "./linked-design";
import type { TrialRows } from "./summaries";
import type { TrialModel } from "./trial-fit";

export interface LinkedModel extends TrialModel, Pick<Outcome, "distribution" | "link"> {}

export interface ConditionalFit {
  design: LinkedDesign;
  layout: Layout;
  totals: Totals;
  fit: GlmmFit;
}

export const SD_NAMES: Record<Effect, string> = {
  cluster: "cluster_sd",
  period: "period_sd",
  treatment: "treatment_sd",
};

/** Without covariates, the rows of one cluster, period and treatment are one cell. */
function* cellsOf(
  rows: TrialRows,
  { clusters, matrix, columns }: LinkedDesign,
): Steps<{ cells: GlmmCell[][]; totals: Totals }> {
  const [events, sizes, cells, meter] = [[] as number[], [] as number[], [] as GlmmCell[][], new Meter()];
  let at = 0;
  for (const members of clusters) {
    const own: GlmmCell[] = [];
    for (const row of members) {
      const [period, treatment, last] = [rows.period.codes[row], rows.treatment[row], own.at(-1)];
      if (rows.covariates.length > 0 || last?.period !== period || last.treatment !== treatment) {
        own.push({ row: matrix.subarray(at, at + columns), period, treatment });
        events.push(0);
        sizes.push(0);
      }
      events[events.length - 1] += Math.round(rows.outcome[row] * (rows.trials?.[row] ?? 1));
      sizes[sizes.length - 1] += sizeOf(rows, row);
      at += columns;
      if (meter.isDue(100)) yield;
    }
    cells.push(own);
  }
  return { cells, totals: { events, sizes } };
}

/** Weights that average the periods' levels. A period counts by its events, since one with none has no finite level. */
function levelContrast(rows: TrialRows, { periods, columns }: LinkedDesign, link: Link): number[] {
  const [events, sizes] = [zeros(rows.period.labels.length), zeros(rows.period.labels.length)];
  rows.period.codes.forEach((period, row) => {
    events[period] += rows.outcome[row] * (rows.trials?.[row] ?? 1);
    sizes[period] += sizeOf(rows, row);
  });
  const weights = periods.map(
    ({ period }) => events[period] * (link === "logit" ? 1 - events[period] / sizes[period] : 1),
  );
  return tabulate(columns, (c) => sum(periods.map(({ row }, j) => weights[j] * row[c])) / (sum(weights) || 1));
}

export function* conditionalFit(rows: TrialRows, model: LinkedModel): Steps<ConditionalFit> {
  const { working, link, isRoutine } = model;
  const design = yield* linkedDesign(rows, model);
  const { cells, totals } = yield* cellsOf(rows, design);
  const effects: Effect[] = ["cluster"];
  if (working.startsWith("nested")) effects.push("period");
  if (working.endsWith("-ri")) effects.push("treatment");
  const layout = yield* glmmLayout({
    family: link === "logit" ? "binomial" : "poisson",
    clusters: cells,
    contrast: isRoutine ? levelContrast(rows, design, link) : design.contrast,
    effects,
  });
  return { design, layout, totals, fit: yield* bestGlmmFit(layout, totals) };
}

/**
 * The variance of counts over their mean, from Pearson's statistic within cluster-periods, where no random effect
 * reaches. With one count for each there is none, and `df` is 0.
 */
export function* countDispersion(
  rows: TrialRows,
  { design, fit }: ConditionalFit,
): Steps<{ dispersion: number; df: number }> {
  const { clusters, matrix, columns } = design;
  const { period, outcome } = rows;
  const meter = new Meter();
  let [squares, df, at] = [0, 0, 0];
  for (const members of clusters) {
    const [events, expected] = [zeros(period.labels.length), zeros(period.labels.length)];
    const means = members.map(
      (row) => sizeOf(rows, row) * inverseLink("log", dot(fit.coefficients, matrix.subarray(at, (at += columns)))),
    );
    members.forEach((row, j) => {
      events[period.codes[row]] += outcome[row];
      expected[period.codes[row]] += means[j];
    });
    members.forEach((row, j) => {
      const own = (means[j] * events[period.codes[row]]) / expected[period.codes[row]];
      if (own > 0) [squares, df] = [squares + (outcome[row] - own) ** 2 / own, df + 1];
    });
    df -= events.filter((count) => count > 0).length;
    if (meter.isDue(members.length * (200 + columns))) yield;
  }
  return { dispersion: df > 0 ? squares / df : 1, df };
}

/** The SDs' limits are from the profile likelihood. That of the risk or rate is Wald's, on t with `df`. */
export function* conditionalIntervals(
  rows: TrialRows,
  { link, distribution }: LinkedModel,
  fitted: ConditionalFit,
  df: number,
  tail: number,
): Steps<Interval[]> {
  const { design, layout, totals, fit } = fitted;
  const intervals: Interval[] = [];
  for (const effect of layout.effects)
    if (fit.sds[effect] !== undefined) intervals.push(yield* glmmSdInterval(SD_NAMES[effect], effect, fitted, tail));
  const level = yield* fitGlmm({ ...layout, contrast: levelContrast(rows, design, link) }, totals, { sds: fit.sds });
  const reach = studentCritical(tail, df) * level.standardError;
  const [estimate, lower, upper] = [0, -reach, reach].map((shift) =>
    controlMean(design, fit.coefficients, link, shift),
  );
  return [...intervals, { name: distribution.mean.input, estimate, lower, upper }];
}
