// What a design shows, given the choices made so far.
import { entryNamed } from "../../catalog";
import type { Input } from "../../catalog/input";
import { movesEffect } from "../../catalog/answers/priors";
import { outcomeName, timeUnit } from "../../catalog/by-name/family";
import { wordKey } from "../../tables/cells";
import { type Design, withValue } from "./design";
import { type Choice, type Field, type Item, type Section, field, offered, picked } from "./kind";
import { KINDS, solvedBy } from "./kinds";

/** No calculation reads these, but the paragraph does. */
export const NAMES: Input[] = [outcomeName, timeUnit];

export function inputOf(question: string, name: string): Input | undefined {
  return entryNamed(question).inputs.get(wordKey(name)) ?? NAMES.find((input) => wordKey(input.name) === wordKey(name));
}

export function isAsked(design: Design, input: Input): boolean {
  const isAnswer = movesEffect(input) && solvedBy(design).some(movesEffect);
  return !isAnswer && !!inputOf(design.question, input.name);
}

function inView(items: Item[], design: Design): Item[] {
  return items.flatMap((item): Item[] => {
    if (item.when?.(design) === false) return [];
    if (item.is === "choice") return [item, ...inView(picked(design, item)?.items ?? [], design)];
    const applies = item.is === "field" && item.isLocal ? true : isAsked(design, item.input);
    return applies && !design.others.includes(item.input.name) ? [item] : [];
  });
}

export function otherField(input: Input): Field {
  return field(input, { key: `other:${input.name}`, optional: true, fromSheet: input.form !== "value" });
}

export const OTHERS_TITLE = "Other inputs";

/** The sections, each with the items in view and those of its chosen options. */
export function formOf(design: Design): Section[] {
  const others = design.others.flatMap((name) => inputOf(design.question, name) ?? []).map(otherField);
  return [
    ...KINDS[design.kind].sections.map((section) => ({ ...section, items: inView(section.items, design) })),
    { title: OTHERS_TITLE, items: others, isRare: others.length === 0 },
  ];
}

export function itemsOf(design: Design): Item[] {
  return formOf(design).flatMap(({ items }) => items);
}

/** The worksheet's further inputs, for those who know them. */
export function unusedInputs(design: Design): Input[] {
  const used = new Set(itemsOf(design).flatMap((item) => (item.is === "choice" ? [] : [item.input.name])));
  return [...entryNamed(design.question).inputs.values()].filter(
    (input) => !used.has(input.name) && input.name !== "show" && isAsked(design, input),
  );
}

/** An option takes back from the other inputs whatever it asks or settles, or choosing it would do nothing. */
export function withChoice(design: Design, { key, options }: Choice, value: string): Design {
  const chosen = { ...withValue(design, key, value), others: [] };
  const own = inView(options.find((option) => option.value === value)?.items ?? [], chosen);
  const isTaken = (name: string): boolean => own.some((item) => item.is !== "choice" && item.input.name === name);
  return { ...chosen, others: design.others.filter((name) => !isTaken(name)) };
}

/** A folded section's values in a line. */
export function digestOf({ items }: Section, design: Design): string {
  const { values, ranges } = design;
  const words = items.flatMap((item) => {
    if (item.is === "fixed") return [];
    if (item.is === "choice")
      return offered(item, design).length > 1 && picked(design, item) !== item.options[0]
        ? (picked(design, item)?.label ?? [])
        : [];
    const text = item.key in ranges ? "a range" : values[item.key]?.trim();
    const option = (item.options ?? item.input.choices)?.find(({ value }) => String(value) === text);
    return text ? `${item.label}: ${option?.label ?? text}` : [];
  });
  return words.join(" · ");
}
