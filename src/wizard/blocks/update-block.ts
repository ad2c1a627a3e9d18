// Brings a block up to date by name. No input changes its row, so formulas that refer to one stay right.
import type { Input } from "../../catalog/input";
import { comparisonsOf } from "../designs/answer";
import type { Design } from "../designs/design";
import { inputOf } from "../designs/form";
import { sameValue } from "../designs/from-inputs";
import { resolve } from "../designs/resolve";
import { toCells, wordKey } from "../../tables/cells";
import { type Area, type Position, areaAt } from "../../hosts/area";
import type { Patch, Workbook } from "../../hosts/workbook";
import { dependentFormulas, repointed } from "./dependents";
import { ANSWER_ROWS, blockTitle, writeAnswer } from "./design-block";
import { InputEdits } from "./input-edits";
import { inputsByShape, isMark, plainLabel } from "./input-rows";
import { Layout } from "./layout";
import { isUsed, rowBelowEverything } from "./placement";
import type { FoundBlock } from "./read-block";

/** The names whose values differ between two designs, or that only one has. */
function changedNames(before: Design, after: Design): string[] {
  const [was, is] = [resolve(before).inputs, resolve(after).inputs];
  return [...new Set([...Object.keys(is), ...Object.keys(was)])].filter((name) => {
    const input = inputOf(after.question, name) as Input | undefined;
    if (!(name in was && name in is) || !input) return was[name] !== is[name];
    return !sameValue(input, toCells(was[name]), toCells(is[name]));
  });
}

/** Those that hold nothing in any of a row's three cells. */
async function freeRows(workbook: Workbook, { spare, origin }: FoundBlock): Promise<Area[]> {
  const free: Area[] = [];
  for (const cell of spare) {
    const isInBlock = [1, 2].includes(cell.column - origin.column);
    if (isInBlock && !(await isUsed(workbook, areaAt({ ...cell, column: origin.column }, 0, 0, 1, 3)))) free.push(cell);
  }
  return free;
}

async function newAnswer(
  workbook: Workbook,
  block: FoundBlock,
  design: Design,
  args: string[],
): Promise<{ patches: Patch[]; answer: Area }> {
  const { origin } = block;
  const start: Position = { ...origin, row: block.answer.row };
  const layout = new Layout(start);
  const answer = writeAnswer(layout, design, args, workbook.prefix);
  const title = areaAt(origin, 0, 0);
  // A title that someone has reworded is theirs.
  const isStock =
    (await workbook.values(title))[0][0] === blockTitle(block.design) && block.design.question !== design.question;
  const retitled: Patch[] = isStock
    ? [{ area: title, contents: [[blockTitle(design)]], styles: [], keepsFormat: true }]
    : [];
  return { patches: [layout.patch(), ...retitled], answer };
}

/**
 * The writes that make in `block` the changes from `base` to `design`; so an edit made in the sheet meanwhile stays.
 * Nothing where a block of format 1 cannot hold them: another question, or other terms for a converted value.
 */
export async function blockUpdates(
  workbook: Workbook,
  block: FoundBlock,
  base: Design,
  design: Design,
): Promise<Patch[] | undefined> {
  const { inputs } = resolve(design);
  const changed = changedNames(base, design);
  const asksOther = block.design.question !== design.question;
  const losesConversion = changed.some(
    (name) => block.converted.includes(wordKey(name)) && !(name in inputs && block.rows.has(wordKey(name))),
  );
  if (
    block.version === 1 &&
    (asksOther ||
      losesConversion ||
      (block.converted.length > 0 && changed.some((name) => name === "link" || name === "family")))
  )
    return undefined;

  const dependents = await dependentFormulas(workbook, block);
  const hasTables = dependents.some(({ name }) => name === "STUDYGRID");
  const update = new InputEdits(
    workbook,
    block,
    design,
    await rowBelowEverything(workbook, block.origin),
    await freeRows(workbook, block),
  );
  const { single, ranges } = inputsByShape(design);
  for (const name of changed.filter((own) => !(own in inputs))) {
    // A table that still asks the former question needs that question's inputs, which this one passes over.
    if (hasTables && !inputOf(design.question, name) && !isMark(name)) continue;
    update.removeRow(wordKey(name));
    update.removePair(wordKey(name));
  }
  for (const [name, range] of ranges) if (changed.includes(name)) await update.setRange(name, range);
  for (const [name, value] of single)
    if (
      changed.includes(name) ||
      (block.version > 1 &&
        block.rows.has(wordKey(name)) &&
        name in resolve(base).inputs &&
        plainLabel(base, name) !== plainLabel(design, name))
    )
      update.setSingle(name, value);
  const args = update.finish();

  const comparesOther = JSON.stringify(comparisonsOf(block.design)) !== JSON.stringify(comparisonsOf(design));
  const own =
    block.version > 1 && (asksOther || comparesOther) ? await newAnswer(workbook, block, design, args) : undefined;
  const isRewritten = ({ row, column }: Area): boolean =>
    !!own &&
    row >= block.answer.row &&
    row < block.answer.row + ANSWER_ROWS &&
    column >= block.origin.column &&
    column < block.origin.column + 3;
  const after = { design, args, answer: own?.answer ?? block.answer };
  return [
    ...update.patches,
    ...(own?.patches ?? []),
    ...dependents.filter(({ cell }) => !isRewritten(cell)).flatMap((dependent) => repointed(dependent, block, after)),
  ];
}
