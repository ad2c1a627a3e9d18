// Blocks of release 0.1.0 pass their cells as they are, so in some builds of Excel a cleared input counts as 0.
import { areaAt, parseReference } from "../../hosts/area";
import type { Patch, Workbook } from "../../hosts/workbook";
import { argumentsOf, keepingBlanks } from "./formula";
import type { FoundBlock } from "./read-block";

/** Tables and paragraphs are looked for this far under their block. */
const MOST_ROWS = 5000;
const CALLS = ["STUDYCALC", "STUDYGRID", "STUDYTEXT"];

/** A reference, alone or converted to the link scale. */
function guarded(expression: string, sheet: string): string {
  const [logged] = argumentsOf(expression, "LN") ?? [];
  // The odds of a risk p are written p/(1-p).
  const cells = logged?.replace(/^(.+)\/\(1-\1\)$/, "$1") ?? expression;
  return parseReference(cells, sheet) ? keepingBlanks(cells, expression) : expression;
}

export function isGuarded({ args, origin }: FoundBlock): boolean {
  return args.every((argument) => guarded(argument, origin.sheet) === argument);
}

/** Rewrites the block's conversions, and each call that takes its inputs. Nothing else changes. */
export async function guardPatches(workbook: Workbook, { origin, args, answer }: FoundBlock): Promise<Patch[]> {
  const used = await workbook.usedArea(origin.sheet);
  const rows = Math.min(MOST_ROWS, (used ? used.row + used.rows : answer.row + 1) - origin.row);
  const formulas = await workbook.formulas(areaAt(origin, 0, 0, rows, 2));
  function rewritten(formula: string, row: number): string {
    if (origin.row + row < answer.row) return `=${guarded(formula.slice(1), origin.sheet)}`;
    const own = CALLS.map((name) => argumentsOf(formula, name)).find((found) => found?.includes(args[0]));
    return own
      ? `${formula.slice(0, formula.indexOf("("))}(${own.map((argument) => guarded(argument, origin.sheet)).join(", ")})`
      : formula;
  }
  return formulas.flatMap((cells, row) =>
    cells.flatMap((formula, column): Patch[] => {
      const next = formula && rewritten(formula, row);
      return next === formula
        ? []
        : [{ area: areaAt(origin, row, column), contents: [[{ formula: next }]], styles: [], keepsFormat: true }];
    }),
  );
}
