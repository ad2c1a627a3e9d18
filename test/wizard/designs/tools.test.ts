import { describe, expect, test } from "vitest";
import { answerRequest, comparisonsOf, completedInputs } from "../../../src/wizard/designs/answer";
import { assuranceRequests, priorCells } from "../../../src/wizard/designs/assurance";
import { EXAMPLES } from "../../../src/wizard/designs/examples";
import { designFromInputs } from "../../../src/wizard/designs/from-inputs";
import { KINDS, newDesign, powerFunctionOf } from "../../../src/wizard/designs/kinds";
import { readingOf, resolve } from "../../../src/wizard/designs/resolve";
import { scenarioCells, scenarioRows, scenariosRequest } from "../../../src/wizard/designs/scenarios";
import { axesOf, gridRequest, gridValues, suggestedTable } from "../../../src/wizard/designs/sensitivity";
import {
  neededSize,
  simulatedPower,
  simulationRequest,
  simulationSettings,
} from "../../../src/wizard/designs/simulation";
import { tolerances } from "../../../src/wizard/designs/tolerances";
import { calculate, lookUp } from "../../support/calls";
import { DEPRESSION, WARDS, ask, edited, stated } from "../../support/designs";

const completed = async (design) => completedInputs(design, await ask(answerRequest(design)));
const Z = { 0.975: 1.959963985, 0.8: 0.841621234 };
/** One visit after baseline, unadjusted, on the normal: a two-sample z test. */
const PLAIN = edited(DEPRESSION, {
  question: "LONGPOWER",
  n: "300",
  times: "0, 1",
  dropout: "0",
  "@baseline": "unadjusted",
  df: "normal",
});

describe("the suggested table", () => {
  const designs = [
    ...Object.values(KINDS).flatMap(({ id, questions }) =>
      questions.map(({ name }) => [`${id} ${name}`, newDesign(id, name)]),
    ),
    ...EXAMPLES.map(({ title, design }) => [title, design()]),
    ["wards", WARDS],
    ["bioequivalence", stated("crossover", { "@purpose": "bioequivalence" })],
    ["non-inferiority", edited(DEPRESSION, { "@aim": "non-inferiority", "@better": "higher", margin: "2" })],
    ["two risks", stated("parallel", { "@outcome": "binary", p0: "4%", p_treated: "1%" })],
  ];

  test.each(designs)("of %s surrounds the design's own values, and has no impossible cell", async (_, design) => {
    const axes = axesOf(await suggestedTable(design, ask), design);
    const values = gridValues(await ask(gridRequest(design, axes, ""))).flat();
    expect(values.filter(Number.isNaN)).toEqual([]);
    expect(new Set(values.map((value) => value.toPrecision(2))).size).toBeGreaterThan(2);
    for (const { field, values: own } of axes) {
      const planned = readingOf(design).number(field.input);
      expect([own.includes(planned), Math.min(...own) < planned, Math.max(...own) > planned], field.label).toEqual([
        true,
        true,
        true,
      ]);
    }
    if (design.question.endsWith("POWER")) expect(Math.min(...values)).toBeLessThan(0.95);
  });
});

test("scenarios take values as their fields do, and stand beside the design itself", async () => {
  const scenarios = [
    { name: "Small", changes: [{ input: "effect", text: "1.5" }] },
    { name: "", changes: [{ input: "dropout", text: "50" }] },
  ];
  const design = edited(PLAIN, { question: "LONGN", power: "80%" });
  const table = await ask(scenariosRequest(design, scenarioCells(design, scenarios)));
  const inEachArm = (effect, kept) => Math.ceil((2 * 64 * (Z[0.975] + Z[0.8]) ** 2) / effect ** 2 / kept);
  const rows = scenarioRows(design, scenarios, table);
  expect(table[0]).toEqual(["", "As planned", "Small", "Scenario 2"]);
  expect(rows[1]).toEqual(["Dropout by the last visit", "0", "0", "50"]);
  // The half who leave still give a baseline, which predicts a quarter of their variance.
  expect(rows.find(([label]) => label === "People in the control group").slice(1)).toEqual([
    inEachArm(3, 1),
    inEachArm(1.5, 1),
    inEachArm(3, 1 / (0.25 + 0.75 / 0.5)),
  ]);
  expect(scenarioCells(design, [{ name: "Bad", changes: [{ input: "sd", text: "-1" }] }])).toBeUndefined();
});

describe("how wrong an input can be", () => {
  test("is where a z test's power reaches the floor", async () => {
    const found = await tolerances(PLAIN, await completed(PLAIN), 0.8, ask);
    const limit = (name) =>
      found.find(({ field }) => field.input.name === name).limits.find(({ between }) => between)?.value;
    const ratio = (Z[0.975] + Z[0.8]) * Math.sqrt(4 / 300);
    expect(limit("sd")).toBeCloseTo(3 / ratio, 6);
    expect(limit("effect")).toBeCloseTo(8 * ratio, 6);
    expect(limit("rho")).toBeUndefined();
  });

  test("finds a dip that the ends of the range would hide", async () => {
    const wedge = stated("wedge", { cac: "1", icc: "0.001", effect: "2.2" });
    const inputs = await completed(wedge);
    const powerAt = (icc) => calculate("SWPOWER", { ...inputs, icc });
    const floor = (powerAt(0.001) + powerAt(0.1)) / 2;
    expect(powerAt(0.95)).toBeGreaterThan(floor);
    const { limits } = (await tolerances(wedge, inputs, floor, ask)).find(({ field }) => field.input.name === "icc");
    expect(powerAt(limits.find(({ between }) => between).value)).toBeCloseTo(floor, 6);
  });
});

test("assurance under a normal prior on the effect is the closed form's", async () => {
  const cells = priorCells(PLAIN, [{ input: "effect", distribution: "normal", numbers: ["3", "1"] }]);
  const se = 8 * Math.sqrt(4 / 300);
  // Φ((3 − 1.96 se) / √(se² + 1)) = Φ(0.87372)
  expect((3 - Z[0.975] * se) / Math.hypot(se, 1)).toBeCloseTo(0.87372, 5);
  expect(await ask(assuranceRequests(PLAIN, await completed(PLAIN), cells)[0])).toBeCloseTo(0.80886, 4);
});

describe("the simulation", () => {
  test.each(Object.keys(KINDS))("of a new %s runs as it stands", async (kind) => {
    const design = newDesign(kind);
    const result = await ask(
      simulationRequest(design, await completed(design), simulationSettings(design, { runs: "40" })),
    );
    expect(result.message).toBeUndefined();
    expect(result.flat()).toContain("power");
  });

  test.each([
    ["wedge", "mixed-cr2"],
    ["trial", "mmrm"],
    ["clustered", "gee-kc"],
  ])("of a %s whose analysis is %s runs that, and confirms its power", async (kind, analysis) => {
    const start = newDesign(kind);
    const design = designFromInputs(start.question, {
      ...resolve(start).inputs,
      ...(kind === "wedge" && { design: 4 }),
      analysis,
    });
    const inputs = await completed(design);
    const { power, margin } = simulatedPower(await ask(simulationRequest(design, inputs, simulationSettings(design))));
    expect(Math.abs(power - calculate(powerFunctionOf(design), inputs))).toBeLessThan(2 * margin);
    for (const { changes } of comparisonsOf(design))
      expect(calculate(design.question, { ...inputs, ...changes })).toBeTypeOf("number");
  });

  test("fits the correlation that the design assumes", () => {
    const working = (design) => simulationSettings(design).given.find(([{ key }]) => key === "working")[1];
    expect([WARDS, edited(WARDS, { cac: "1" }), newDesign("parallel")].map(working)).toEqual([
      "nested",
      "exchangeable",
      "exchangeable",
    ]);
  });

  test("finds the first number of clusters at which the planned analysis has the power", async () => {
    const design = stated("wedge", { question: "SWCLUSTERS" });
    const [inputs, settings] = [await completed(design), simulationSettings(design, { runs: "500" })];
    const found = Number(
      /^(\d+) clusters in each sequence/.exec((await neededSize(design, inputs, settings, ask)).words)[1],
    );
    const powerAt = async (clusters) =>
      lookUp(await ask(simulationRequest(design, { ...resolve(design).inputs, clusters }, settings)), "CR3", "power");
    expect([(await powerAt(found - 1)) < 0.8, (await powerAt(found)) >= 0.8]).toEqual([true, true]);
  });
});
