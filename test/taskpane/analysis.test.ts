import { describe, expect, test } from "vitest";
import { ANALYSES } from "../../src/analyses/analyses";
import { dataPlot } from "../../src/taskpane/charts/plots";
import { sampleData } from "../../src/blocks/sample-data";
import {
  columnInputs,
  designFromFit,
  fitColumns,
  fitInputs,
  settingValues,
  startingSetup,
} from "../../src/analyses/setup";
import { guessAnalysis, guessColumns, sourceTable } from "../../src/analyses/source-table";
import { resolve, settingsAsInputs } from "../../src/designs/resolve";
import { calculate, expectClose } from "../support/calls";

const ORIGIN = { sheet: "Data", row: 0, column: 0 };
const tableOf = (cells) => sourceTable({ ...ORIGIN, rows: cells.length, columns: cells[0].length }, cells);

test.each([
  [
    "SWFIT",
    "site_id quarter cohort screened_num screened_denom period treated",
    { cluster: 0, period: 5, treatment: 6, trials: 4, outcome: 3 },
  ],
  ["SWFIT", "Hospital Step Intervention LengthOfStay", { cluster: 0, period: 1, treatment: 2, outcome: 3 }],
  ["XOVERFIT", "subject period sequence treatment PK logPK", { subject: 0, period: 1, treatment: 3, outcome: 5 }],
  ["LONGFIT", "patient arm month bdi", { subject: 0, time: 2, outcome: 3 }],
])("%s is guessed from %s", (name, headers, assignment) => {
  const header = headers.split(" ");
  const table = tableOf([header, header.map(() => 1), header.map(() => 2)]);
  const analysis = guessAnalysis(table, ANALYSES);
  expect([analysis.name, guessColumns(table, analysis.roles)]).toEqual([name, assignment]);
});

describe.each(ANALYSES.map((analysis) => [analysis.name, analysis]))("the sample data for %s", (name, analysis) => {
  const table = tableOf(sampleData(analysis.study, ORIGIN).contents);
  const setup = startingSetup(analysis, table, "pilot");

  test("are recognised below their title", () => {
    expect([table.area.row, guessAnalysis(table, ANALYSES).name]).toEqual([1, name]);
  });

  test("carry their estimates into a design that lacks only an effect", () => {
    const block = calculate(name, {
      ...columnInputs(table, fitColumns(setup)),
      ...settingsAsInputs(settingValues(setup)),
      show: "inputs",
    });
    const design = designFromFit(setup, [block]);
    const { inputs } = resolve(design);
    for (const [input, value] of block.filter(([label]) => label !== "note")) expectClose(inputs[input], value, 1e-3);
    expect(inputs.effect).toBeUndefined();
    expect(calculate(design.question, { ...inputs, effect: 0.5 })).toBeGreaterThan(0);
  });
});

test("the plot shows cluster-period means in the periods' natural order", () => {
  const rows = [
    ["A", "Month 10", 1, 6],
    ["A", "Month 9", 0, 1],
    ["A", "Month 9", 0, 3],
    ["B", "Month 9", 0, 5],
    ["B", "Month 10", 0, "NA"],
  ];
  const { series, axes } = dataPlot(
    startingSetup(ANALYSES[1], tableOf([["site", "period", "treated", "y"], ...rows]), "analyse"),
  );
  expect(axes.categories).toEqual(["Month 9", "Month 10"]);
  expect(series.map(({ label, points }) => [label, points.map(({ y }) => y)])).toEqual([
    ["A", [2, 6]],
    ["B", [5]],
    ["Control", [3]],
    ["Treated", [6]],
  ]);
});

// The rows from each formula of a released fit block to the heading under it; the diagnostics have nothing under them.
test.each(ANALYSES.map((analysis) => [analysis.name, analysis]))(
  "%s's results, with notes, fit a released block",
  (name, analysis) => {
    const setup = startingSetup(analysis, tableOf(sampleData(analysis.study, ORIGIN).contents), "pilot");
    const inputs = fitInputs(setup);
    inputs.outcome = inputs.outcome.map((row, i) => (i % 4 === 3 ? ["NA"] : row));
    const releasedRows = { LONGFIT: 5, SWFIT: 8, XOVERFIT: 9, GEEFIT: 2 }[name];
    const widest = { LONGFIT: { covariance: "RS" }, SWFIT: { working: "nested-ri" }, GEEFIT: { family: "poisson" } }[
      name
    ];
    const planning = calculate(name, { ...inputs, ...widest, show: "inputs" });
    expect(planning.at(-1)[0]).toBe("note");
    expect(planning.length).toBeLessThanOrEqual(7 + 1);
    expect(calculate(name, inputs).length).toBeLessThanOrEqual(releasedRows + 1);
  },
);
