// What a reviewer would query. Each family adds its own.
import { type Remark, adviceOf, remarkWords } from "../../core/remarks";
import type { Steps } from "../../core/steps";
import { isSingle, quoted } from "../../tables/cells";
import { Arguments } from "../arguments";
import type { CatalogEntry } from "../function-spec";
import type { NamedInputs } from "../named-inputs";
import { NOTE, type Result, type Table, lookUp, table } from "../results";
import { resultSteps } from "../run";
import { completePlan, isPlan } from "./complete";
import { PLACEHOLDERS, placeholderProblem, placeholdersIn } from "./placeholders";
import type { Caution } from "./plan";
import { planCautions } from "./plan-cautions";

function overridden(entry: CatalogEntry, named: NamedInputs): Caution[] {
  return [...named].flatMap(([key, { cells, overrides }]) => {
    const name = entry.inputs.get(key)?.name;
    if (overrides === undefined || !name) return [];
    const used = isSingle(cells) ? quoted(cells[0][0]) : "a range";
    return [
      {
        input: name,
        problem: `${name} is typed as ${overrides}, but a later block gives ${used}, which is used.`,
        remedies: [`To use ${overrides}, put "${name}" and its value after the block.`],
      },
    ];
  });
}

function noted(note: unknown, source: string): Caution[] {
  return typeof note === "string" && note.trim()
    ? [{ input: NOTE, problem: `${source} notes: ${note}`, remedies: ["Settle this before relying on the estimates."] }]
    : [];
}

/** A fit's doubts are in a row of that name, or in the first row of such a column. */
function ownNote(result: Result): unknown {
  if (!Array.isArray(result)) return undefined;
  if (result[0].length === 2) return lookUp(result, NOTE);
  return lookUp(result, NOTE, NOTE) ?? (result[0].includes("aic") ? undefined : result[1]?.[result[0].indexOf(NOTE)]);
}

function* cautionsAbout(entry: CatalogEntry, named: NamedInputs): Steps<(Caution | Remark)[]> {
  const cautions: (Caution | Remark)[] = [
    ...overridden(entry, named),
    ...noted(named.get(NOTE)?.cells[0][0], "A block of inputs"),
  ];
  if (isPlan(entry)) {
    cautions.push(...(yield* planCautions(yield* completePlan(entry, named))));
  } else cautions.push(...noted(ownNote(yield* resultSteps(entry, Arguments.of(entry, named))), entry.name));
  const standing = placeholdersIn(entry.inputs, named);
  if (standing.length === 0) return cautions;
  // That a placeholder is fragile is no news.
  return [
    { input: PLACEHOLDERS, problem: placeholderProblem(standing), remedies: ["Type your own values over them."] },
    ...cautions.filter(({ input }) => !standing.some(({ name }) => name === input)),
  ];
}

/** A block leaves two rows for each of this many. Any more share the last row. */
const MOST_IN_SENTENCES = 6;
const NONE = "There are no cautions.";

export function* cautionsTable(entry: CatalogEntry, named: NamedInputs, asSentences: boolean): Steps<Table> {
  const remarks = (yield* cautionsAbout(entry, named)).map((caution): Remark => ({ kind: "warning", ...caution }));
  if (remarks.length === 0) return [asSentences ? [NONE] : ["none", NONE, "", ""]];
  if (asSentences) {
    const lines = remarks
      .slice(0, MOST_IN_SENTENCES)
      .flatMap((remark) => [[remark.problem], [`→ ${adviceOf(remark)}`]]);
    lines[lines.length - 1][0] = [
      lines[lines.length - 1][0],
      ...remarks.slice(MOST_IN_SENTENCES).map((remark) => remarkWords(remark)),
    ].join(" ");
    return lines;
  }
  const rows = remarks.map((remark) => [remark.input, remark.problem, adviceOf(remark), remark.kind]);
  return Object.assign(table(["input", "caution", "what to do", "level"], rows), { remarks });
}
