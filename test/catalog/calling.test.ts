import { describe, expect, test } from "vitest";
import { CATALOG } from "../../src/catalog";
import { readNumber, splitList } from "../../src/tables/number-text";
import { NoSolutionError } from "../../src/core/errors";
import { CLEANERS, calculate, expectClose, formula, lookUp, refusal } from "../support/calls";
import { validInputs } from "../support/valid-inputs";

const LEADING = [5, 0.9, "cumulative-within", 14, 4570, 0.88, [0.35, 0.45], 0.13];

test.each([
  ["80%", 0.8],
  ["7 %", 0.07],
  ["0,5", 0.5],
  ["0,570", 0.57],
  ["−1.5", -1.5],
  ["1E-3", 0.001],
  [" .5 ", 0.5],
  ["1,234.5", 1234.5],
  ["1.234,5", 1234.5],
  ["1,234,567", 1234567],
  ["4 570", 4570],
  ["4.570", 4.57],
  ["4,570", undefined],
  ["", undefined],
  ["0x10", undefined],
  ["Infinity", undefined],
  ["1,2,3", undefined],
  ["12 mg", undefined],
  [true, undefined],
])("the number in %j is %s", (text, value) => expect(readNumber(text)).toBe(value));

test.each([
  ["0; 1; 3", [0, 1, 3]],
  ["0, 1, 3", [0, 1, 3]],
  ["0,1,3", [0, 1, 3]],
  ["0,35; 0,45", [0.35, 0.45]],
  ["0.35,0.45", [0.35, 0.45]],
  ["{1,2,3}", [1, 2, 3]],
  ["0,5", [0.5]],
])("the list in %j is %j", (text, values) => expect(splitList(text).map(readNumber)).toEqual(values));

describe("options", () => {
  test.each([
    ["pairs", ["theta", 0.12]],
    [
      "a block with a heading and blank rows",
      [
        [
          ["Input", "Value"],
          ["", ""],
          [0, 0],
          [null, 3],
          ["THETA ", "12%"],
        ],
      ],
    ],
    ["a later value", ["theta", 0.9, [["theta", ""]], "theta", 0.12]],
    ["a sibling's inputs", ["theta", 0.12, "n", "", "runs", -1]],
    ["an omitted option", [null, "theta", 0.12]],
    ["rich cells", ["theta", { type: "FormattedNumber", basicValue: 0.12 }]],
  ])("are read from %s", (_, options) => expect(formula("LONGN", ...LEADING, ...options)).toBe(28));

  test('"" leaves a leading input to an option', () => {
    expect(
      formula(
        "LONGN",
        ...LEADING.with(3, "").with(4, null),
        "theta",
        0.12,
        "sigma2",
        4570,
        "times",
        Array.from({ length: 15 }, (_, j) => j),
      ),
    ).toBe(28);
  });

  test.each([
    [["theta"], /"theta" has no value/],
    [[0.12], /found 0.12 where an option's name should be/],
    [["dropout", ""], /dropout is blank.*leave the name out/],
    [[[["theta", 0.12, "note"]]], /two columns/],
    [
      [
        [
          [1, 2],
          [3, 4],
        ],
      ],
      /row 1 of its first column/,
    ],
    [["baseline", "none"], /LONGN has no input "baseline"/],
    [["transform", "log"], /LONGN has no input "transform"/],
    [["iac", 0.1], /LONGN has no input "iac"/],
    [["alpha", [0.01, 0.05]], /alpha is a 1 × 2 range.*STUDYGRID/],
    [["alpha", { code: "#DIV/0!" }], /alpha is the error #DIV\/0!/],
    [["dropout", 20], /For 20%, write 0.2/],
  ])("%j is refused", (options, message) => expect(() => formula("LONGN", ...LEADING, ...options)).toThrow(message));
});

describe.each(CATALOG.map((entry) => [entry.name, entry]))("%s", (name, entry) => {
  const valid = validInputs(name);

  test("reads leading arguments, loosely spelt names, and numbers as text alike", () => {
    const rest = Object.entries(valid).filter(([input]) => !entry.leading.some((own) => own.name === input));
    const loose = rest.flatMap(([input, value]) => [
      ` ${input.toUpperCase().replace("_", " ")}`,
      typeof value === "number" ? ` ${value}`.replace(".", ",") : value,
    ]);
    expect(formula(name, ...entry.leading.map((input) => valid[input.name] ?? ""), ...loose)).toEqual(
      calculate(name, valid),
    );
  });

  test("refuses an unknown name, and a blank value", () => {
    expect(refusal(name, { ...valid, colour: 1 })).toMatch(/no input "colour"/);
    // A blank for a leading input means "not given".
    for (const input of entry.options)
      expect(refusal(name, { ...valid, [input.name]: "" })).toContain(`${input.name} is blank`);
  });

  if (entry.forwards) return;
  test("is served by STUDYCALC, STUDYINPUTS and STUDYTEXT", () => {
    expect(calculate("STUDYCALC", { ...valid, function: name.toLowerCase() })).toEqual(calculate(name, valid));
    expect(
      calculate("STUDYINPUTS", { function: name })
        .slice(1)
        .map(([input]) => input),
    ).toEqual([...entry.leading, ...entry.options].map((input) => input.name));
    const text = calculate("STUDYTEXT", { ...valid, function: name });
    expect(text).toMatch(/sigmatilde \d+\.\d+\.\d+\.$/);
    expect(text).not.toMatch(/[{}]|undefined|NaN|null\b(?! value)|object/);
  });
});

test.each([
  ["LONGN", { r: 366 }, /r is 366.*365/],
  ["LONGR", { max_r: 366 }, /max_r is 366.*365/],
  ["LONGN", { r: undefined, times: Array.from({ length: 367 }, (_, j) => j) }, /times has 367.*365/],
  ["SWPOWER", { design: 200 }, /design gives 201 periods; the limit is 200/],
  ["SWPOWER", { design: [new Array(201).fill(0)] }, /limit is 200/],
  ["SWDESIGN", { sequences: 199, transition: 1 }, /limit is 200/],
  ["SWPOWER", { clusters: 3334 }, /clusters adds up to 10,002; the limit is 10,000/],
  ["GEEN", { size: 10_001 }, /size is 10001.*10,000/],
  [
    "GEEN",
    {
      size: 1001,
      rho: [
        [1, 0],
        [0, 1],
      ],
    },
    /size is 1,001.*limit is 1,000/,
  ],
  ["GEEFIT", { covariates: new Array(48).fill(new Array(51).fill(1)) }, /covariates has 51 columns; the limit is 50/],
  [
    "GEEFIT",
    { outcome: new Array(500_001).fill([1]), cluster: new Array(500_001).fill([1]), covariates: undefined },
    /outcome has 500,001 rows; the limit is 500,000/,
  ],
  [
    "STUDYGRID",
    { row_values: new Array(201).fill(0.5), column_values: new Array(200).fill(2) },
    /40,200 grid cells; the limit is 40,000/,
  ],
  ["SWSIM", { runs: 100_001 }, /runs is 100001.*100,000/],
  ["SWSE", { design: 199, clusters: 50, size: Array.from({ length: 9950 }, (_, i) => [i + 1]) }, /would take minutes/],
])("%s refuses what is past a limit (%#)", (name, inputs, message) =>
  expect(refusal(name, { ...validInputs(name), ...inputs })).toMatch(message),
);

describe("STUDYGRID", () => {
  const grid = (inputs) => calculate("STUDYGRID", { ...CLEANERS, function: "LONGN", ...inputs });

  test("varies words and lists, and marks an impossible cell alone", () => {
    const table = grid({
      row_input: "Model",
      row_values: "cumulative-within; level",
      column_input: "pe",
      column_values: ["0.35; 0.45", 2, ""],
    });
    expect(table[0]).toEqual(["model \\ pe", "0.35; 0.45", 2]);
    expect(table[1]).toEqual([
      "cumulative-within",
      28,
      { error: "#VALUE!", message: expect.stringMatching(/^pe is 2/) },
    ]);
    expect(table[2][1]).toBe(calculate("LONGN", { ...CLEANERS, model: "level" }));
  });

  test("tabulates one cell of a block or table", () => {
    const inputs = { ...validInputs("SWSIM"), runs: 50 };
    const table = calculate("STUDYGRID", {
      ...inputs,
      function: "SWSIM",
      row_input: "icc",
      row_values: [0.01, 0.05],
      result: "CR2 mean_se",
    });
    expect([table[0], table[2]]).toEqual([
      ["icc", "CR2 mean_se"],
      [0.05, lookUp(calculate("SWSIM", inputs), "CR2", "mean_se")],
    ]);
  });

  test("gives ratios", () => {
    expectClose(grid({ row_input: "effect", row_values: [5, 10], ratio_to: "first_row", round: "none" }).slice(1), [
      [5, 1],
      [10, 0.25],
    ]);
  });

  test.each([
    [{ row_input: "rhoo", row_values: [0.5] }, /not an input of LONGN. Did you mean rho/],
    [{ row_input: "rho", row_values: [0.5], column_input: "RHO", column_values: [0.6] }, /must differ/],
    [{ row_input: "rho", row_values: [0.5], column_input: "r" }, /needs column_values/],
    [{ row_input: "rho", row_values: [0.5, 0.6], sigma2: undefined }, /needs sigma2/],
    [{ row_input: "rho", row_values: [0.5], function: "LONGNN" }, /Did you mean LONGN/],
  ])("refuses %j", (inputs, message) => expect(() => grid(inputs)).toThrow(message));
});

test("an unreachable target is no fault of the inputs", () => {
  expect(() => calculate("SWSIZE", { effect: 0.2, power: 0.8, design: 3, clusters: 1, icc: 0.08, cac: 0.5 })).toThrow(
    NoSolutionError,
  );
});
