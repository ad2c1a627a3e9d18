import { describe, expect, test } from "vitest";
import { ANALYSES, LAYOUT_ROLES } from "../../../src/wizard/data/analyses";
import { designFromFit } from "../../../src/wizard/data/carry";
import { doubtsOf, findingOf, modelDependence } from "../../../src/wizard/data/finding";
import { fitRequests } from "../../../src/wizard/data/fits";
import { dataPlot } from "../../../src/wizard/data/plots";
import { knownTimes, stillNeeded, suspectCode, withMissingCode } from "../../../src/wizard/data/questions";
import { fitColumns, fitInputs, settingFields, withColumns } from "../../../src/wizard/data/setup";
import { sampleData } from "../../../src/wizard/blocks/sample-data";
import { entryNamed } from "../../../src/catalog";
import { RandomStream } from "../../../src/core/numerics/random";
import { resolve } from "../../../src/wizard/designs/resolve";
import { calculate, expectClose, lookUp } from "../../support/calls";
import { ORIGIN, fitsOf, input, setupOf } from "../../support/data-setups";
import { depressionTrial, screeningWedge } from "../../support/studies-data";

const sample = (kind) => sampleData(kind, ORIGIN).contents;
const carried = async (setup) => resolve(designFromFit(setup, await fitsOf(setup)));

describe("the kind of study", () => {
  const KNOWN = [
    ["trial", depressionTrial(), { subject: [0], treatment: [1], time: [2], outcome: [3] }],
    ...Object.entries({
      trial: { subject: [0], treatment: [1], time: [2], outcome: [3] },
      cohort: { subject: [0], time: [1], treatment: [2], outcome: [3] },
      cluster: { cluster: [0], period: [1], treatment: [2], outcome: [3] },
      crossover: { subject: [0], period: [1], treatment: [2], outcome: [3] },
      clustered: { cluster: [0], covariates: [1], outcome: [2] },
    }).map(([kind, columns]) => [kind, sample(kind).slice(1), columns]),
  ];

  test.each(KNOWN)(
    "%s is told from its rows, whatever their order and with no useful header",
    (kind, [header, ...rows], columns) => {
      const shuffled = rows
        .map((row, i) => [Math.sin(i * i), row])
        .sort(([a], [b]) => a - b)
        .map(([, row]) => row);
      for (const cells of [
        [header, ...rows],
        [header, ...shuffled],
        [["first", "second", "third", "fourth"].slice(0, header.length), ...rows],
      ]) {
        const setup = setupOf(cells);
        expect([setup.analysis.id, fitColumns(setup)]).toEqual([kind, columns]);
      }
    },
  );

  test("is not changed by one mistyped label, which is pointed out", () => {
    const rows = depressionTrial().slice(0, 101);
    [rows[1][1], rows[7][1]] = ["tau ", "BthB"];
    const setup = setupOf(rows);
    expect([setup.analysis.id, doubtsOf(setup, {})]).toEqual([
      "trial",
      [expect.stringMatching(/visit “8” is left out/), expect.stringMatching(/“BthB” stands only in row 8/)],
    ]);
  });

  test("is not taken from headers that the rows contradict", () => {
    const [, ...rows] = depressionTrial();
    expect(setupOf([["subject", "treatment", "period", "response"], ...rows]).analysis.id).toBe("trial");
  });

  test.each([
    ["counts", screeningWedge(), "cluster", { cluster: [0], outcome: [3], trials: [4], period: [5], treatment: [6] }],
    ["means", input("wedge-cell-means", "site", "period", "treated", "y", "n"), "cluster", { weights: [4] }],
    [
      "a cohort in clusters",
      input("wedge-closed-cohort", "period", "site", "person", "treated", "y"),
      "cluster",
      { cluster: [1], subject: [2] },
    ],
    [
      "identifiers that start again",
      input("crossover", "site", "person", "period", "drug", "y"),
      "crossover",
      { subject: [0, 1] },
    ],
    ["a column for each visit", input("wide", "id", "m0", "m3", "m6", "m12"), "trial", { outcome: [1, 2, 3, 4] }],
  ])("is found in %s", (_, cells, kind, columns) => {
    const setup = setupOf(cells);
    expect([setup.analysis.id, fitColumns(setup)]).toMatchObject([kind, columns]);
  });
});

describe("the questions", () => {
  test("ask whether a code means missing, and take either answer", async () => {
    const setup = setupOf(input("missing-code", "id", "month", "y"));
    expect([suspectCode(setup), fitRequests(setup)]).toEqual([{ code: -99, header: "y", rows: 4 }, []]);
    const dropped = async (answer) =>
      lookUp((await fitsOf(withMissingCode(setup, answer))).diagnostics, "rows_dropped");
    expect([await dropped(-99), await dropped("none")]).toEqual([4, 0]);
  });

  test("ask only for the time that a label does not give", async () => {
    const setup = setupOf(input("visits-declared", "id", "month", "y"));
    const known = knownTimes(setup);
    expect([stillNeeded(setup), Object.values(known)]).toEqual(["Give the time of every visit.", ["0", "3", "6"]]);
    const plain = await fitsOf(setupOf(input("visits", "id", "month", "y")));
    expectClose((await fitsOf({ ...setup, visitTimes: { ...known, EOT: "12" } })).planning, plain.planning, 1e-6);
  });

  test("ask for the control again when the arm's column changes, unless a label plainly is it", () => {
    const [header, ...rows] = depressionTrial();
    const setup = setupOf([[...header, "dose"], ...rows.map((row) => [...row, row[0] % 3 ? "low" : "high"])]);
    expect([
      fitInputs(setup).control,
      stillNeeded(withColumns({ ...setup, settings: { control: "TAU" } }, "treatment", [4])),
    ]).toEqual(["TAU", "Choose which is the control."]);
  });

  test.each(Object.values(ANALYSES))(
    "leave no input of $name that a message could ask for without a control",
    ({ id, name, roles }) => {
      const { main, more } = settingFields(setupOf(sample(id)));
      const offered = [
        ...[...roles, ...LAYOUT_ROLES].map((role) => role.name),
        ...[...main, ...more].map(({ key }) => key),
      ];
      // These appear with the data that need them; show is the page's own business.
      const elsewhere = ["covariates", "factors", "equals", "control", "visits", "times", "mean", "show"];
      expect(
        [...entryNamed(name).inputs.values()]
          .map((own) => own.name)
          .filter((own) => ![...offered, ...elsewhere].includes(own)),
      ).toEqual([]);
    },
  );
});

describe("a design from data", () => {
  test.each([
    ["trial", "effect"],
    ["cohort", "effect"],
    ["cluster", "effect"],
    ["crossover", "effect"],
    ["clustered", "odds_ratio"],
  ])("of the kind %s lacks only its effect, and has no placeholder", async (kind, effect) => {
    const { errors, inputs } = await carried(setupOf(sample(kind)));
    expect([Object.keys(errors), inputs.placeholders]).toEqual([[effect], undefined]);
  });

  test("is the same whether visits are counted from 0 or in calendar years", async () => {
    const [header, ...rows] = sample("cohort").slice(1);
    const covariance = async (start) => {
      const setup = setupOf([header, ...rows.map(([id, month, ...rest]) => [id, month + start, ...rest])]);
      const { inputs } = await carried({ ...setup, settings: { covariance: "RS" } });
      return calculate("LONGCOV", inputs);
    };
    expectClose(await covariance(2010), await covariance(0), 1e-3);
  });

  test("takes the variance about each visit's mean, and not about a line", async () => {
    const random = new RandomStream(3, 0);
    const rows = [...Array(200).keys()].flatMap((id) => {
      const level = random.normal();
      return [0, 1, 2, 3].map((week) => [id, week, (week === 0 ? 20 : 0) + level + random.normal()]);
    });
    const { inputs } = await carried(setupOf([["id", "week", "y"], ...rows]));
    expect([Math.abs(inputs.sd - Math.SQRT2) < 0.15, inputs.time_unit]).toEqual([true, "week"]);
  });

  test("keeps a last visit's larger variance, which no simple pattern has", async () => {
    const random = new RandomStream(4, 0);
    const rows = [...Array(200).keys()].flatMap((id) =>
      [2, 1, 1, 3].map((sd, visit) => [id, visit, sd * random.normal()]),
    );
    const { inputs } = await carried(setupOf([["id", "month", "y"], ...rows]));
    expectClose(inputs.sd.split("; ").map(Number), [2, 1, 1, 3], 0.15);
  });

  test("has the observed layout, and a crossover's sequences and within-subject SD", async () => {
    expect((await carried(setupOf(sample("cluster")))).inputs).toMatchObject({
      design: calculate("SWDESIGN", { sequences: 4 }),
      size: 10,
    });
    const { inputs } = await carried(setupOf(sample("crossover")));
    expect([inputs.design, Math.abs(inputs.sd_within - 1.5) < 0.25]).toEqual(["ABAB;BABA", true]);
  });
});

test("the finding names the arms, and its sign follows the control", async () => {
  const setup = setupOf(depressionTrial());
  const reversed = { ...setup, settings: { control: "BtheB" } };
  const [, size] = /^At month 8, bdi was ([\d.]+) lower with BtheB than with TAU \(95% CI/.exec(
    findingOf(setup, await fitsOf(setup)),
  );
  expect(findingOf(reversed, await fitsOf(reversed))).toContain(`${size} higher with TAU than with BtheB`);
});

test("a conclusion that the simplest model would not reach is said to depend on the model", async () => {
  const setup = setupOf(screeningWedge());
  const fits = await fitsOf(setup);
  const withP = (p) =>
    fits.estimates.map((row) => (row[0] === "CR3" ? row.with(fits.estimates[0].indexOf("p"), p) : row));
  expect(modelDependence(setup, { ...fits, estimates: withP(0.001), simpler: withP(0.105) })).toMatch(
    /depends on the model.*p = 0\.1.*autocorrelation at 0\.\d/,
  );
  expect(modelDependence(setup, { ...fits, simpler: fits.estimates })).toBeUndefined();
  const depends = (alpha, p, otherP) =>
    !!modelDependence({ ...setup, settings: { alpha } }, { ...fits, estimates: withP(p), simpler: withP(otherP) });
  expect([depends("0.01", 0.005, 0.03), depends("0.1", 0.03, 0.07), depends("", 0.03, 0.07)]).toEqual([
    true,
    false,
    true,
  ]);
});

test("a note that several fits share is shown once", async () => {
  const cells = depressionTrial().map((row, i) => (i % 4 === 2 ? row.with(3, null) : row));
  const setup = setupOf(cells);
  expect(doubtsOf(setup, await fitsOf(setup))).toEqual([expect.stringMatching(/rows were dropped/)]);
});

test("the plot shows cluster-period means in the periods' natural order", () => {
  const rows = [
    ["A", "Month 10", 1, 6],
    ["A", "Month 9", 0, 1],
    ["A", "Month 9", 0, 3],
    ["B", "Month 9", 0, 5],
    ["B", "Month 10", 0, "NA"],
  ];
  const { series, axes } = dataPlot(setupOf([["site", "period", "treated", "y"], ...rows], "cluster"));
  expect(axes.categories).toEqual(["Month 9", "Month 10"]);
  expect(series.map(({ label, points }) => [label, points.map(({ y }) => y)])).toEqual([
    ["A", [2, 6]],
    ["B", [5]],
    ["Control", [3]],
    ["Treated", [6]],
  ]);
});

// The rows from each formula of a released fit block to the heading under it; the diagnostics have nothing under them.
test.each([
  ["cohort", 5, { covariance: "RS" }, ["treatment", "model"]],
  ["cluster", 8, { working: "nested-ri" }, []],
  ["crossover", 9, {}, []],
  ["clustered", 2, { family: "poisson" }, ["covariates"]],
])("the results for %s data, with notes, fit a released block", (kind, releasedRows, widest, absent) => {
  const setup = setupOf(sample(kind));
  const inputs = Object.fromEntries(Object.entries(fitInputs(setup)).filter(([name]) => !absent.includes(name)));
  inputs.outcome = inputs.outcome.map((row, i) => (i % 4 === 3 ? ["NA"] : row));
  const planning = calculate(setup.analysis.name, { ...inputs, ...widest, show: "inputs" });
  expect(planning.at(-1)[0]).toBe("note");
  expect(planning.length).toBeLessThanOrEqual(7 + 1);
  expect(calculate(setup.analysis.name, inputs).length).toBeLessThanOrEqual(releasedRows + 1);
});
