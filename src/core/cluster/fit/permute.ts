import { badInput, isExplained } from "../../errors";
import { tabulate } from "../../numerics/arrays";
import type { RandomStream } from "../../numerics/random";
import { mapEach } from "../../progress";
import type { Remark } from "../../remarks";
import { type Runs, checkSomeFitted, shareOf, simulate } from "../../simulation/runs";
import { type Job, type Steps, attempt } from "../../steps";
import { checkWorkingModel, fitTrial, quickFit } from "./fit";
import { checkGapsIgnoreSequence } from "./gaps";
import { type TrialRows, type TrialSummary, summarise } from "./summaries";
import type { TrialModel } from "./trial-fit";

export interface PermutationTest {
  estimate: number;
  p: number;
  mcse: number;
  failed: number;
  /** Those of reading the data. */
  notes: Remark[];
}

/**
 * Each cluster's treatment in every period, since the cluster that receives a sequence may have data where its
 * owner has none. A gap takes the treatment that all clusters have in that period, or else the cluster's last one.
 */
function* fullSequences({ clusters, periods }: TrialSummary, labels: string[]): Steps<number[][]> {
  const seen = tabulate(periods, () => new Set<number>());
  clusters.forEach((cluster, i) =>
    cluster.periods.forEach((period, j) => {
      if (period === cluster.periods[j - 1]) {
        throw badInput(
          "treatment",
          `varies within a period in cluster "${labels[i]}", so the cluster has no sequence to shuffle.`,
        );
      }
      seen[period].add(cluster.treatment[j]);
    }),
  );
  const common = seen.map((shares) => (shares.size === 1 ? [...shares][0] : undefined));
  return yield* mapEach(clusters, (cluster) => {
    let [last, j] = [cluster.treatment[0], 0];
    return common.map(
      (share, period) => (last = cluster.periods[j] === period ? cluster.treatment[j++] : (share ?? last)),
    );
  });
}

const [FITTED, AS_EXTREME, ESTIMATE] = [0, 1, 2];

/** Shuffles sequences among clusters and refits. One-sided tests look in the direction of the estimate. */
export function permutationTest(
  readRows: () => Steps<{ rows: TrialRows; notes: Remark[] }>,
  model: TrialModel,
  sides: 1 | 2,
  runs: Runs,
): Job<PermutationTest, { totals: Float64Array; notes: Remark[] }> {
  let notes: Remark[] = [];
  const job = simulate(runs, {
    width: 3,
    *prepare() {
      const read = yield* readRows();
      const { rows } = read;
      notes = read.notes;
      const summary = yield* summarise(rows);
      checkWorkingModel(model.working, summary.clusters);
      const sequences = yield* fullSequences(summary, rows.cluster.labels);
      yield* checkGapsIgnoreSequence(summary, sequences);
      const observed = (yield* fitTrial(summary, model)).estimate;
      return function* (random: RandomStream, totals: Float64Array, run: number): Steps<void> {
        if (run === 0) totals[ESTIMATE] = observed;
        const shuffled = random.shuffle([...sequences]);
        const clusters = yield* mapEach(summary.clusters, (cluster, i) => ({
          ...cluster,
          treatment: cluster.periods.map((period) => shuffled[i][period]),
        }));
        const fit = yield* attempt(() => quickFit({ ...summary, clusters }, model));
        if (isExplained(fit)) return;
        totals[FITTED]++;
        const statistic = sides === 2 ? Math.abs(fit.estimate) : Math.sign(observed) * fit.estimate;
        if (statistic >= Math.abs(observed) * (1 - 1e-6)) totals[AS_EXTREME]++;
      };
    },
    summarise(totals) {
      checkSomeFitted(totals[FITTED], runs);
      // The observed allocation is one of the permutations, so p is never 0.
      const { value, mcse } = shareOf(totals[AS_EXTREME] + 1, totals[FITTED] + 1);
      return { estimate: totals[ESTIMATE], p: value, mcse, failed: runs.runs - totals[FITTED] };
    },
  });
  // The thread that adds up the parts may not have read the data.
  return {
    parts: job.parts,
    *runPart(index) {
      return { totals: yield* job.runPart(index), notes };
    },
    combine: (parts) => ({ ...job.combine(parts.map(({ totals }) => totals)), notes: parts[0].notes }),
  };
}
