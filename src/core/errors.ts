import { type Remark, type Remedy, remarkWords } from "./remarks";

type Details = Partial<Omit<Remark, "problem">>;

/** A refusal that the user can act on. Its message is for a formula; other front ends word its remark themselves. */
export abstract class ExplainedError extends Error {
  /** The name of the input at fault, where there is one. */
  readonly input: string | undefined;

  protected constructor(readonly remark: Remark) {
    super(remarkWords(remark));
    this.input = remark.input;
  }
}

/** An input that cannot be used. The message names it as the worksheet does, and says what is allowed. */
export class InputError extends ExplainedError {
  override readonly name: string = "InputError";

  constructor(problem: string = "", details: Details = {}) {
    super({ kind: "invalid", ...details, problem });
  }
}

/** Valid inputs for which no design reaches the target, or no fit is found. */
export class NoSolutionError extends ExplainedError {
  override readonly name: string = "NoSolutionError";

  constructor(problem: string = "", details: Details = {}) {
    super({ kind: "unreachable", ...details, problem });
  }
}

/** The usual refusal, whose message starts with the input's name. `problem` follows that name. */
export function badInput(input: string, problem: string, ...remedies: Remedy[]): InputError {
  return new InputError(`${input} ${problem}`, { input, remedies });
}

/** The same, for an input that is valid but puts the target beyond any design. */
export function outOfReach(input: string, problem: string): NoSolutionError {
  return new NoSolutionError(`${input} ${problem}`, { input });
}

export function isExplained(error: unknown): error is ExplainedError {
  return error instanceof ExplainedError;
}
