// Values that nobody has chosen yet. Each is listed with its value, so that typing over it ends the remark.
import { type Cell, type Cells, isSingle, wordKey } from "../../tables/cells";
import { readNumber } from "../../tables/number-text";
import type { Input } from "../input";
import type { NamedInputs } from "../named-inputs";
import { all, assumption } from "./words";
import { listed } from "../../core/words";

/** Names of rows that mark other rows. Every calculation passes over them. */
export const PLACEHOLDERS = "placeholders";
export const FROM_PILOT = "from_pilot";

/** A longer value is not repeated, and stays marked whatever it becomes. */
const LONGEST_REPEATED = 24;

/** As in `sd = 8 | rho = 0.5`. */
export function writeMarks(marked: [name: string, value: Cell | Cells][]): string {
  return marked
    .map(([name, value]) =>
      Array.isArray(value) || String(value).length > LONGEST_REPEATED ? name : `${name} = ${String(value)}`,
    )
    .join(" | ");
}

/** The keys of the inputs that the row `label` marks, and that still have the value that it gives. */
export function standingMarks(named: NamedInputs, label: string): string[] {
  return String(named.get(wordKey(label))?.cells[0][0] ?? "")
    .split("|")
    .flatMap((mark) => {
      const [name, value] = mark.split("=").map((part) => part.trim());
      const cells = named.get(wordKey(name))?.cells;
      const same = (cell: Cell): Cell => readNumber(cell) ?? String(cell).trim();
      return cells && (value === undefined || (isSingle(cells) && same(cells[0][0]) === same(value)))
        ? [wordKey(name)]
        : [];
    });
}

/**
 * Beside its marks, the row from_pilot may say how large the pilot was, as in `pilot of 24 people`, and give an input's
 * cautious limits, as in `sd from 7.1 to 9.6`. Neither names an input, so neither is taken for a mark.
 */
const [PILOT_SIZE, PILOT_LIMITS] = [/^pilot of (\d[\d,]* (?:people|clusters))$/, /^(\w+) from ([^=]+) to ([^=]+)$/];

export interface PilotFacts {
  size?: string;
  limits: { name: string; lower: string; upper: string }[];
}

export function writePilotFacts({ size, limits }: PilotFacts): string[] {
  return [
    ...(size ? [`pilot of ${size}`] : []),
    ...limits.map(({ name, lower, upper }) => `${name} from ${lower} to ${upper}`),
  ];
}

export function pilotFactsIn(named: NamedInputs): PilotFacts {
  const parts = String(named.get(wordKey(FROM_PILOT))?.cells[0][0] ?? "").split("|");
  const matches = (form: RegExp): RegExpExecArray[] =>
    parts.map((part) => form.exec(part.trim())).filter((found) => !!found);
  return {
    size: matches(PILOT_SIZE)[0]?.[1],
    limits: matches(PILOT_LIMITS).map(([, name, lower, upper]) => ({ name, lower, upper })),
  };
}

/** Says which of a plan's estimates are still a pilot's, and how large that was. Nothing if none are. */
export function pilotRemark(inputs: Map<string, Input>, named: NamedInputs): string | undefined {
  const { size } = pilotFactsIn(named);
  const labels = standingMarks(named, FROM_PILOT)
    .flatMap((key) => inputs.get(key) ?? [])
    .filter(({ range }) => range && !range.whole)
    .map(({ label }) => label.replace(/^\p{Lu}(?=\p{Ll})/u, (first) => first.toLowerCase()));
  return size && labels.length > 0 ? `These inputs came from a pilot study of ${size}: ${all(labels)}.` : undefined;
}

export function placeholdersIn(inputs: Map<string, Input>, named: NamedInputs): Input[] {
  return standingMarks(named, PLACEHOLDERS).flatMap((key) => inputs.get(key) ?? []);
}

export function placeholderProblem(standing: Input[]): string {
  const names = standing.map(({ name }) => name);
  return `${listed(names, "and")} ${names.length > 1 ? "are still placeholders" : "is still a placeholder"}.`;
}

/** It opens a paragraph, where no reader can miss it. Nothing if there are none. */
export function placeholderRemark(inputs: Map<string, Input>, named: NamedInputs): string | undefined {
  const phrases = placeholdersIn(inputs, named).map(
    (input) => assumption(input, input.parse(named.get(wordKey(input.name))?.cells as Cells)) || input.name,
  );
  return phrases.length > 0 ? `[Placeholders, still to be replaced: ${all(phrases)}.]` : undefined;
}
