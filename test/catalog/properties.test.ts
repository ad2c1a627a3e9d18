import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CATALOG, jobFor } from "../../src/catalog";
import { fromWorksheet, namedInputs } from "../../src/catalog/named-inputs";
import { isExplained } from "../../src/core/errors";
import { inOrder } from "../../src/core/steps";
import { calculate } from "../support/calls";
import { validInputs } from "../support/valid-inputs";

const RUNS = Number(process.env.SIGMATILDE_FUZZ ?? 250);
/** Work that keeps pausing can be cancelled, so it is no hang; it is followed this far. */
const MOST_STEPS = 1500;

const number = fc.oneof(
  fc.constantFrom(
    0,
    1,
    -1,
    2,
    0.5,
    1e-9,
    1e-49,
    1 - 1e-12,
    -0.999999,
    365,
    1e4,
    1e15,
    1e49,
    -1e49,
    1e308,
    NaN,
    Infinity,
  ),
  fc.integer({ min: -2, max: 12 }),
  fc.double({ min: -1, max: 1 }),
  fc.integer({ min: 1, max: 99 }).map((percent) => percent / 100),
);
const cell = fc.oneof(
  number,
  number,
  fc.string(),
  fc.constantFrom(
    "",
    null,
    true,
    false,
    ".",
    "NA",
    "#N/A",
    "#DIV/0!",
    "1; 2; 3",
    "0,5",
    "50%",
    "__proto__",
    { code: "#REF!" },
    {},
  ),
);
const rangeOf = (item) =>
  fc
    .tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 5 }))
    .chain(([rows, columns]) =>
      fc.array(fc.array(item, { minLength: columns, maxLength: columns }), { minLength: rows, maxLength: rows }),
    );
const anything = fc.oneof(
  number,
  number,
  number,
  cell,
  rangeOf(cell),
  rangeOf(fc.constantFrom(0, 1, 1, ".")),
  fc.array(number, { maxLength: 4 }),
);

function expectSound(makeCall) {
  try {
    const steps = inOrder(jobFor(makeCall()));
    let step = steps.next();
    for (let count = 0; count < MOST_STEPS && !step.done; count++) step = steps.next();
    if (!step.done) return;
    const rows = Array.isArray(step.value) ? step.value : [[step.value]];
    expect(new Set(rows.map((row) => row.length)).size).toBe(1);
    for (const value of rows.flat()) {
      if (typeof value === "number") expect(Number.isFinite(value)).toBe(true);
      else expect(typeof value === "string" ? value : value.message).toBeTypeOf("string");
    }
  } catch (error) {
    if (!isExplained(error)) throw error;
    expect(error.message).toMatch(/\w{3}.*\w/);
    expect(error.message).not.toMatch(/\bundefined\b|\[object/);
  }
}

describe.each(CATALOG.map((entry) => [entry.name, entry]))("%s", (name, entry) => {
  const valid = validInputs(name);

  test("returns what the catalog says", () => {
    const result = calculate(name, valid);
    expect(Array.isArray(result) ? "table" : typeof result).toBe(
      { text: "string", any: "number" }[entry.returns] ?? entry.returns ?? "number",
    );
  });

  test("gives finite numbers, text or an explained error, whatever is changed", () => {
    const change = fc.constantFrom(...entry.inputs.values()).chain((input) => {
      const own = valid[input.name];
      const values = [anything];
      if (input.choices)
        values.push(...[1, 2, 3].map(() => fc.constantFrom(...input.choices.map(({ value }) => value))));
      if (input.form === "data" && Array.isArray(own)) {
        values.push(
          fc.tuple(fc.nat(own.length - 1), cell).map(([row, value]) => own.with(row, own[row].with(0, value))),
        );
        values.push(fc.array(fc.constantFrom([0], [1], [1], [""]), { minLength: own.length, maxLength: own.length }));
      }
      return fc.tuple(fc.constant(input.name), fc.oneof(...values));
    });
    fc.assert(
      fc.property(fc.array(change, { minLength: 1, maxLength: 3 }), (changes) =>
        expectSound(() => ({ name, inputs: namedInputs({ ...valid, ...Object.fromEntries(changes) }) })),
      ),
      { seed: 1, numRuns: RUNS },
    );
  });

  test("does the same for arbitrary arguments", () => {
    const argument = fc.oneof(anything, fc.constantFrom(...[...entry.inputs.values()].map((input) => input.name)));
    fc.assert(
      fc.property(fc.array(argument, { maxLength: 14 }), (args) =>
        expectSound(() => ({ name, inputs: fromWorksheet(entry, args, args.slice(entry.leading.length)) })),
      ),
      { seed: 1, numRuns: 60 },
    );
  });
});

describe("each solver's answer is the smallest that works, and power rises with it", () => {
  const between = (low, high) => fc.integer({ min: 100 * low, max: 100 * high }).map((value) => value / 100);
  const TEST = {
    effect: between(0.2, 1),
    power: between(0.5, 0.95),
    sides: fc.constantFrom(1, 2),
    both_tails: fc.boolean(),
  };
  const LONG = {
    ...TEST,
    model: fc.constantFrom("cumulative", "acute-within", "level", "final"),
    r: fc.integer({ min: 2, max: 8 }),
    sigma2: between(0.5, 3),
    rho: between(0.1, 0.9),
    theta: between(0, 1),
    pe: between(0.1, 0.9),
    rho_e: between(0, 1),
    n: fc.integer({ min: 30, max: 300 }),
  };
  const GEE = {
    ...TEST,
    family: fc.constantFrom("gaussian", "binomial", "poisson", "gamma"),
    method: fc.constantFrom("local", "liu-liang", "shih"),
    intercept: between(-2, 1),
    size: fc.integer({ min: 1, max: 30 }),
    rho: between(0, 0.75),
  };
  const TRIAL = {
    ...TEST,
    design: fc.integer({ min: 3, max: 6 }),
    clusters: fc.integer({ min: 1, max: 5 }),
    size: fc.integer({ min: 1, max: 50 }),
    icc: between(0, 0.25),
    cac: between(0.5, 1),
    df: fc.constantFrom("normal", "clusters-2"),
  };
  const CROSSOVER = {
    ...TEST,
    p: fc.integer({ min: 2, max: 5 }),
    p1: fc.constant(1),
    sigma2: between(0.5, 3),
    rho: between(0, 0.75),
    se: fc.constantFrom("model", "actual", "first-pair"),
  };

  test.each([
    ["LONGN", "LONGPOWER", "n", 1, LONG],
    ["LONGR", "LONGPOWER", "r", 1, { ...LONG, model: fc.constantFrom("cumulative", "acute") }],
    ["GEEN", "GEEPOWER", "n", 1, GEE],
    ["SWCLUSTERS", "SWPOWER", "clusters", 1, TRIAL],
    ["SWSIZE", "SWPOWER", "size", 1, { ...TRIAL, cac: fc.constant(1) }],
    ["XOVERN", "XOVERPOWER", "n", 2, CROSSOVER],
  ])("%s", (solver, powerFunction, input, least, shape) =>
    fc.assert(
      fc.property(fc.record(shape), (inputs) => {
        const answer = calculate(solver, inputs);
        const powerWith = (value) => calculate(powerFunction, { ...inputs, [input]: value });
        expect(powerWith(answer)).toBeGreaterThanOrEqual(inputs.power - 1e-10);
        expect(powerWith(answer + 1)).toBeGreaterThanOrEqual(powerWith(answer));
        if (answer > least) expect(powerWith(answer - 1)).toBeLessThan(inputs.power);
      }),
      { seed: 1, numRuns: 100 },
    ),
  );
});
