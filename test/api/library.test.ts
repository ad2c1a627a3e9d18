import { afterEach, describe, expect, test, vi } from "vitest";
import { InputError, NoSolutionError, calculate, calculateAsync } from "../../src/api";
import { tabulate } from "../../src/core/numerics/arrays";
import { lookUp } from "../support/calls";

const TRIAL = { effect: 0.3, design: 3, clusters: 3, size: 10, icc: 0.05 };
const cluster = tabulate(48, (i) => Math.floor(i / 8));
const PILOT = {
  outcome: cluster.map((own, i) => Math.sin(i * i) + Math.cos(3 * own)),
  cluster,
  treatment: cluster.map((own) => own % 2),
};

function errorOf(name, inputs) {
  try {
    calculate(name, inputs);
  } catch (error) {
    return error;
  }
}

afterEach(() => vi.unstubAllEnvs());

describe("calculate", () => {
  test.each(["", null, undefined])("takes %j for a leading input as not given", (period) => {
    expect(calculate("SWFIT", { ...PILOT, period })).toEqual(calculate("SWFIT", PILOT));
    const asked = { function: "SWFIT", ...PILOT };
    expect(calculate("STUDYTEXT", { ...asked, period })).toBe(calculate("STUDYTEXT", asked));
  });

  test("refuses a blank option, as a sheet does", () =>
    expect(errorOf("SWPOWER", { ...TRIAL, alpha: "" }).message).toMatch(/^alpha is blank/));

  test("takes typed arrays as columns, lists and rows", () => {
    const typed = { ...PILOT, outcome: Float64Array.from(PILOT.outcome), cluster: Int32Array.from(cluster) };
    expect(calculate("SWFIT", typed)).toEqual(calculate("SWFIT", PILOT));
    const design = [Uint8Array.of(0, 1, 1), Uint8Array.of(0, 0, 1)];
    expect(calculate("SWPOWER", { ...TRIAL, design, clusters: Int8Array.of(2, 5) })).toBe(
      calculate("SWPOWER", { ...TRIAL, design: 2, clusters: [2, 5] }),
    );
  });

  test.each(["UTC", "America/New_York", "Asia/Tokyo"])("takes Dates as days, across summer time in %s", (zone) => {
    vi.stubEnv("TZ", zone);
    const timesOf = (dateOf) => {
      const time = cluster.map((_, i) => dateOf(i % 8));
      const inputs = { outcome: PILOT.outcome, subject: cluster, time, show: "observed", origin: 0 };
      return lookUp(calculate("LONGFIT", inputs), "times");
    };
    // In a sheet, 1 March 2024 is 45352.
    const days = tabulate(8, (week) => 45352 + 7 * week);
    expect(timesOf((week) => new Date(2024, 2, 1 + 7 * week))).toBe(days.join("; "));
    expect(timesOf((week) => new Date(Date.UTC(2024, 2, 1 + 7 * week)))).toBe(days.join("; "));
    expect(timesOf((week) => new Date(Date.UTC(2024, 2, 1 + 7 * week, 12)))).toBe(`${days.join(".5; ")}.5`);
  });

  test("takes one function's result as another's input", () => {
    const design = calculate("SWDESIGN", { sequences: 3 });
    expect(calculate("SWPOWER", { ...TRIAL, design })).toBe(calculate("SWPOWER", TRIAL));
    const block = calculate("SWFIT", { ...PILOT, show: "inputs" });
    const [sigma2, icc, note] = ["sigma2", "icc", "note"].map((name) => lookUp(block, name));
    expect([note, Object.keys(block).includes("remarks")]).toEqual([expect.stringMatching(/on its bound/), false]);
    expect(calculate("SWPOWER", { ...TRIAL, ...Object.fromEntries(block) })).toBe(
      calculate("SWPOWER", { ...TRIAL, sigma2, icc }),
    );
  });

  test.each([
    ["icc", "SWPOWER", { ...TRIAL, icc: 2 }],
    ["size", "SWPOWER", { ...TRIAL, size: "" }],
    ["design", "SWPOWER", { ...TRIAL, design: "{0,1;0}" }],
    ["cluster", "SWFIT", { ...PILOT, cluster: cluster.slice(1) }],
    ["cluster", "SWFIT", { ...PILOT, cluster: cluster.with(5, new Date(NaN)) }],
    ["outcome", "SWFIT", { ...PILOT, outcome: Float64Array.from(PILOT.outcome).with(5, NaN) }],
    ["covariates", "SWFIT", { ...PILOT, covariates: cluster.map(() => "north") }],
    ["covariates", "SWFIT", { ...PILOT, covariates: PILOT.outcome.with(5, "old") }],
  ])("names %s as the input at fault", (input, name, inputs) => {
    const error = errorOf(name, inputs);
    expect([error instanceof InputError, error.input]).toEqual([true, input]);
  });

  test("names the input that puts a target out of reach", () => {
    const error = errorOf("SWCLUSTERS", {
      ...TRIAL,
      clusters: undefined,
      power: 0.9,
      priors: "effect, normal, 0.1, 1",
    });
    expect([error instanceof NoSolutionError, error.input]).toEqual([true, "priors"]);
  });
});

describe("calculateAsync", () => {
  test.each([
    ["SWPOWER", TRIAL],
    ["SWFIT", { ...PILOT, period: "" }],
    ["SWSIM", { ...TRIAL, working: "decay", runs: 500 }],
    ["STUDYGRID", { ...TRIAL, function: "SWPOWER", row_input: "icc", row_values: [0.1, 2] }],
  ])("gives the result of calculate for %s, with progress that rises to 1", async (name, inputs) => {
    const shares = [];
    expect(await calculateAsync(name, inputs, { onProgress: (share) => shares.push(share) })).toStrictEqual(
      calculate(name, inputs),
    );
    expect([shares[0], shares.at(-1), shares]).toEqual([0, 1, shares.toSorted((a, b) => a - b)]);
  });

  test("rejects a faulty input", () =>
    expect(calculateAsync("SWPOWER", { ...TRIAL, icc: 2 })).rejects.toMatchObject({ input: "icc" }));

  test("stops when its signal aborts, before or during the work", async () => {
    const [controller, reason] = [new AbortController(), new Error("Enough")];
    const options = { signal: controller.signal, onProgress: (share) => share > 0 && controller.abort(reason) };
    await expect(calculateAsync("SWSIM", { ...TRIAL, working: "decay", runs: 100_000 }, options)).rejects.toBe(reason);
    await expect(calculateAsync("SWPOWER", TRIAL, { signal: controller.signal })).rejects.toBe(reason);
  });
});
