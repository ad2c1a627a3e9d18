// A design in the fragment of an address, which a browser never sends. The stored format is in docs/architecture.md.
import { FROM_PILOT, PLACEHOLDERS } from "../../catalog/answers/placeholders";
import { PARAMETERS } from "../../catalog/answers/priors";
import { ratioTo } from "../../catalog/by-name/family";
import { InputError } from "../../core/errors";
import { type Cell, toCells } from "../../tables/cells";
import { MOST_PRIORS, type PriorChoice } from "./assurance";
import type { Inputs } from "./design";
import type { Draft } from "./drafts";
import { inputOf } from "./form";
import { asGiven, designFromInputs } from "./from-inputs";
import { kindsAsking } from "./kinds";
import { resolve } from "./resolve";
import { MOST_SCENARIOS, type Scenario } from "./scenarios";
import type { AxisChoice, TableChoice } from "./sensitivity";
import { problemWith } from "./typed";
import { grouped } from "../../core/words";

const [MARK, VERSION] = ["#design=", 1];
/** Mail and chat programs cut longer addresses, and no design that people read needs more. */
const LONGEST_FRAGMENT = 16_000;
const LONGEST_TEXT = 600;

export function hasDesign(address: string): boolean {
  return address.includes(MARK);
}

/** Refused where the design holds rows of data, or is too large. */
export function fragmentFor({ design, table, scenarios, priors }: Draft): string {
  const { inputs, fields } = resolve(design);
  const data = fields.find(({ input }) => input.form === "data" && input.name in inputs);
  if (data)
    throw new InputError(
      `A link holds no rows of data, and this design uses “${data.label}”. Send the workbook, or state it by summary values.`,
    );
  const bytes = new TextEncoder().encode(
    JSON.stringify({ kind: design.kind, question: design.question, inputs, table, scenarios, priors }),
  );
  const encoded = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
  const fragment = `${MARK}${VERSION}.${encoded}`;
  if (fragment.length > LONGEST_FRAGMENT)
    throw new InputError(
      `This design is too large for a link, which holds ${grouped(LONGEST_FRAGMENT)} characters. Send the workbook.`,
    );
  return fragment;
}

const DAMAGED = "This link is damaged or incomplete. Ask for it again, and make sure that all of it is copied.";

function demand(holds: unknown, problem: string = DAMAGED): asserts holds {
  if (!holds) throw new InputError(problem);
}

function asRecord(value: unknown): Record<string, unknown> {
  demand(typeof value === "object" && value !== null && !Array.isArray(value));
  return value as Record<string, unknown>;
}

function asText(value: unknown): string {
  demand(typeof value === "string" && value.length <= LONGEST_TEXT);
  return value;
}

function asList<T>(value: unknown, most: number, read: (item: unknown) => T): T[] {
  demand(Array.isArray(value) && value.length <= most);
  return value.map(read);
}

function asCell(value: unknown): Cell {
  demand(typeof value === "string" || typeof value === "boolean" || Number.isFinite(value));
  return value as Cell;
}

function checkedInputs(question: string, given: unknown): Inputs {
  const inputs = Object.entries(asRecord(given)).map(([name, value]) => {
    if (name === PLACEHOLDERS || name === FROM_PILOT) return [name, asText(value)];
    const input = inputOf(question, name);
    demand(
      input?.name === name && input.form !== "data" && name !== "show",
      `This link has an input “${name.slice(0, 40)}” that a link cannot hold. It may come from a newer sigmatilde.`,
    );
    const cells = Array.isArray(value)
      ? asList(value, LONGEST_FRAGMENT, (row) => asList(row, LONGEST_FRAGMENT, asCell))
      : asCell(value);
    demand(
      !Array.isArray(cells) ||
        (cells.length > 0 && cells.every(({ length }) => length > 0 && length === cells[0].length)),
    );
    const problem = problemWith(input, toCells(cells));
    demand(!problem, `This link has an input that cannot be used: ${problem?.slice(0, 200)}`);
    return [name, cells];
  });
  return Object.fromEntries(inputs) as Inputs;
}

function asAxis(value: unknown): AxisChoice {
  const { input, values } = asRecord(value);
  return { input: asText(input), values: asText(values) };
}

function asTable(value: unknown): TableChoice {
  const { rows, columns, ratioTo: ratio } = asRecord(value);
  demand(ratio === "" || ratioTo.choices?.some((choice) => choice.value === ratio));
  return { rows: asAxis(rows), columns: asAxis(columns), ratioTo: ratio as string };
}

function asScenario(value: unknown): Scenario {
  const { name, changes } = asRecord(value);
  return {
    name: asText(name),
    changes: asList(changes, 50, (change) => ({
      input: asText(asRecord(change).input),
      text: asText(asRecord(change).text),
    })),
  };
}

function asPrior(value: unknown): PriorChoice {
  const { input, distribution, numbers } = asRecord(value);
  const [first = "", second = ""] = asList(numbers, 2, asText);
  demand(Object.hasOwn(PARAMETERS, asText(distribution)));
  return { input: asText(input), distribution: distribution as PriorChoice["distribution"], numbers: [first, second] };
}

function decoded(encoded: string): unknown {
  try {
    const bytes = Uint8Array.from(atob(encoded.replaceAll("-", "+").replaceAll("_", "/")), (character) =>
      character.charCodeAt(0),
    );
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    throw new InputError(DAMAGED);
  }
}

/** Anyone can write a link, so each part is rebuilt from what passes the catalog's own checks, and the rest is refused. */
export function draftFromLink(address: string): Draft {
  demand(hasDesign(address), "That is no link to a design. One has #design= in it.");
  const fragment = address.slice(address.indexOf(MARK)).trim();
  demand(
    fragment.length <= LONGEST_FRAGMENT,
    `This link is longer than the ${grouped(LONGEST_FRAGMENT)} characters that one may have.`,
  );
  const [, version, encoded] = /^(\d+)\.([\w-]+)[.,;)>]*$/.exec(fragment.slice(MARK.length)) ?? [];
  demand(!(Number(version) > VERSION), "This link comes from a newer sigmatilde. Update this one to open it.");
  demand(Number(version) === VERSION);
  const { kind: id, question, inputs, table, scenarios, priors } = asRecord(decoded(encoded));
  const kind = kindsAsking(asText(question)).find((own) => own.id === id);
  demand(kind);
  return {
    design: designFromInputs(question as string, asGiven(checkedInputs(question as string, inputs)), kind.id),
    table: table === undefined ? undefined : asTable(table),
    scenarios: scenarios === undefined ? undefined : asList(scenarios, MOST_SCENARIOS, asScenario),
    priors: priors === undefined ? undefined : asList(priors, MOST_PRIORS, asPrior),
    isEdited: true,
  };
}
