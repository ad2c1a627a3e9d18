// A simulated cohort, as the rows that SWFIT reduces one to, so that its model has an effect for each person.
import { addScaled, remembered, sum, zeros } from "../../numerics/arrays";
import type { Cholesky } from "../../numerics/cholesky";
import { times } from "../../numerics/flat-matrix";
import type { RandomStream } from "../../numerics/random";
import type { Steps } from "../../steps";
import type { ClusterSummary, TrialSummary } from "../fit/summaries";
import { cellEffects } from "../mean-model";
import { type PersonRows, personParts, personRows, rowCovariance } from "../person-rows";
import { factorMeans } from "../plan/information";
import { peopleIn } from "../plan/totals";
import { sizeDraw } from "../sizes";
import type { ClusterGroup, Trial } from "../trial";
import { wholeTrialDraw } from "./draw";

interface Prepared {
  rows: PersonRows;
  /** For a measurement: the rows' means, and the factor of their covariance. */
  expected: Float64Array;
  factor: Cholesky;
}

/** Risks and counts come as cell means. What lies between their people is drawn as for a measurement. */
export function* cohortDraw(trial: Trial): Steps<(random: RandomStream) => Steps<TrialSummary>> {
  const { components, outcome, sizeVariation } = trial;
  const { person, residual } = personParts(components);
  const drawCells = outcome.control && (yield* wholeTrialDraw(trial));
  const drawSizes = sizeVariation && sizeDraw(trial.groups, sizeVariation.cv);
  const known = new Map<ClusterGroup, Prepared>();
  const prepared = (group: ClusterGroup): Prepared =>
    remembered(known, group, () => {
      const rows = personRows(components, group);
      const expected = times(rows.loadings, cellEffects(trial.mean, trial.effect, group));
      return { rows, expected, factor: factorMeans(rowCovariance(components, group, rows)) };
    });

  return function* (random: RandomStream): Steps<TrialSummary> {
    const cells = drawCells && (yield* drawCells(random));
    const groups = cells?.groups ?? drawSizes?.(random) ?? trial.groups;
    const [clusters, dfs] = [[] as ClusterSummary[], new Map<number, number>()];
    let [at, observations, people] = [0, 0, 0];
    for (const group of groups) {
      const { rows, expected, factor } = prepared(group);
      const { loadings, strata } = rows;
      for (let i = 0; i < group.count; i++, at += group.periods.length) {
        const values = cells
          ? times(loadings, cells.means.subarray(at, at + group.periods.length))
          : addScaled(factor.colour(random.fillNormal(zeros(strata.length))), expected, 1);
        clusters.push({ ...group, means: [], cohort: { loadings, strata, covariates: zeros(0), outcome: values } });
      }
      for (const [seen, df] of rows.leftOver) dfs.set(seen, (dfs.get(seen) ?? 0) + group.count * df);
      observations += group.count * (strata.length + sum(rows.leftOver.map(([, df]) => df)));
      people += peopleIn(trial, [group]);
      yield;
    }
    const leftOver = new Map(
      [...dfs].map(([seen, df]) => [seen, { df, squares: (residual + seen * person) * random.chiSquare(df) }]),
    );
    const pureError = leftOver.get(0)?.squares ?? 0;
    leftOver.delete(0);
    const cohort = person > 0 ? { people, leftOver } : undefined;
    return { clusters, periods: trial.design[0].length, covariates: [], pureError, observations, cohort };
  };
}
