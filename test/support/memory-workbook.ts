import { argumentsOf, parseLiteral, withoutBlankGuard } from "../../src/wizard/blocks/formula";
import { parseReference } from "../../src/hosts/area";
import { formula } from "./calls";

/** A workbook in memory, which calculates the kinds of formula that a design block holds. */
export class MemoryWorkbook {
  drawsCharts = true;
  prefix = "";
  sheets = new Map([["Sheet1", []]]);
  selected = { sheet: "Sheet1", row: 0, column: 0, rows: 1, columns: 1 };
  patches = [];

  set(address, content) {
    const { sheet, row, column } = parseReference(address, this.selected.sheet);
    (this.sheets.get(sheet)[row] ??= [])[column] = content;
  }

  evaluate(text, sheet) {
    const range = (reference) => this.read(parseReference(withoutBlankGuard(reference), sheet), true);
    const name = /^=(STUDY\w+)/.exec(text)?.[1];
    if (name)
      return formula(name, ...argumentsOf(text, name).map((argument) => parseLiteral(argument) ?? range(argument)));
    const [[value]] = range(/\$[A-Z]+\$\d+/.exec(text)[0]);
    return text.includes("EXP(")
      ? Math.exp(value)
      : text.includes("/(1-")
        ? Math.log(value / (1 - value))
        : text.includes("LN(")
          ? Math.log(value)
          : value;
  }

  read({ sheet, row, column, rows, columns }, calculated) {
    const at = (j, k) => {
      const content = this.sheets.get(sheet)[row + j]?.[column + k] ?? "";
      if (!calculated) return content.formula ?? "";
      if (!content.formula) return content;
      try {
        return [this.evaluate(content.formula, sheet)].flat(2)[0];
      } catch {
        return "#VALUE!";
      }
    };
    return Array.from({ length: rows }, (_, j) => Array.from({ length: columns }, (_, k) => at(j, k)));
  }

  selection = async () => this.selected;
  select = async (area) => void (this.selected = area);
  values = async (area) => this.read(area, true);
  formulas = async (area) => this.read(area, false);

  async usedArea(sheet) {
    const rows = this.sheets.get(sheet) ?? [];
    return rows.length > 0
      ? {
          sheet,
          row: 0,
          column: 0,
          rows: rows.length,
          columns: rows.reduce((most, row) => Math.max(most, row.length), 0),
        }
      : undefined;
  }

  sheetNames = async () => [...this.sheets.keys()];

  async write(...patches) {
    for (const { area, contents, addsSheet } of patches) {
      if (addsSheet) this.sheets.set(area.sheet, []);
      contents.forEach((cells, j) =>
        cells.forEach((content, k) => ((this.sheets.get(area.sheet)[area.row + j] ??= [])[area.column + k] = content)),
      );
    }
    this.patches.push(...patches);
  }
}
