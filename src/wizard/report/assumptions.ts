// A design's inputs as a reader wants them, and as the one formula that gives its answer.
import { call, literal } from "../blocks/formula";
import { inputsByShape, isMark, plainLabel } from "../blocks/input-rows";
import { spelt } from "../../catalog/answers/words";
import type { Design, RangeValue } from "../designs/design";
import { NAMES, inputOf } from "../designs/form";
import { type Field, offered, picked } from "../designs/kind";
import { echoOf, readingOf, resolve, unitOf } from "../designs/resolve";
import { asTyped } from "../designs/typed";
import { optionsOf } from "../designs/variables";
import type { Cell } from "../../tables/cells";
import { areaName, reference } from "../../hosts/area";

const SOURCES = { placeholder: "Placeholder", pilot: "Pilot data" };

function valueWords(own: Field, design: Design): string | undefined {
  const [value, range] = [resolve(design).inputs[own.input.name], design.ranges[own.key]];
  if (own.isLocal) return design.values[own.key]?.trim() || undefined;
  if (own.standard) return range && "As in the picture";
  if (range) return range.source && own.input.form === "data" ? areaName(range.source) : spelt(range.cells, 3);
  if (value === undefined) return undefined;
  const text = asTyped(own, own.shows?.(value as Cell) ?? (value as Cell));
  const echo = echoOf(own, readingOf(design));
  return (
    optionsOf(own)?.find((option) => option.value === text)?.label ??
    (echo && echo !== text && own.reads !== "amount"
      ? `${text} (${echo.replace(/^[A-Z](?![A-Z])/, (letter) => letter.toLowerCase())})`
      : text)
  );
}

/** A row for each choice and each value given: what it is, its value, and where that came from. */
export function assumptionRows(design: Design): string[][] {
  return resolve(design).items.flatMap((item) => {
    if (item.is === "fixed") return [];
    if (item.is === "choice")
      return offered(item, design).length > 1 && !/ given as$|^Timing|^What I know/.test(item.label)
        ? [[item.label, picked(design, item)?.label.replace(" (recommended)", "") ?? "", ""]]
        : [];
    const [words, unit] = [valueWords(item, design), unitOf(item, design)];
    const label = item.isLocal || !unit ? item.label : plainLabel(design, item.input.name);
    return words === undefined || NAMES.includes(item.input)
      ? []
      : [[label, words, SOURCES[design.sources[item.key]] ?? ""]];
  });
}

function rangeArgument({ question }: Design, name: string, { cells, source }: RangeValue): string {
  return source && inputOf(question, name)?.form === "data"
    ? reference(source)
    : `{${cells.map((row) => row.map((cell) => literal(cell ?? "")).join()).join(";")}}`;
}

/** It needs no other cell, unless the design uses a table of data. */
export function answerFormula(design: Design, prefix: string): string {
  const { single, ranges } = inputsByShape(design);
  const counts = (name: string): boolean => !isMark(name) && !NAMES.some((input) => input.name === name);
  return call(prefix, "STUDYCALC", [
    literal(design.question),
    ...single.filter(([name]) => counts(name)).flatMap(([name, value]) => [literal(name), literal(value)]),
    ...ranges.flatMap(([name, range]) => [literal(name), rangeArgument(design, name, range)]),
  ]).formula;
}
