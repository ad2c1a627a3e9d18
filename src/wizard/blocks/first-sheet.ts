import { CLEANERS } from "../designs/examples";
import type { Patch } from "../../hosts/workbook";
import { designBlock } from "./design-block";
import { COLUMN_WIDTHS } from "./placement";

/** The worked example that an empty playground opens with. */
export function workedExample(sheet: string, prefix: string): Patch {
  const { patch } = designBlock(CLEANERS.design(), { sheet, row: 0, column: 0 }, prefix);
  patch.contents[0][0] = `${CLEANERS.title} (${CLEANERS.source})`;
  return { ...patch, columnWidths: COLUMN_WIDTHS };
}
