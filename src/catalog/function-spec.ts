import type { Job, Steps } from "../core/steps";
import type { Cell } from "../tables/cells";
import type { Names, Planning, PowerSearch } from "./answers/plan";
import type { Arguments, Callee } from "./arguments";
import type { Input } from "./input";
import type { Result, Table } from "./results";

/** A result at once, or the work that leads to it. */
export type Work = Result | Steps<Result> | Job<Result>;

/** How a function's result is put into words. */
export interface Wording {
  /** For a function that plans no study, the first sentence of STUDYTEXT; study/text.ts explains the placeholders. */
  says?: string;
  /** The cell of a block or table that stands for it in STUDYGRID and STUDYTEXT: its row, then its column. */
  headline?: [row: string, column?: string];
  /** Replaces the family's sentence on the method. */
  method?: string;
}

/** What a simulation adds to its family's prose. */
export interface SimulatedFinding {
  mcse: number;
  failed: number;
  /** The analysis that was run, the name of its test, and where its df came from, if they are not the plan's. */
  analysis?: string;
  test?: string;
  df?: string;
  /** Further results, each after a comma. */
  more?: string;
}

export interface Simulates {
  /** The df for the formula that stands beside it, if they are not those given. */
  df(args: Arguments): Cell | undefined;
  finding(result: Table, args: Arguments): SimulatedFinding;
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
  /** For a planning question: the inputs of its family's power function that its answer gives. */
  solves?: Input[];
  simulates?: Simulates;
  /** Answers under priors or a named analysis, where a search over one size cannot. */
  runSearched?(search: PowerSearch): Work;
  /** A fit's result in one sentence; nothing for a view that has none. */
  finding?(result: Table, args: Arguments, names: Names): string | undefined;
  forwards?: Callee["forwards"];
  run(args: Arguments): Work;
}

/** Functions that one block of inputs can serve. */
export interface Family {
  title: string;
  /** The method and its citation, as a sentence for a protocol. */
  method: string;
  functions: FunctionSpec[];
  planning?: Planning;
  /** Labels in this family's results that are no input, and so are passed over when a result is fed back. */
  resultLabels?: string[];
}

/** A function with everything needed to resolve the names given to it. */
export interface CatalogEntry extends FunctionSpec, Callee {
  family: Family;
}
