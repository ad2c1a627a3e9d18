import { entryNamed } from "../catalog";
import { type Cell, isBlank, wordKey } from "../tables/cells";
import { type Area, type Position, areaAt, parseReference } from "../workbook/area";
import type { Workbook } from "../workbook/workbook";
import { designFromInputs } from "../designs/from-inputs";
import type { Design, RangeValue } from "../designs/study";
import { STUDIES } from "../designs/kinds";
import { BLOCK_MARKER, BLOCK_VERSION, type BlockLinks } from "./design-block";
import { argumentsOf, parseLiteral, withoutBlankGuard } from "./formula";

export interface FoundBlock extends BlockLinks {
  design: Design;
}

/** A block is no taller than its inputs and a 200-row design, and people select in its first columns. */
const [TALLEST, WIDEST] = [300, 3];
const ROWS_AFTER_ANSWER = 3;

/** A block that is there but cannot be loaded faithfully. Its formulas still work. */
export class UnreadableBlock extends Error {}

async function findOrigin(workbook: Workbook, { sheet, row, column }: Position): Promise<Position | undefined> {
  const corner = { sheet, row: Math.max(0, row - TALLEST), column: Math.max(0, column - WIDEST) };
  const above = await workbook.values(areaAt(corner, 0, 0, row + 2 - corner.row, column + 1 - corner.column));
  for (let j = above.length - 1; j >= 0; j--) {
    const k = above[j].findLastIndex((cell) => BLOCK_MARKER.test(String(cell)));
    if (k < 0) continue;
    if (Number(BLOCK_MARKER.exec(String(above[j][k]))?.[1]) > BLOCK_VERSION)
      throw new UnreadableBlock(
        "This block was written by a newer sigmatilde. Update the add-in to open it in the wizard.",
      );
    return { sheet, row: Math.max(0, corner.row + j - 1), column: corner.column + k };
  }
  return undefined;
}

/** A range under its own name is the block's copy. Any other belongs to the user, and stays a reference. */
async function readRange(workbook: Workbook, name: string, source: Area, origin: Position): Promise<Cell | RangeValue> {
  const cells = await workbook.values(source);
  if (source.rows * source.columns === 1) return cells[0][0];
  const inBlock = source.sheet === origin.sheet && source.column === origin.column && source.row > origin.row;
  return inBlock && (await workbook.values(areaAt(source, -1, 0)))[0][0] === name ? { cells } : { cells, source };
}

/** The inputs as the answer's formula has them now, so rows added or ranges moved since are followed. */
async function readInputs(
  workbook: Workbook,
  args: string[],
  origin: Position,
): Promise<Record<string, Cell | RangeValue>> {
  const inputs = new Map<string, Cell | RangeValue>();
  const areaOf = (argument: string = ""): Area => {
    const area = parseReference(withoutBlankGuard(argument), origin.sheet);
    if (!area)
      throw new UnreadableBlock(
        `The wizard cannot follow ${argument || "the end"} in this block's formula, so it has not loaded the block.`,
      );
    return area;
  };
  for (let position = 0; position < args.length; position++) {
    const name = parseLiteral(args[position]);
    if (typeof name === "string") {
      const value = args[++position];
      inputs.set(wordKey(name), parseLiteral(value ?? "") ?? (await readRange(workbook, name, areaOf(value), origin)));
      continue;
    }
    const area = areaOf(args[position]);
    // The known values of a GEE design stand between the marker and the inputs.
    const lead =
      position === 0 && area.sheet === origin.sheet && area.row > origin.row + 2 ? area.row - origin.row - 2 : 0;
    for (const [label, value] of await workbook.values(areaAt(area, -lead, 0, area.rows + lead, 2))) {
      if (!isBlank(label) && wordKey(value) !== "value") inputs.set(wordKey(label), value);
    }
  }
  return Object.fromEntries(inputs);
}

/** The block that holds this cell, if there is one. */
export async function readBlock(workbook: Workbook, at: Position): Promise<FoundBlock | undefined> {
  const origin = await findOrigin(workbook, at);
  if (!origin) return undefined;
  const formulas = await workbook.formulas(areaAt(origin, 0, 0, TALLEST, 2));
  const calls = formulas.map((row) => row.map((formula) => argumentsOf(formula, "STUDYCALC")));
  const row = calls.findIndex((cells) => cells.some(Boolean));
  if (row < 0 || at.row > origin.row + row + ROWS_AFTER_ANSWER) return undefined;
  const column = calls[row].findIndex(Boolean);
  const [name, ...args] = calls[row][column] as string[];
  const question = String(parseLiteral(name)).toUpperCase();
  const study = Object.values(STUDIES).find(({ questions }) =>
    questions.some((candidate) => candidate.name === question),
  );
  if (!study) return undefined;

  const inputs = await readInputs(workbook, args, origin);
  const design = designFromInputs(study.id, question, inputs);
  const { siblingNames } = entryNamed(question);
  const loaded = new Set([...Object.keys(design.values), ...Object.keys(design.ranges)].map(wordKey));
  const stray = Object.keys(inputs).find((key) => !loaded.has(key) && !siblingNames.has(key));
  if (stray)
    throw new UnreadableBlock(
      `This block has an input "${stray}" that ${question} does not know, so the wizard has not loaded it.`,
    );
  return { origin, args, answer: areaAt(origin, row, column), design };
}
