// Brings a block up to date by name. No input changes its row, so formulas that refer to one stay right.
import type { Input } from "../catalog/input";
import { comparisonsOf } from "../designs/answer";
import type { Design, RangeValue } from "../designs/design";
import { inputOf } from "../designs/form";
import { sameValue } from "../designs/from-inputs";
import { resolve } from "../designs/resolve";
import { type Cell, toCells, wordKey } from "../tables/cells";
import { type Area, type Position, areaAt } from "../workbook/area";
import type { Content, Patch, SheetValue, Workbook } from "../workbook/workbook";
import { dependentFormulas, repointed } from "./dependents";
import { ANSWER_ROWS, blockTitle, writeAnswer } from "./design-block";
import { literal } from "./formula";
import { inputsByShape, isMark, plainLabel, tableContents, valueStyle, writeInput, writeTable } from "./input-rows";
import { Layout, STYLES } from "./layout";
import { isUsed, rowBelowEverything } from "./placement";
import type { FoundBlock } from "./read-block";

function cleared(area: Area): Patch {
  return {
    area,
    contents: Array.from({ length: area.rows }, () => new Array<Content>(area.columns).fill("")),
    styles: [],
  };
}

/** The names whose values differ between two designs, or that only one has. */
function changedNames(before: Design, after: Design): string[] {
  const [was, is] = [resolve(before).inputs, resolve(after).inputs];
  return [...new Set([...Object.keys(is), ...Object.keys(was)])].filter((name) => {
    const input = inputOf(after.question, name) as Input | undefined;
    if (!(name in was && name in is) || !input) return was[name] !== is[name];
    return !sameValue(input, toCells(was[name]), toCells(is[name]));
  });
}

class Update {
  readonly patches: Patch[] = [];
  /** What is left of each argument. */
  private readonly args: string[][];
  private readonly spare: Area[];
  private readonly homeless: [string, Cell][] = [];
  private readonly below: Layout;

  constructor(
    private readonly workbook: Workbook,
    private readonly block: FoundBlock,
    private readonly design: Design,
    firstFreeRow: number,
    spare: Area[],
  ) {
    this.args = block.args.map((argument) => [argument]);
    this.spare = [...spare];
    this.below = new Layout({ ...block.origin, row: firstFreeRow });
    this.below.heading(`More inputs of the design in row ${block.origin.row + 1}`, "Name", "Value");
  }

  /** Format 1 has the label last. */
  private rowAround(value: Area): Area {
    return areaAt(value, 0, value.column - this.block.origin.column === 2 ? -2 : -1, 1, 3);
  }

  private writeRow(cell: Area, name: string, value: Cell): void {
    const [area, label, style] = [
      this.rowAround(cell),
      plainLabel(this.design, name),
      valueStyle(this.design, name, value),
    ];
    const isLabelFirst = area.column === cell.column - 2;
    const layout = new Layout(area);
    if (isLabelFirst) writeInput(layout, this.design, name, value);
    else layout.row([name, value as SheetValue, label], [undefined, style, STYLES.note]);
    this.patches.push(layout.patch());
  }

  removeRow(key: string): void {
    const cell = this.block.rows.get(key);
    if (!cell) return;
    this.patches.push(cleared(this.rowAround(cell)));
    this.spare.unshift(cell);
  }

  removePair(key: string): void {
    const { position, own } = this.block.pairs.get(key) ?? {};
    if (position === undefined) return;
    [this.args[position], this.args[position + 1]] = [[], []];
    if (!own) return;
    const across = own.column - this.block.origin.column;
    this.patches.push(
      cleared(
        across > 0
          ? areaAt(own, 0, -across, own.rows, own.columns + across)
          : areaAt(own, -1, 0, own.rows + 1, Math.max(2, own.columns)),
      ),
    );
  }

  setSingle(name: string, value: Cell): void {
    const key = wordKey(name);
    const own = this.block.rows.get(key);
    this.removePair(key);
    if (own && (this.block.version === 1 || isMark(name)))
      return void this.patches.push({ area: own, contents: [[value as SheetValue]], styles: [], keepsFormat: true });
    const cell = own ?? this.spare.shift();
    if (cell) this.writeRow(cell, name, value);
    else this.homeless.push([name, value]);
  }

  /** A table may grow into the empty cells beside and under it. */
  private async hasRoom(own: Area, { rows, columns }: Area): Promise<boolean> {
    const across = own.column - this.block.origin.column;
    const added = [
      areaAt(own, own.rows, -across, rows - own.rows, Math.max(columns + across, 3)),
      areaAt(own, 0, own.columns, Math.min(rows, own.rows), columns - own.columns),
    ];
    for (const area of added)
      if (area.rows > 0 && area.columns > 0 && (await isUsed(this.workbook, area))) return false;
    return true;
  }

  async setRange(name: string, { cells, source }: RangeValue): Promise<void> {
    const key = wordKey(name);
    const { own, position } = this.block.pairs.get(key) ?? {};
    const inPlace = own && { ...own, rows: cells.length, columns: cells[0].length };
    this.removeRow(key);
    if (!source && own && inPlace && position !== undefined && (await this.hasRoom(own, inPlace))) {
      this.patches.push(cleared(own), {
        area: inPlace,
        contents: tableContents(cells),
        styles: [{ area: inPlace, style: STYLES.input }],
      });
      if (own.rows !== inPlace.rows || own.columns !== inPlace.columns)
        this.args[position + 1] = [this.below.argument(inPlace)];
      return;
    }
    this.removePair(key);
    this.args.push([literal(name), this.below.argument(source ?? writeTable(this.below, this.design, name, cells))]);
    if (!source) this.below.gap();
  }

  /** Writes what found no room below everything, and returns the formula's arguments. */
  finish(): string[] {
    if (this.homeless.length > 0) {
      this.args.push([this.below.argument(this.below.next(this.homeless.length + 2, 2, 1))]);
      for (const [name, value] of this.homeless) writeInput(this.below, this.design, name, value);
      this.below.gap(2);
    }
    if (this.below.patch().area.rows > 1) {
      this.below.row(["The design above had no room for these."], STYLES.note);
      this.patches.push(this.below.patch());
    }
    return this.args.flat();
  }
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
  const update = new Update(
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
