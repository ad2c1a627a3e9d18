import { expect } from "vitest";
import { calculate, entryNamed, jobFor } from "../../src/catalog";
import { fromWorksheet } from "../../src/catalog/named-inputs";
import { withoutRemarks } from "../../src/catalog/results";
import { isExplained } from "../../src/core/errors";
import { complete, inOrder } from "../../src/core/steps";

export { calculate };
export { fixtureRange } from "./ranges";
export { lookUp } from "../../src/catalog/results";

export const CLEANERS = {
  effect: 5,
  power: 0.9,
  model: "cumulative-within",
  r: 14,
  sigma2: 4570,
  rho: 0.88,
  theta: 0.12,
  pe: [0.35, 0.45],
  rho_e: 0.13,
};

/** Calls with arguments in the order of a formula. */
export function formula(name, ...args) {
  const entry = entryNamed(name);
  const inputs = fromWorksheet(entry, args, args.slice(entry.leading.length));
  return withoutRemarks(complete(inOrder(jobFor({ name, inputs }))));
}

/** The message with which a call is refused. */
export function refusal(name, inputs) {
  try {
    calculate(name, inputs);
  } catch (error) {
    if (isExplained(error)) return error.message;
    throw error;
  }
  throw new Error(`${name} was not refused`);
}

/** Rows of records as one-column ranges, by field. */
export function asColumns(records) {
  return Object.fromEntries(
    Object.keys(records[0]).map((field) => [field, records.map((record) => [record[field]].flat())]),
  );
}

/** Numbers, or nested arrays of them, agree to a relative tolerance; anything else exactly. */
export function expectClose(actual, expected, tolerance = 1e-9, absolute = 0) {
  if (Array.isArray(expected)) {
    expect(actual).toHaveLength(expected.length);
    expected.forEach((value, i) => expectClose(actual[i], value, tolerance, absolute));
  } else if (typeof expected === "number") {
    expect(actual).toBeTypeOf("number");
    expect(Math.abs(actual - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(
      tolerance * Math.abs(expected) + absolute,
    );
  } else expect(actual).toEqual(expected);
}
