import type { Area } from "./area";

export type SheetValue = number | string | boolean;

/** A string is always text, whatever it starts with. A formula is in English syntax. */
export type Content = SheetValue | { formula: string };

export interface Style {
  bold?: boolean;
  size?: number;
  colour?: string;
  fill?: string;
  align?: "left" | "right";
  numberFormat?: string;
  /** Merges the area and wraps its text. */
  paragraph?: boolean;
}

export interface ChartPlan {
  place: Area;
  x: Area;
  /** Whether the x values are numbers, and not words. */
  numeric: boolean;
  series: { name: string; values: Area }[];
  xTitle: string;
  yTitle: string;
}

/** One write. Every cell of `area` is replaced; "" leaves room for a spill. */
export interface Patch {
  area: Area;
  contents: Content[][];
  styles: { area: Area; style: Style }[];
  /** In pixels, from the area's first column. */
  columnWidths?: number[];
  colourScale?: Area;
  chart?: ChartPlan;
}

export const COLOUR_SCALE = { low: "#FFFFFF", high: "#7FB8E6" } as const;

/** What the task pane asks of a spreadsheet. */
export interface Workbook {
  readonly drawsCharts: boolean;
  /** What comes before each function's name in a formula, with its dot; usually nothing. */
  readonly prefix: string;
  selection(): Promise<Area>;
  select(area: Area): Promise<void>;
  /** Returns the way to stop listening. */
  onSelectionChange(listener: () => void): () => void;
  /** The smallest area that holds every value; nothing for a sheet that is empty or gone. */
  usedArea(sheet: string): Promise<Area | undefined>;
  /** Empty cells are "", and errors their text. */
  values(area: Area): Promise<SheetValue[][]>;
  /** "" where a cell has no formula. */
  formulas(area: Area): Promise<string[][]>;
  /** Adds a sheet with a name like this one, and returns the name. */
  addSheet(name: string): Promise<string>;
  write(patch: Patch): Promise<void>;
}
