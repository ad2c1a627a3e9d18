import type { Given } from "../designs/from-inputs";
import type { Area } from "../../hosts/area";

/** A block's inputs, and where each stands. The keys are the wordKeys of their names. */
export interface BlockCells {
  given: Map<string, Given[string]>;
  /** The cell of each value that has a row. */
  rows: Map<string, Area>;
  /** The same of the empty rows that the formula takes in. */
  spare: Area[];
  /** The inputs that the formula names itself: where among its arguments, and the block's own copy of the range. */
  pairs: Map<string, { position: number; own?: Area }>;
  /** In format 1: the inputs that reach the formula through a conversion, under another name. */
  converted: string[];
}
