import { expect, test } from "vitest";
import { grouped, listed } from "../../src/core/words";

test("only whole numbers get commas", () =>
  expect([-0, 999, 1000, -1234567, 1234.5678, 1e21, 1e-100, Infinity].map(grouped).join(" ")).toBe(
    "0 999 1,000 -1,234,567 1234.5678 1e+21 1e-100 Infinity",
  ));

test("a list has no comma before its last word", () =>
  expect([listed([]), listed(["a"]), listed(["a", "b"], "and"), listed(["a", "b", "c"])]).toEqual([
    "",
    "a",
    "a and b",
    "a, b or c",
  ]));
