import type { Steps } from "../../core/steps";
import { wordKey } from "../../tables/cells";
import { Arguments } from "../arguments";
import type { CatalogEntry } from "../function-spec";
import type { Input } from "../input";
import type { NamedInputs } from "../named-inputs";
import { completePlan, isPlan } from "../answers/complete";
import { planParagraph } from "../answers/paragraph";
import { pilotRemark, placeholderRemark } from "../answers/placeholders";
import type { Names } from "../answers/plan";
import { all, assumption, percent, spelt } from "../answers/words";
import { NOTE, type Result, type Table, lookUp } from "../results";
import { resultSteps } from "../run";
import { VERSION } from "../version";
import { cellLabelled } from "./cell-address";

/** A block's rows in the words of the inputs that they are. */
function anyResult({ name, family }: CatalogEntry, result: Result): string {
  const isBlock =
    Array.isArray(result) &&
    result[0].length === 2 &&
    result.every(([label]) => typeof label === "string") &&
    result[0][1] !== "pe" &&
    result[0][1] !== "probability";
  if (!isBlock) return `${name} gave ${spelt(result)}.`;
  const inputs = family.functions.flatMap(({ leading, options }) => [...leading, ...options]);
  const phrases = result
    .filter(([label]) => label !== NOTE)
    .map(([label, value]) => {
      const input = inputs.find((own) => own.name === label);
      return (
        (input && assumption(input, input.parse([[value as string | number]]), 4)) ||
        `${String(label).replaceAll("_", " ")} ${spelt(value)}`
      );
    });
  return `${name} gave ${all(phrases)}. ${lookUp(result, NOTE) ?? ""}`.trim();
}

/**
 * Fills a function's sentence: {} is the result and {:label} one of its cells, {name} is an input, and % asks for a
 * percentage. Returns nothing if a cell is absent, as under another `show`.
 */
function resultSentence(target: CatalogEntry, result: Result, consulted: Map<Input, unknown>): string | undefined {
  let complete = true;
  const stated: Input[] = [];
  const sentence = target.says?.replace(
    /\{(%?)(:?)([^}]*)\}/g,
    (_, asPercent: string, isCell: string, name: string) => {
      const input = !isCell && name ? target.inputs.get(wordKey(name)) : undefined;
      if (input) stated.push(input);
      const value = input ? consulted.get(input) : isCell ? cellLabelled(result as Table, name) : result;
      complete &&= value !== undefined && value !== "";
      return asPercent ? percent(value as number) : spelt(value, input ? 6 : 4);
    },
  );
  if (!complete) return undefined;
  for (const input of stated) consulted.delete(input);
  return sentence;
}

/** For a function that plans no study. Its assumptions are the inputs that the calculation read, so none can be forgotten. */
function* resultParagraph(entry: CatalogEntry, args: Arguments, names: Names): Steps<string> {
  const target = { ...entry, ...entry.wordingFor?.(args) };
  const consulted = (args.consulted = new Map<Input, unknown>());
  const restated = (args.restated = new Map<Input, string>());
  const result = yield* resultSteps(target, args);
  const finding = target.finding?.(result as Table, args, names);
  if (finding) return `${finding} The analysis was run in sigmatilde ${VERSION}.`;
  const opening = resultSentence(target, result, consulted) ?? anyResult(target, result);
  const assumptions = all([...consulted].map(([input, value]) => restated.get(input) ?? assumption(input, value)));
  return [
    opening,
    assumptions && `The calculation assumes ${assumptions}.`,
    target.method ?? target.family.method,
    `It was made with ${target.name} in sigmatilde ${VERSION}.`,
  ]
    .filter(Boolean)
    .join(" ")
    .replace(/(?<= 1 )(visit|participant|cluster|subject|fit|sequence|period)s\b/g, "$1");
}

export function* protocolText(entry: CatalogEntry, named: NamedInputs, names: Names): Steps<string> {
  const paragraph = yield* isPlan(entry)
    ? planParagraph(yield* completePlan(entry, named), names)
    : resultParagraph(entry, Arguments.of(entry, named), names);
  return [placeholderRemark(entry.inputs, named), paragraph, pilotRemark(entry.inputs, named)]
    .filter(Boolean)
    .join(" ");
}
