// What a reviewer would query. Each family adds its own.
import { shown } from "../../core/errors";
import { type Remark, adviceOf } from "../../core/remarks";
import type { Steps } from "../../core/steps";
import { isSingle, quoted } from "../../tables/cells";
import { Arguments } from "../arguments";
import type { CatalogEntry } from "../function-spec";
import type { NamedInputs } from "../named-inputs";
import { NOTE, type Result, type Table, lookUp, table } from "../results";
import { resultSteps } from "../run";
import { type CompletedPlan, completePlan, isPlan } from "./complete";
import { PLACEHOLDERS, placeholderProblem, placeholdersIn } from "./placeholders";
import type { Caution, Planning } from "./plan";
import { readPriors } from "./priors";
import { percent } from "./words";

/** A plausible error in one input that costs this much power is worth a caution. */
const FRAGILE_LOSS = 0.05;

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

function* fragile(plan: CompletedPlan): Steps<Caution[]> {
  const { entry, asked, design } = plan;
  const uncertain = readPriors(asked, [...entry.inputs.values()]).map(({ input }) => input);
  const planned = (yield* plan.powerWith()) as number;
  const losses: (Caution & { loss: number })[] = [];
  for (const { input, alternatives } of (entry.family.planning as Planning).doubts) {
    const value = design.optional(input);
    for (const other of typeof value === "number" && !uncertain.includes(input) ? alternatives(value) : []) {
      const tried = Number(other.toPrecision(3));
      const power = (yield* plan.powerWith([input, tried])) ?? planned;
      const problem = `If ${input.name} is ${shown(tried)} and not ${shown(value as number)}, power falls from ${percent(planned)} to ${percent(power)}.`;
      if (planned - power >= FRAGILE_LOSS)
        losses.push({
          loss: planned - power,
          input: input.name,
          problem,
          remedies: [{ action: "give-prior" }],
        });
    }
  }
  return losses.sort((a, b) => b.loss - a.loss).slice(0, 2);
}

function* cautionsAbout(entry: CatalogEntry, named: NamedInputs): Steps<Caution[]> {
  const cautions = [...overridden(entry, named), ...noted(named.get(NOTE)?.cells[0][0], "A block of inputs")];
  if (isPlan(entry)) {
    const plan = yield* completePlan(entry, named);
    const own = yield* (entry.family.planning as Planning).cautions(plan);
    cautions.push(...(own.filter(Boolean) as Caution[]), ...(yield* fragile(plan)));
  } else cautions.push(...noted(ownNote(yield* resultSteps(entry, Arguments.of(entry, named))), entry.name));
  const standing = placeholdersIn(entry.inputs, named);
  if (standing.length === 0) return cautions;
  // That a placeholder is fragile is no news.
  return [
    { input: PLACEHOLDERS, problem: placeholderProblem(standing), remedies: ["Type your own values over them."] },
    ...cautions.filter(({ input }) => !standing.some(({ name }) => name === input)),
  ];
}

const NONE = "There are no cautions.";

export function* cautionsTable(entry: CatalogEntry, named: NamedInputs, asSentences: boolean): Steps<Table> {
  const remarks = (yield* cautionsAbout(entry, named)).map((caution): Remark => ({ kind: "warning", ...caution }));
  if (remarks.length === 0) return [asSentences ? [NONE] : ["none", NONE, ""]];
  if (asSentences) return remarks.flatMap((remark) => [[remark.problem], [`→ ${adviceOf(remark)}`]]);
  const rows = remarks.map((remark) => [remark.input, remark.problem, adviceOf(remark)]);
  return Object.assign(table(["input", "caution", "what to do"], rows), { remarks });
}
