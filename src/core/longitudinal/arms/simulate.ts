// Draws a study of fixed groups, and runs its planned analysis.
import type { Analysis } from "../../analyses/analysis";
import { fitGlmm } from "../../analyses/glmm/fit";
import { type Effect, type GlmmModel, glmmLayout } from "../../analyses/glmm/layout";
import type { DfMethod, Estimate } from "../../analyses/mixed/inference";
import { pooledTest } from "../../analyses/power/means-power";
import { pooledSe } from "../../analyses/power/risks-power";
import { type RealPower, betweenWhole, simulatedPower } from "../../analyses/power/simulated-power";
import { isExplained } from "../../errors";
import { dot } from "../../numerics/arrays";
import type { RandomStream } from "../../numerics/random";
import { type Runs, type SimulatedPower, judge, simulatePower, testForSimulation } from "../../simulation/runs";
import { type Job, type Steps, atOnce, attempt, mapJob } from "../../steps";
import type { Test } from "../../test";
import { analysisDf } from "./analyses";
import { type DrawnUnit, adjustFor, armsDraw } from "./draw";
import { cellMeans, fitMarginal } from "./marginal-fit";
import { clusterFitter, fitPeople } from "./mixed-fit";
import { armsFormula } from "./real-power";
import type { ArmsStudy } from "./study";
import { designRow } from "./units";

type Fitter = (units: DrawnUnit[]) => Steps<(Omit<Estimate, "df"> & { df?: number }) | undefined>;

function clusterMeansFitter(study: ArmsStudy): Fitter {
  const weights = study.plan.visitWeights ?? [];
  const needed = weights.findLastIndex((weight) => weight !== 0) + 1;
  return (units) => {
    const arms = study.arms.map((): number[] => []);
    for (const { drawn } of units) {
      const { means } = cellMeans(study, drawn);
      if (means.length >= needed) arms[drawn[0].arm].push(dot(weights.slice(0, needed), means));
    }
    const { estimate, standardErrors } = pooledTest(arms);
    return atOnce({ estimate, se: standardErrors[0] });
  };
}

function pearsonFitter(study: ArmsStudy): Fitter {
  return (units) => {
    const { cells, means } = cellMeans(
      study,
      units.flatMap(({ drawn }) => drawn),
    );
    const [control, treated] = [0, 1].map((arm) => ({
      people: cells[arm]?.arm === arm ? cells[arm].people : 0,
      risk: means[arm],
    }));
    return atOnce({ estimate: treated.risk - control.risk, se: pooledSe(control, treated) });
  };
}

function glmmFitter(study: ArmsStudy): Fitter {
  const { contrast, plan } = study;
  const effects: Effect[] = plan.clustering?.effectSd ? ["cluster", "treatment"] : ["cluster"];
  return function* (units: DrawnUnit[]): ReturnType<Fitter> {
    const totals = units.map(({ drawn }) => cellMeans(study, drawn));
    const clusters = totals.map(({ cells }) =>
      cells.map((cell) => ({ row: designRow(study, cell), period: 0, treatment: Math.min(cell.arm, 1) })),
    );
    const sizes = totals.flatMap(({ cells }) => cells.map(({ people }) => people * (plan.outcome.followUp ?? 1)));
    const events = totals.flatMap(({ means }) => [...means]).map((mean, cell) => Math.round(mean * sizes[cell]));
    const layout = yield* glmmLayout({
      family: plan.outcome.distribution.name as GlmmModel["family"],
      clusters,
      contrast,
      effects,
    });
    const { estimate, standardError } = yield* fitGlmm(layout, { events, sizes });
    return { estimate, se: standardError };
  };
}

function fitterFor(study: ArmsStudy, analysis: Analysis, df: DfMethod | number): Fitter {
  if (analysis.model === "glmm") return glmmFitter(study);
  if (analysis.model === "two-risks") return pearsonFitter(study);
  if (analysis.model === "cluster-means") return clusterMeansFitter(study);
  const isPeople = analysis.model !== "gee" && !study.plan.clustering;
  if (isPeople) return (units) => fitPeople(study, units, analysis, df);
  const fit: Fitter =
    analysis.model === "gee" ? (units) => fitMarginal(study, units, analysis) : clusterFitter(study, analysis, df);
  return (units) => {
    for (const covariate of study.covariates) if (covariate.level !== "cluster") adjustFor(covariate, units);
    return fit(units);
  };
}

/** `df` replaces the analysis's own. `promised` gives the power to stand beside the result. */
export function simulateArms(
  study: ArmsStudy,
  n: number,
  { analysis, test, df: chosen }: { analysis: Analysis; test: Test; df?: DfMethod | number },
  runs: Runs,
  promised: (test: Test) => Steps<number>,
): Job<SimulatedPower, Float64Array> {
  const { effect, plan } = study;
  const isEstimated = analysis.df === "kenward-roger" || (analysis.name === "mixed" && !plan.clustering);
  const df = chosen ?? (isEstimated ? "kenward-roger" : analysisDf(study, n, analysis));
  // A measurement is drawn about its true mean, so the fit gives only the estimate's error.
  const shift = plan.outcome.control ? 0 : effect;
  return simulatePower(runs, function* () {
    const formulaPower = yield* promised(testForSimulation(test, effect));
    const [draw, fit, rejects] = [
      yield* armsDraw(study, n),
      fitterFor(study, analysis, df),
      judge(effect, test, typeof df === "number" ? df : undefined),
    ];
    return {
      formulaPower,
      *rejects(random: RandomStream): Steps<boolean | undefined> {
        const units = yield* draw(random);
        const result = yield* attempt(() => fit(units));
        return result && !isExplained(result) && result.se > 0
          ? rejects(shift + result.estimate, result.se, result.df)
          : undefined;
      },
    };
  });
}

export function* armsRealPower(
  study: ArmsStudy,
  n: number,
  analysis: Analysis,
  test: Test,
  maySimulate: boolean,
): Steps<RealPower> {
  const power = yield* armsFormula(study, n, analysis, test);
  if (power !== undefined) return { power, isSimulated: false };
  const size = study.arms[0].isClustered ? (study.plan.clustering?.size ?? 1) : 1;
  return yield* betweenWhole(n / size, (units) =>
    simulatedPower([study.plan, units, analysis.name, test], maySimulate, (runs) =>
      mapJob(
        simulateArms(study, units * size, { analysis, test }, runs, () => atOnce(0)),
        (result) => result.power.value,
      ),
    ),
  );
}
