import { shown } from "../../core/errors";
import type { Steps } from "../../core/steps";
import type { Arguments } from "../arguments";
import { listed, wordKey } from "../../tables/cells";
import type { CatalogEntry } from "../function-spec";
import type { Input } from "../input";
import type { Result, Table } from "../results";
import { resultSteps } from "../run";
import { hypothesis } from "../test-inputs";
import { cellLabelled } from "./cell-address";

/** A matrix with more cells than this is named by its size. */
const LONGEST_SPELT_OUT = 120;

function percent(share: number): string {
  if (share > 0.9995) return "over 99.9%";
  return `${Number((100 * share).toFixed(share < 0.001 ? 2 : 1))}%`;
}

function spelt(value: unknown, digits: number): string {
  if (typeof value === "number") return shown(Math.abs(value) >= 10 ** digits ? Math.round(value) : value, digits);
  if (!Array.isArray(value)) return value === null ? "." : String(value);
  if (value.length === 1) return spelt(value[0], digits);
  if (!Array.isArray(value[0])) return `(${value.map((item) => spelt(item, digits)).join(", ")})`;
  const rows = value as unknown[][];
  if (rows.length * rows[0].length > LONGEST_SPELT_OUT)
    return `a ${rows.length} × ${rows[0].length} matrix given in the workbook`;
  return `(${rows.map((row) => row.map((item) => spelt(item, digits)).join(" ")).join("; ")})`;
}

function assumption(input: Input, value: unknown): string {
  if (input.saysByDefault !== undefined && value === input.default) return input.saysByDefault;
  const says =
    input.choices?.find((choice) => choice.value === value)?.says ?? input.describe?.(value) ?? input.says ?? "";
  return says.replace("{}", () => spelt(value, 6)).replace("{%}", () => `${shown(100 * Number(value), 6)}%`);
}

function anyResult(target: CatalogEntry, result: Result): string {
  const isBlock =
    Array.isArray(result) &&
    result[0].length === 2 &&
    typeof result[0][0] === "string" &&
    typeof result[1]?.[0] === "string";
  if (isBlock)
    return `${target.name} gave ${listed(
      result.map(([name, value]) => `${spelt(name, 4)} = ${spelt(value, 4)}`),
      "and",
    )}.`;
  return `${target.name} gave ${spelt(result, 4)}.`;
}

/**
 * Fills a function's sentence: {} is the result and {:label} one of its cells, {name} is an input, and % asks for a
 * percentage. Returns nothing if a cell is absent, as under another `show`.
 */
function resultSentence(target: CatalogEntry, result: Result, consulted: Map<Input, unknown>): string | undefined {
  let complete = true;
  const [aim, measure] = [
    consulted.get(hypothesis) ?? hypothesis.default,
    [...consulted.keys()].find(({ isEffect }) => isEffect),
  ];
  const stated: Input[] = [];
  let template = target.says ?? "";
  if (measure?.says)
    template = template.replace(
      /an effect of \{effect\}( on the link scale)?/,
      measure.says.replace("{}", `{${measure.name}}`),
    );
  if (aim !== hypothesis.default)
    template = template.replace(
      /to detect (an? .*?)(?= with \{|[,;]|\.$)/,
      `to show ${aim as string} (given $1 in truth)`,
    );
  const sentence = template.replace(/\{(%?)(:?)([^}]*)\}/g, (_, asPercent: string, isCell: string, name: string) => {
    const input = !isCell && name ? target.inputs.get(wordKey(name)) : undefined;
    if (input) stated.push(input);
    const value = input ? consulted.get(input) : isCell ? cellLabelled(result as Table, name) : result;
    complete &&= value !== undefined && value !== "";
    return input?.name === "power"
      ? `${shown(100 * Number(value), 6)}%`
      : asPercent
        ? percent(value as number)
        : spelt(value, input ? 6 : 4);
  });
  if (!complete || !sentence) return undefined;
  for (const input of stated) consulted.delete(input);
  return sentence;
}

/** A paragraph for a protocol. Its assumptions are the inputs that the calculation read, so none can be forgotten. */
export function* protocolText(entry: CatalogEntry, args: Arguments): Steps<string> {
  const target = { ...entry, ...entry.wordingFor?.(args) };
  const consulted = (args.consulted = new Map<Input, unknown>());
  const restated = (args.restated = new Map<Input, string>());
  const result = yield* resultSteps(target, args);
  const opening = resultSentence(target, result, consulted) ?? anyResult(target, result);
  const phrases = [...consulted]
    .map(([input, value]) => restated.get(input) ?? assumption(input, value))
    .filter(Boolean);
  const joined =
    phrases.length > 1 ? `${phrases.slice(0, -1).join("; ")}; and ${phrases[phrases.length - 1]}` : phrases[0];
  const assumptions = joined ? `The calculation assumes ${joined}.` : "";
  const paragraph = [
    opening,
    assumptions,
    target.method ?? target.family.method,
    `It was made with ${target.name} in sigmatilde.`,
  ]
    .filter(Boolean)
    .join(" ");
  return paragraph.replace(
    /(?<= 1 )(?:(visit|participant|cluster|subject|fit|sequence|period)s|people)\b/g,
    (_, noun?: string) => noun ?? "person",
  );
}
