// The formulas on a block's sheet that take its inputs, and so must follow when its arguments or its question change.
import type { Design } from "../designs/design";
import { powerFunctionOf } from "../designs/kinds";
import { simulationOf } from "../designs/simulation";
import { type Area, areaAt, overlap } from "../../hosts/area";
import { callIn } from "../../hosts/formula-syntax";
import type { Patch, Workbook } from "../../hosts/workbook";
import { ANSWER_ROWS, type BlockLinks, answerPairs } from "./design-block";
import { argumentsOf, bareName, literal, parseLiteral } from "./formula";

export interface Dependent {
  cell: Area;
  /** The STUDY function, and what stands before and after its arguments. */
  name: string;
  opening: string;
  closing: string;
  args: string[];
}

/** They are looked for this far from the block's first cell. */
const [MOST_ROWS, MOST_COLUMNS] = [2500, 20];

/** One call of a STUDY function, alone or rounded up as a simulated size is. */
function studyCall(formula: string): Omit<Dependent, "cell"> | undefined {
  const [rounded, step] = argumentsOf(formula, "CEILING") ?? [];
  const found = callIn(step ? rounded : formula);
  if (!found || !bareName(found.name).startsWith("STUDY")) return undefined;
  const opening = formula.slice(0, formula.indexOf(`${found.name}(`) + found.name.length + 1);
  return { name: bareName(found.name), args: found.args, opening, closing: step ? `), ${step})` : ")" };
}

function placeOf(part: string[], whole: string[]): number {
  return whole.findIndex((_, at) => part.every((argument, i) => whole[at + i] === argument));
}

export async function dependentFormulas(
  workbook: Workbook,
  { origin, args: inputs }: BlockLinks,
): Promise<Dependent[]> {
  const around = areaAt(origin, -MOST_ROWS, -MOST_COLUMNS, 2 * MOST_ROWS, 2 * MOST_COLUMNS);
  const area = overlap((await workbook.usedArea(origin.sheet)) as Area, around) as Area;
  return (await workbook.formulas(area)).flatMap((formulas, j) =>
    formulas.flatMap((formula, k): Dependent[] => {
      const found = studyCall(formula);
      return found && placeOf(inputs, found.args) >= 0 ? [{ ...found, cell: areaAt(area, j, k) }] : [];
    }),
  );
}

type Linked = Omit<BlockLinks, "origin"> & { design: Design };

/** A sensitivity table keeps the question in its title. Whatever describes the design follows the new one. */
export function repointed({ cell, name, opening, closing, args }: Dependent, before: Linked, after: Linked): Patch[] {
  const target = String(parseLiteral(args[0])).toUpperCase();
  const isAnswer = cell.row >= before.answer.row && cell.row < before.answer.row + ANSWER_ROWS;
  const takesAnswer =
    !isAnswer &&
    /CALC|SOLVE/.test(name) &&
    [simulationOf(before.design), powerFunctionOf(before.design)].includes(target);
  const completed = [before, after].map((own) => [...own.args, ...answerPairs(own.design, own.answer)]);
  const [was, is] = takesAnswer && placeOf(completed[0], args) >= 0 ? completed : [before.args, after.args];
  const next = args.toSpliced(placeOf(was, args), was.length, ...is);
  if (/SUMMARY|CHECK|TEXT|COMPARE/.test(name) && target === before.design.question)
    next[0] = literal(after.design.question);
  if (next.join() === args.join()) return [];
  return [
    { area: cell, contents: [[{ formula: `${opening}${next.join(", ")}${closing}` }]], styles: [], keepsFormat: true },
  ];
}
