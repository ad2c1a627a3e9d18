import { test } from "vitest";
import { STUDIES } from "../../bench/studies";
import released from "../fixtures/released-seeds.json";
import { calculate, expectClose } from "../support/calls";

test.each(Object.keys(released.results))("a seed gives the %s study the result that it gave when released", (key) => {
  const { name, inputs } = STUDIES[key];
  const rows = calculate(name, { ...inputs, runs: 100, seed: 7 });
  const result = name === "SWSIM" ? rows.slice(-2).flatMap((row) => row.slice(1, 6)) : [rows[0][1], rows[3][1]];
  expectClose(result, released.results[key], 0, 1e-8);
});
