import { expect, test } from "vitest";
import { emptySheet } from "../../../src/hosts/plain-sheet";
import { FIXED_FILL, carryFormulas } from "../../../src/files/xlsx/carry-formulas";
import { callIn, copied } from "../../../src/hosts/formula-syntax";
import { storedName, typedName } from "../../../src/files/xlsx/function-names";

const ADD_IN = ["LONGN", "STUDYCALC"];

test.each([
  ["LONGN", "_xldudf_LONGN", "LONGN"],
  ["st.longn", "_xldudf_ST_LONGN", "LONGN"],
  ["norm.s.inv", "_xlfn.NORM.S.INV", "NORM.S.INV"],
  ["FILTER", "_xlfn._xlws.FILTER", "FILTER"],
  ["SUM", "SUM", "SUM"],
  ["MYLONGN", "MYLONGN", "MYLONGN"],
])("%s is stored as %s, and read as %s", (typed, stored, read) => {
  expect([storedName(typed, ADD_IN), typedName(stored, ADD_IN)]).toEqual([stored, read]);
});

test("a copied formula moves its relative addresses, and nothing that only looks like one", () => {
  expect(copied(`=LOG10(A1)+$B$2*Z$3-$D4+SUM(Q1!A:B,2:$3)&"A1"&'A1 x'!C9+1E5`, 2, 1)).toBe(
    `=LOG10(B3)+$B$2*AA$3-$D6+SUM(Q1!B:C,4:$3)&"A1"&'A1 x'!D11+1E5`,
  );
});

test.each([
  [`= @ST.LONGN("a,)", {1,2;3,4}, IF('x, (y'!A1="","",1), )`, ['"a,)"', "{1,2;3,4}", `IF('x, (y'!A1="","",1)`, ""]],
  ["=LONGN(1)+LONGN(2)", undefined],
  ["=2*LONGN(1)", undefined],
  ['="LONGN(1)"', undefined],
  ["", undefined],
])("the arguments of %s are found only if it is one call", (formula, args) => {
  expect(callIn(formula)?.args).toEqual(args);
});

function carry(formula) {
  const plan = { ...emptySheet("Plan"), cells: [[{ value: 7, formula }]] };
  const names = [
    { name: "effect", refersTo: "Plan!$B$5" },
    { name: "Effect", refersTo: "Plan!$B$6", sheet: "Plan" },
    { name: "pilot", refersTo: "'Jo''s'!$A$1:$C$9" },
    { name: "doubled", refersTo: "Plan!$B$5+Plan!$B$5" },
    { name: "left", refersTo: "Plan!A1" },
  ];
  const { sheets, fixed } = carryFormulas([plan, emptySheet("Jo's")], names, {
    sheetNames: ["Plan 2", "Jo's"],
    functionName: (name) => (name === "ABSENT" ? undefined : name),
  });
  expect(plan.cells).toEqual([[{ value: 7, formula }]]);
  return { cell: sheets[0].cells[0][0], fixed };
}

test.each([
  ["=plan!a1+'Plan'!B2:C3", "='Plan 2'!A1+'Plan 2'!B2:C3"],
  [`="Plan!A1 ""ABSENT("" ["&'Jo''s'!A1`, `="Plan!A1 ""ABSENT("" ["&'Jo''s'!A1`],
  ["=LONGN(effect, pilot)", "=LONGN('Plan 2'!$B$6, 'Jo''s'!$A$1:$C$9)"],
  ["=IF(true, {1,-2.5e-3;.5,4}, #N/A)%", "=IF(TRUE, {1,-2.5E-3;.5,4}, #N/A)%"],
])("%s is carried as %s", (formula, expected) => {
  expect(carry(formula)).toEqual({ cell: { value: 7, formula: expected }, fixed: [] });
});

test.each([
  "=ABSENT(1)",
  "=Elsewhere!A1",
  "=[1]Plan!A1",
  "=Visits[score]",
  "=SUM(Plan:Other!A1)",
  "=A1#",
  '=INDIRECT("Plan!A1")',
  "=doubled*2",
  "=left",
  "=unknown",
  '="open',
])("%s could mean something else there, and leaves its value, marked", (formula) => {
  expect(carry(formula)).toEqual({
    cell: { value: 7, look: { fill: FIXED_FILL } },
    fixed: [{ sheet: "Plan 2", row: 0, column: 0 }],
  });
});
