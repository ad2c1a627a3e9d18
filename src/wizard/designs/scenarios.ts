import { SUMMARY_LABELS } from "../../catalog/answers/headline";
import { percent } from "../../catalog/answers/words";
import type { ResultCell, Table } from "../../catalog/results";
import type { Cell, Cells } from "../../tables/cells";
import type { Design } from "./design";
import { type Request, about } from "./requests";
import { resolve, tryValue } from "./resolve";
import { assumedFields, variableFields, variableNamed } from "./variables";

export interface Scenario {
  name: string;
  /** Each is an input's name, and its value as typed. */
  changes: { input: string; text: string }[];
}

export const MOST_SCENARIOS = 6;
const AS_PLANNED = "As planned";

/** The likeliest input that the scenario does not change yet. */
export function nextChange(design: Design, { changes }: Pick<Scenario, "changes">): Scenario["changes"] {
  const free = [...assumedFields(design), ...variableFields(design)].find(
    ({ input }) => !changes.some((change) => change.input === input.name),
  );
  return free ? [{ input: free.input.name, text: "" }] : [];
}

export function problemOf({ input, text }: Scenario["changes"][number], design: Design): string | undefined {
  const field = variableNamed(design, input);
  if (!field) return `This design no longer has ${input}.`;
  const tried = text.trim() === "" ? undefined : tryValue(field, text, design);
  return tried && "problem" in tried ? tried.problem : undefined;
}

/** STUDYCOMPARE's table, whose first scenario is the design itself. Nothing until there is a change, and none is at fault. */
export function scenarioCells(design: Design, scenarios: Scenario[]): Cells | undefined {
  const given = scenarios.map(({ changes }) => changes.filter(({ text }) => text.trim() !== ""));
  const names = [...new Set(given.flat().map(({ input }) => input))];
  if (names.length === 0 || given.flat().some((change) => problemOf(change, design))) return undefined;
  const valueIn = (changes: Scenario["changes"], name: string): Cell => {
    const [change, field] = [changes.find(({ input }) => input === name), variableNamed(design, name)];
    const tried = change && field && tryValue(field, change.text, design);
    return tried && "value" in tried ? tried.value : "";
  };
  return [
    ["Scenario", AS_PLANNED, ...scenarios.map(({ name }, i) => name.trim() || `Scenario ${i + 1}`)],
    ...names.map((name) => [name, "", ...given.map((changes) => valueIn(changes, name))]),
  ];
}

/** What differs, as typed: a row for each input, with the design's own value first. */
function differences(design: Design, scenarios: Scenario[]): string[][] {
  return (scenarioCells(design, scenarios) ?? []).slice(1).flatMap(([name]) => {
    const field = variableNamed(design, name as string);
    if (!field) return [];
    const own =
      design.values[field.key] || String(resolve(design).inputs[field.input.name] ?? field.input.default ?? "");
    const texts = [
      own,
      ...scenarios.map(({ changes }) => changes.find(({ input }) => input === name)?.text.trim() || own),
    ];
    return [[field.label, ...texts.map((text) => field.options?.find(({ value }) => value === text)?.label ?? text)]];
  });
}

/** What differs, and then the results that people compare. `table` is STUDYCOMPARE's, labelled. */
export function scenarioRows(design: Design, scenarios: Scenario[], table: Table): Table {
  const { se, df, observations, design_effect: designEffect, effect, power } = SUMMARY_LABELS;
  const passedOver = [se, df, observations, designEffect, ...(design.question.endsWith("EFFECT") ? [] : [effect])];
  const results = table.slice(1).filter(([label]) => !passedOver.includes(label as string));
  const inWords = (label: unknown, cell: ResultCell): ResultCell =>
    typeof cell !== "number" || label === effect ? cell : label === power ? percent(cell) : Math.round(cell);
  return [
    ...differences(design, scenarios),
    ...results.map(([label, ...cells]) => [label, ...cells.map((cell) => inWords(label, cell))]),
  ];
}

export function scenariosRequest(design: Design, cells: Cells): Request {
  return about("STUDYCOMPARE", design, { scenarios: cells, layout: "labelled" });
}
