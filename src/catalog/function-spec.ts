import type { Job, Steps } from "../core/steps";
import type { Arguments } from "./arguments";
import type { Input } from "./input";
import type { Result } from "./results";

/** A result at once, or the work that leads to it. */
export type Work = Result | Steps<Result> | Job<Result>;

/** How a function's result is put into words. */
export interface Wording {
  /** The first sentence of STUDYTEXT; study/text.ts explains the placeholders. */
  says?: string;
  /** The cell of a block or table that stands for it in STUDYGRID and STUDYTEXT: its row, then its column. */
  headline?: [row: string, column?: string];
  /** Replaces the family's sentence on the method. */
  method?: string;
}

export interface FunctionSpec extends Wording {
  name: string;
  /** For Excel's tooltip: at most 255 characters. */
  description: string;
  leading: Input[];
  options: Input[];
  /** What it returns, where that is not a number. */
  returns?: "table" | "text" | "any";
  /** What differs in the wording, for inputs that choose another method. */
  wordingFor?(args: Arguments): Wording | undefined;
  /** It passes inputs that are not its own on to another function. */
  forwards?: boolean;
  run(args: Arguments): Work;
}

/** Functions that one block of inputs can serve. */
export interface Family {
  title: string;
  /** The method and its citation, as a sentence for a protocol. */
  method: string;
  functions: FunctionSpec[];
  /** Labels in this family's results that are no input, and so are passed over when a result is fed back. */
  resultLabels?: string[];
}

/** A function with everything needed to resolve the names given to it. */
export interface CatalogEntry extends FunctionSpec {
  family: Family;
  /** By wordKey. */
  inputs: Map<string, Input>;
  siblingNames: Set<string>;
}
