import type { Design, RangeValue } from "../designs/design";
import { type Cell, wordKey } from "../../tables/cells";
import { type Area, areaAt } from "../../hosts/area";
import type { Content, Patch, SheetValue, Workbook } from "../../hosts/workbook";
import { literal } from "./formula";
import { isMark, plainLabel, tableContents, valueStyle, writeInput, writeTable } from "./input-rows";
import { Layout, STYLES } from "./layout";
import { isUsed } from "./placement";
import type { FoundBlock } from "./read-block";

function cleared(area: Area): Patch {
  return {
    area,
    contents: Array.from({ length: area.rows }, () => new Array<Content>(area.columns).fill("")),
    styles: [],
  };
}

/** Collects the writes that set and remove inputs of a block, and finds room for new ones. */
export class InputEdits {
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
