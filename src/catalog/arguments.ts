import { type ExplainedError, InputError, badInput, isExplained } from "../core/errors";
import type { Remedy } from "../core/remarks";
import { type Cell, type Cells, isBlank, isSingle, quoted, wordKey } from "../tables/cells";
import type { Source } from "../tables/columns";
import { didYouMean } from "../tables/spelling";
import { FROM_PILOT, PLACEHOLDERS } from "./answers/placeholders";
import type { Input } from "./input";
import type { Given, NamedInputs } from "./named-inputs";
import { NOTE } from "./results";
import { listed } from "../core/words";

export interface Bound {
  cells: Cells;
  value: unknown;
  source?: Source;
}

function bindValue(input: Input, cells: Cells, source?: Source): Bound {
  if (isSingle(cells) && isBlank(cells[0][0])) {
    throw badInput(
      input.name,
      `is blank; it must be ${input.allowed}.${input.default === undefined ? "" : " To use its default, leave the name out."}`,
    );
  }
  return { cells, value: input.parse(cells), source };
}

/** For values that are judged one at a time, as in a table's headings or the wizard's fields. */
export function tryToBind(input: Input, cells: Cells): Bound | ExplainedError {
  try {
    return bindValue(input, cells);
  } catch (error) {
    if (isExplained(error)) return error;
    throw error;
  }
}

/** What a search or a prior has settled, which no input says. */
export interface Settled {
  /** On the link scale, in place of whichever input states it. */
  effect?: number;
  /** The direction in which a rejection counts. */
  side?: number;
  /** Set where a power is wanted only if a formula gives it at once. */
  isHurried?: boolean;
}

/** What a function must say of itself for the names given to it to be resolved. */
export interface Callee {
  name: string;
  /** By wordKey. */
  inputs: Map<string, Input>;
  siblingNames: Set<string>;
  /** It passes inputs that are not its own on to another function. */
  forwards?: boolean;
}

/** Names that any function passes over: they are for people, or for a paragraph. */
const LABELS = new Set([NOTE, "outcome_name", "outcome_unit", "time_unit", PLACEHOLDERS, FROM_PILOT].map(wordKey));

/** The inputs of one call, parsed and checked. */
export class Arguments {
  /** Set to collect the values that a calculation reads, defaults included: they are its assumptions. */
  consulted?: Map<Input, unknown>;
  /** Set with it, to collect the assumptions that this call words differently. */
  restated?: Map<Input, string>;

  private constructor(
    private readonly functionName: string,
    private readonly bound: Map<Input, Bound>,
    /** Inputs for a sibling, or for the function that this one calls. */
    readonly others: NamedInputs,
    readonly settled: Settled = {},
  ) {}

  static of(entry: Callee, named: NamedInputs): Arguments {
    const own: [Input, Given][] = [];
    const others: NamedInputs = new Map();
    for (const [key, given] of named) {
      const input = entry.inputs.get(key);
      if (input) own.push([input, given]);
      else if (entry.forwards || entry.siblingNames.has(key) || LABELS.has(key)) others.set(key, given);
      else {
        const hint = didYouMean(
          given.name,
          [...entry.inputs.values()].map(({ name }) => name),
        );
        throw new InputError(
          `${entry.name} has no input ${quoted(given.name)}.${hint || ` STUDYINPUTS("${entry.name}") lists them.`}`,
          { input: given.name },
        );
      }
    }
    const bound = new Map<Input, Bound>();
    for (const [input, { cells, source }] of own) bound.set(input, bindValue(input, cells, source));
    return new Arguments(entry.name, bound, others);
  }

  /** The same call with some inputs replaced. */
  with(replacements: [Input, Bound][]): Arguments {
    const bound = new Map(this.bound);
    for (const [input, value] of replacements) bound.set(input, value);
    return new Arguments(this.functionName, bound, this.others, this.settled);
  }

  /** The same, from single values. */
  changed(...changes: [Input, Cell][]): Arguments {
    return this.with(changes.map(([input, cell]) => [input, bindValue(input, [[cell]])]));
  }

  without(input: Input): Arguments {
    const rest = this.with([]);
    rest.bound.delete(input);
    return rest;
  }

  /** Leaves `names` out, whether they are this function's inputs or a sibling's; and `siblings` only if they are a sibling's. */
  withoutNames(names: string[], siblings: string[]): Arguments {
    const bound = new Map([...this.bound].filter(([{ name }]) => !names.includes(name)));
    const others = new Map([...this.others].filter(([key]) => !names.includes(key) && !siblings.includes(key)));
    return new Arguments(this.functionName, bound, others, this.settled);
  }

  settling(settled: Settled): Arguments {
    return new Arguments(this.functionName, this.bound, this.others, { ...this.settled, ...settled });
  }

  has(input: Input): boolean {
    return this.bound.has(input);
  }

  /** As given, before parsing. */
  cells(input: Input): Cells | undefined {
    return this.bound.get(input)?.cells;
  }

  /** The same, by name, whether the input is this function's or a sibling's. */
  cellsNamed(name: string): Cells | undefined {
    return ([...this.bound].find(([input]) => input.name === name)?.[1] ?? this.others.get(wordKey(name)))?.cells;
  }

  source(input: Input): Source | undefined {
    return this.bound.get(input)?.source;
  }

  /** The value given, or the default, or nothing. */
  optional<T>(input: Input<T>): T | undefined {
    const value = this.bound.get(input)?.value ?? (input.default === undefined ? undefined : defaultOf(input));
    if (value !== undefined) this.consulted?.set(input, value);
    return value as T | undefined;
  }

  /** Records an assumption that follows from other inputs. */
  infer<T>(input: Input<T>, value: T): T {
    this.consulted?.set(input, value);
    return value;
  }

  /** Replaces an input's words in a protocol, where other inputs change its meaning. "" leaves it out. */
  restate(input: Input, words: string): void {
    this.restated?.set(input, words);
  }

  get<T>(input: Input<T>): T {
    const value = this.optional(input);
    if (value === undefined)
      throw new InputError(`${this.functionName} needs ${input.name} (${input.label}): ${input.allowed}.`, {
        input: input.name,
        kind: "missing",
      });
    return value;
  }

  /** Which of several alternatives was given, if any. */
  oneOf<T extends Input>(...alternatives: T[]): T | undefined {
    let given: T | undefined;
    for (const input of alternatives) {
      if (!this.bound.has(input)) continue;
      if (given) {
        const names = alternatives.filter((other) => this.has(other)).map(({ name }) => name);
        throw new InputError(`${listed(names, "and")} contradict each other; give only one of them.`, {
          input: input.name,
        });
      }
      given = input;
    }
    return given;
  }

  /** Refuses inputs that belong to a choice not made. `reason` follows the input's name. */
  refuse(inputs: Input[], reason: string, ...remedies: Remedy[]): void {
    const given = inputs.find((input) => this.has(input));
    if (given) throw badInput(given.name, `${reason}.`, ...remedies);
  }
}

const defaults = new Map<Input, unknown>();

function defaultOf(input: Input): unknown {
  let value = defaults.get(input);
  if (value === undefined) defaults.set(input, (value = input.parse([[input.default ?? null]])));
  return value;
}
