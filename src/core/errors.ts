/** An input that cannot be used. The message names it as the worksheet does, and says what is allowed. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** Valid inputs for which no design reaches the target, or no fit is found. */
export class NoSolutionError extends Error {
  override readonly name: string = "NoSolutionError";
}

export type ExplainedError = InputError | NoSolutionError;

export function isExplained(error: unknown): error is ExplainedError {
  return error instanceof InputError || error instanceof NoSolutionError;
}

/** A number as a message shows it. */
export function shown(value: number, digits: number = 4): string {
  return Number.isInteger(value) ? String(value) : String(Number(value.toPrecision(digits)));
}

/** A limit as a message shows it: 10,000. */
export function grouped(value: number): string {
  return String(value).replace(/(?<!\.\d*)\B(?=(\d{3})+$)/g, ",");
}
