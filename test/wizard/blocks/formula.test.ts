import { expect, test } from "vitest";
import { tokensOf, unquoted } from "../../../src/hosts/formula-syntax";
import { literal, parseLiteral } from "../../../src/wizard/blocks/formula";

test.each([
  ["nothing", ""],
  ["256 letters", "x".repeat(256)],
  ["quotation marks and ampersands", '"&"'.repeat(200)],
  ["characters that count as two", `x${"😀".repeat(300)}`],
])("a text of %s is written in whole pieces that Excel takes, and reads back", (_, text) => {
  const pieces = tokensOf(literal(text))
    .filter(({ kind }) => kind === "text")
    .map(unquoted);
  expect(pieces.filter((piece) => piece.length > 255 || !piece.isWellFormed())).toEqual([]);
  expect(parseLiteral(literal(text))).toBe(text);
});

test.each(['"a"&A1', '"a"&', '"a"="a"'])("%s is no literal", (text) => expect(parseLiteral(text)).toBeUndefined());
