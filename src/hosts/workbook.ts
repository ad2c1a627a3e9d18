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
  /** Offered as a list in the cell. None has a comma. */
  choices?: string[];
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
  /** The area's sheet does not exist yet. */
  addsSheet?: boolean;
  /** Only the contents are replaced. */
  keepsFormat?: boolean;
}

export interface Picture {
  /** In base 64. */
  png: string;
  /** In points. */
  width: number;
}

export type Undo = () => Promise<void>;

/** Where the wizard keeps work that is not in a sheet yet. The text is the pane's own business. */
export interface DraftStore {
  read(): Promise<string | undefined>;
  /** Without `holdsWork`, the drafts have nothing that the user would miss. */
  write(text: string, holdsWork: boolean): Promise<void>;
  /** The drafts that an earlier release left inside the workbook's file. */
  embedded?: { text: string; replace(text: string): Promise<void> };
}

export const COLOUR_SCALE = { low: "#FFFFFF", high: "#7FB8E6" } as const;

/** What the task pane asks of a spreadsheet. */
export interface Workbook {
  readonly drawsCharts: boolean;
  /** Whether a link to a file saves it. */
  readonly downloads: boolean;
  /** What comes before each function's name in a formula, with its dot; usually nothing. */
  readonly prefix: string;
  selection(): Promise<Area>;
  select(area: Area): Promise<void>;
  /** Listens for a change of the selection or of cells. Returns the way to stop. */
  onChange(listener: () => void): () => void;
  /** The smallest area that holds every value; nothing for a sheet that is empty or gone. */
  usedArea(sheet: string): Promise<Area | undefined>;
  /** Empty cells are "", and errors their text. */
  values(area: Area): Promise<SheetValue[][]>;
  /** "" where a cell has no formula. */
  formulas(area: Area): Promise<string[][]>;
  sheetNames(): Promise<string[]>;
  /** Patches of one sheet, as one step of its Undo. */
  write(...patches: Patch[]): Promise<void>;
  /** Where the host's own Undo may not serve: the way to reverse what was written since this was last asked. */
  takeUndo?(): Undo | undefined;
  isCalculatedManually?(): Promise<boolean>;
  /** At the selection. */
  addPicture?(picture: Picture): Promise<void>;
}
