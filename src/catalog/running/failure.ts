import { type CellError, toCellError } from "../results";
import { isExplained } from "../../core/errors";

/** Any exception as a cell error with a message: Excel drops the text of anything else. */
export function explain(error: unknown): CellError {
  if (isExplained(error)) return toCellError(error);
  return {
    error: "#VALUE!",
    message: `Internal error in sigmatilde: ${error instanceof Error ? error.message : String(error)}`,
  };
}
