import { expect, test } from "vitest";
import { fitGlmm } from "../../src/core/analyses/glmm/fit";
import { glmmLayout } from "../../src/core/analyses/glmm/layout";
import { glmmPower } from "../../src/core/analyses/glmm/power";
import { isExplained } from "../../src/core/errors";
import { repeated, tabulate } from "../../src/core/numerics/arrays";
import { normalCdf } from "../../src/core/numerics/normal";
import { RandomStream } from "../../src/core/numerics/random";
import { studentCritical } from "../../src/core/numerics/student";
import { attempt, complete } from "../../src/core/steps";
import { expectClose } from "../support/calls";

const SEQUENCES = {
  parallel: ["0", "1"],
  baseline: ["00", "01"],
  crossover: ["01", "10"],
  wedge: ["0111", "0011", "0001"],
};

function planOf({ design, clusters, size, control, effect, ...rest }) {
  const sequences: string[] = SEQUENCES[design];
  const periods = sequences[0].length;
  const groups = sequences.map((sequence) => ({
    count: clusters / sequences.length,
    cells: [...sequence].map(Number).map((treatment, period) => ({
      row: { columns: [period, periods], values: [1, treatment] },
      period,
      treatment,
      size,
      predictor: control + effect * treatment,
    })),
  }));
  return { ...rest, groups, contrast: [...repeated(periods, 0), 1] };
}

function simulatedPower({ family, contrast, groups, clusterSd, periodSd }, sign, critical, runs) {
  const clusters = groups.flatMap(({ count, cells }) => repeated(count, cells));
  const effects = periodSd === undefined ? ["cluster"] : ["cluster", "period"];
  const layout = complete(glmmLayout({ family, contrast, clusters, effects }));
  const sizes = clusters.flat().map(({ size }) => size);
  const rejected = tabulate(runs, (run) => {
    const random = new RandomStream(1, run);
    const events = clusters.flatMap((cells) => {
      const level = clusterSd * random.normal();
      return cells.map(({ size, predictor }) => {
        const ratio = Math.exp(predictor + level + (periodSd ?? 0) * random.normal());
        return family === "binomial" ? random.binomial(size, ratio / (1 + ratio)) : random.poisson(size * ratio);
      });
    });
    const fit = complete(attempt(() => fitGlmm(layout, { events, sizes })));
    return !isExplained(fit) && sign * fit.estimate > critical * fit.standardError;
  });
  return rejected.filter(Boolean).length / runs;
}

const WEDGE = {
  design: "wedge",
  family: "binomial",
  clusters: 6,
  size: 50,
  control: -1,
  effect: 0.9,
  clusterSd: 0.3,
  periodSd: 0.2,
};

// 4,000 runs have a standard error of about 0.6 points.
test.each([
  WEDGE,
  { design: "parallel", family: "poisson", clusters: 8, size: 100, control: -1.5, effect: -1.2, clusterSd: 0.5 },
  {
    design: "baseline",
    family: "binomial",
    clusters: 10,
    size: 100,
    control: -2,
    effect: 0.8,
    clusterSd: 0.5,
    periodSd: 0.2,
  },
  {
    design: "crossover",
    family: "poisson",
    clusters: 12,
    size: 30,
    control: -2,
    effect: -0.7,
    clusterSd: 0.8,
    periodSd: 0,
  },
])("the power of a $family $design trial is within 2 points of simulation", (study) => {
  const plan = planOf(study);
  const critical = studentCritical(0.025, study.clusters - 2);
  const simulated = simulatedPower(plan, Math.sign(study.effect), critical, 4000);
  expectClose(complete(glmmPower(plan, Math.abs(study.effect), Math.sign(study.effect), critical)), simulated, 0, 0.02);
});

test("with very many clusters it is the normal power, and one period's two variances act as their sum", () => {
  const study = { design: "parallel", family: "poisson", clusters: 1e5, size: 1e6, control: 0, effect: 0.008 };
  const expected = normalCdf(0.008 / Math.sqrt((4 * 0.25) / 1e5) - 1.96);
  for (const sds of [{ clusterSd: 0.5 }, { clusterSd: 0.3, periodSd: 0.4 }])
    expectClose(complete(glmmPower(planOf({ ...study, ...sds }), study.effect, 1, 1.96)), expected, 0, 1e-4);
});

test("exchanging yes and no changes nothing", () => {
  const mirrored = planOf({ ...WEDGE, control: 1, effect: -0.9 });
  expectClose(complete(glmmPower(mirrored, 0.9, -1, 2.5)), complete(glmmPower(planOf(WEDGE), 0.9, 1, 2.5)));
});

test("power rises with the cell size, with no jump for a search to trip on", () => {
  const powers = tabulate(100, (i) => complete(glmmPower(planOf({ ...WEDGE, size: 30 + i / 2 }), 0.9, 1, 2.8)));
  expect(powers.slice(1).every((power, i) => power > powers[i] && power < powers[i] + 0.015)).toBe(true);
});

test.each([{ clusters: 3 }, { clusterSd: 2 }, { periodSd: 1 }, { size: 2 }, { effect: -6 }])(
  "there is no formula for %j",
  (change) => {
    const study = { ...WEDGE, ...change };
    expect(complete(glmmPower(planOf(study), Math.abs(study.effect), Math.sign(study.effect), 2.8))).toBeUndefined();
  },
);
