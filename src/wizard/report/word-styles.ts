import type { IStylesOptions } from "docx";

/** Word measures in twentieths of a point, and type in half points. */
export const twips = (points: number): number => Math.round(20 * points);
const halfPoints = (points: number): number => Math.round(2 * points);

/** In points: A4, with margins of an inch. What fits its width fits US Letter too. */
export const PAGE = { width: 595.3, height: 841.9, margin: 72 };
export const TEXT_WIDTH = PAGE.width - 2 * PAGE.margin;
export const TABLE_POINTS = 9.5;
export const [INK, GREY] = ["1F3A5F", "595959"];

const spacing = (before: number, after: number): { before: number; after: number } => ({
  before: twips(before),
  after: twips(after),
});
const SINGLE = { line: 240, lineRule: "auto" } as const;

/** Named styles, so that the text takes on the look of the application that it is pasted into. */
export const STYLES: IStylesOptions = {
  default: {
    document: {
      run: { font: "Calibri", size: halfPoints(11) },
      paragraph: { spacing: { ...spacing(0, 8), ...SINGLE, line: 264 } },
    },
    title: { run: { size: halfPoints(20), bold: true, color: INK }, paragraph: { spacing: spacing(0, 2) } },
    heading1: {
      run: { size: halfPoints(13), bold: true, color: INK },
      paragraph: { spacing: spacing(16, 5), keepNext: true, outlineLevel: 0 },
    },
    listParagraph: { paragraph: { spacing: spacing(0, 4) } },
  },
  paragraphStyles: [
    { id: "Normal", name: "Normal", quickFormat: true },
    {
      id: "Subtitle",
      name: "Subtitle",
      basedOn: "Normal",
      run: { color: GREY },
      paragraph: { spacing: spacing(0, 12), border: { bottom: { style: "single", size: 6, space: 6, color: INK } } },
    },
    {
      id: "Code",
      name: "Code",
      basedOn: "Normal",
      run: { font: "Consolas", size: halfPoints(9), noProof: true },
      paragraph: { shading: { type: "clear", fill: "F3F4F6" }, keepLines: true },
    },
    {
      id: "TableText",
      name: "Table Text",
      basedOn: "Normal",
      run: { size: halfPoints(TABLE_POINTS) },
      paragraph: { spacing: { ...spacing(2, 2), ...SINGLE } },
    },
    {
      id: "Figure",
      name: "Figure",
      basedOn: "Normal",
      paragraph: { alignment: "center", spacing: { ...spacing(4, 8), ...SINGLE } },
    },
    {
      id: "Footer",
      name: "footer",
      basedOn: "Normal",
      run: { size: halfPoints(9), color: GREY },
      paragraph: { alignment: "center" },
    },
  ],
};
