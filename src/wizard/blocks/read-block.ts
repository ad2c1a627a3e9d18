import { entryNamed } from "../../catalog";
import { type Design, KIND_IDS, type KindId } from "../designs/design";
import { inputOf } from "../designs/form";
import { type Given, designFromInputs } from "../designs/from-inputs";
import { kindsAsking } from "../designs/kinds";
import { NOTE } from "../../catalog/results";
import { isBlank, wordKey } from "../../tables/cells";
import { type Area, type Position, areaAt, parseReference } from "../../hosts/area";
import type { Workbook } from "../../hosts/workbook";
import { BLOCK_MARKER, BLOCK_VERSION, type BlockLinks, ROWS_AFTER_ANSWER } from "./design-block";
import { argumentsOf, parseLiteral, withoutBlankGuard } from "./formula";
import { FROM_PILOT, PLACEHOLDERS } from "../../catalog/answers/placeholders";
import { withKnownValues } from "./known-values";
import type { BlockCells } from "./block-cells";

export interface FoundBlock extends BlockLinks, BlockCells {
  version: number;
  design: Design;
}

/** A block is no taller than its inputs and a 200-row design, and people select in its first columns. */
const [TALLEST, WIDEST] = [330, 3];
/** In format 1, only comparisons follow the answer. */
const FIRST_ROWS_AFTER_ANSWER = 3;

/** A block that is there but cannot be loaded faithfully. Its formulas still work. */
export class UnreadableBlock extends Error {}

async function findMarker(
  workbook: Workbook,
  { sheet, row, column }: Position,
): Promise<{ origin: Position; version: number; kind?: KindId } | undefined> {
  const corner = { sheet, row: Math.max(0, row - TALLEST), column: Math.max(0, column - WIDEST) };
  const above = await workbook.values(areaAt(corner, 0, 0, row + 2 - corner.row, column + 1 - corner.column));
  for (let j = above.length - 1; j >= 0; j--) {
    const k = above[j].findLastIndex((cell) => BLOCK_MARKER.test(String(cell)));
    if (k < 0) continue;
    const [, version, kind] = BLOCK_MARKER.exec(String(above[j][k])) as string[];
    if (Number(version) > BLOCK_VERSION)
      throw new UnreadableBlock(
        "This block was written by a newer sigmatilde. Update the add-in to open it in the wizard.",
      );
    const origin = { sheet, row: Math.max(0, corner.row + j - 1), column: corner.column + k };
    return { origin, version: Number(version), kind: KIND_IDS.find((id) => id === kind) };
  }
  return undefined;
}

/** A range with its own name beside it (in format 1, above it) is the block's copy. Any other belongs to the user. */
async function isOwn(workbook: Workbook, name: string, range: Area, origin: Position): Promise<boolean> {
  const across = range.column - origin.column;
  if (range.sheet !== origin.sheet || range.row <= origin.row || (across !== 0 && across !== 2)) return false;
  return (await workbook.values(across === 0 ? areaAt(range, -1, 0) : areaAt(range, 0, -1)))[0][0] === name;
}

/** The inputs as the answer's formula has them now, so rows added or ranges moved since are followed. */
async function readCells(workbook: Workbook, question: string, args: string[], origin: Position): Promise<BlockCells> {
  const cells: BlockCells = { given: new Map(), rows: new Map(), spare: [], pairs: new Map(), converted: [] };
  const areaOf = (argument: string = ""): Area => {
    const area = parseReference(withoutBlankGuard(argument), origin.sheet);
    if (area) return area;
    throw new UnreadableBlock(
      `The wizard cannot follow ${argument || "the end"} in this block's formula, so it has not loaded the block.`,
    );
  };
  for (let position = 0; position < args.length; position++) {
    const name = parseLiteral(args[position]);
    if (typeof name === "string") {
      const typed = parseLiteral(args[position + 1] ?? "");
      const source = typed === undefined ? areaOf(args[position + 1]) : undefined;
      // Rows of data are the user's wherever they stand, so a design only ever refers to them.
      const isData = inputOf(question, name)?.form === "data";
      const own = source && !isData && (await isOwn(workbook, name, source, origin)) ? source : undefined;
      const values = source ? await workbook.values(source) : [[typed ?? ""]];
      cells.given.set(
        wordKey(name),
        values.length * values[0].length === 1 ? values[0][0] : own ? { cells: values } : { cells: values, source },
      );
      cells.pairs.set(wordKey(name), { position: position++, own });
      continue;
    }
    const area = areaOf(args[position]);
    if (area.columns !== 2)
      throw new UnreadableBlock(
        `The inputs in ${args[position]} are not two columns, so the wizard has not loaded the block.`,
      );
    const isEditable = area.sheet === origin.sheet;
    (await workbook.values(area)).forEach(([label, value], row) => {
      if (isBlank(label) && isBlank(value) && isEditable) cells.spare.push(areaAt(area, row, 1));
      if (isBlank(label) || wordKey(value) === "value") return;
      cells.given.set(wordKey(label), value);
      if (isEditable) cells.rows.set(wordKey(label), areaAt(area, row, 1));
    });
  }
  return cells;
}

/** The block that holds this cell, if there is one. */
export async function readBlock(workbook: Workbook, at: Position): Promise<FoundBlock | undefined> {
  const marker = await findMarker(workbook, at);
  if (!marker) return undefined;
  const { origin, version } = marker;
  const formulas = await workbook.formulas(areaAt(origin, 0, 0, TALLEST, 3));
  const calls = formulas.map((row) => row.map((formula) => argumentsOf(formula, "STUDYCALC")));
  const row = calls.findIndex((cells) => cells.some(Boolean));
  if (row < 0 || at.row > origin.row + row + (version === 1 ? FIRST_ROWS_AFTER_ANSWER : ROWS_AFTER_ANSWER))
    return undefined;
  const column = calls[row].findIndex(Boolean);
  const [name, ...args] = calls[row][column] as string[];
  const question = String(parseLiteral(name)).toUpperCase();
  const kinds = kindsAsking(question);
  if (kinds.length === 0) return undefined;

  const read = await readCells(workbook, question, args, origin);
  const cells = version === 1 ? await withKnownValues(workbook, origin, read) : read;
  const passedOver = [NOTE, PLACEHOLDERS, FROM_PILOT].map(wordKey);
  const stray = [...cells.given.keys()].find(
    (key) => !inputOf(question, key) && !entryNamed(question).siblingNames.has(key) && !passedOver.includes(key),
  );
  if (stray)
    throw new UnreadableBlock(
      `This block has an input "${stray}" that ${question} does not know, so the wizard has not loaded it.`,
    );
  const given: Given = Object.fromEntries(cells.given);
  const design = designFromInputs(question, given, kinds.find(({ id }) => id === marker.kind)?.id);
  return { ...cells, version, origin, args, answer: areaAt(origin, row, column), design };
}
