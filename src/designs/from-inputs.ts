import { entryNamed } from "../catalog";
import { type Cell, wordKey } from "../tables/cells";
import type { Input } from "../catalog/input";
import { DEFAULT_LINK, type Family } from "../core/gee/families";
import { STUDIES } from "./kinds";
import { allControls, isField, isMode } from "./fields";
import { toLinkScale } from "./link-scale";
import { problemWith, resolve } from "./resolve";
import type { Design, Mode, ModeOption, RangeValue, StudyId } from "./study";

function modesOf(study: StudyId): Mode[] {
  return STUDIES[study].steps.flatMap(({ items }) => items.filter(isMode));
}

/** A cell as its field shows it. A choice takes its own spelling, so that a list can select it. */
function asText(input: Input, cell: Cell): string {
  return String(input.choices && !problemWith(input, [[cell]]) ? input.parse([[cell]]) : (cell ?? ""));
}

/** Whether the inputs were entered this way. If someone typed over a converted cell, its known value no longer counts. */
function describes(option: ModeOption, design: Design, takes: (name: string) => boolean): boolean {
  const { values, ranges } = design;
  if (option.when?.(design) === false) return false;
  if (!option.conversions)
    return option.inputs !== undefined && (option.inputs[0] in values || option.inputs[0] in ranges);
  const link = values.link ?? DEFAULT_LINK[values.family as Family];
  return (
    link === option.fixed?.link &&
    option.conversions
      .filter(({ target }) => takes(target))
      .every(({ known, target, scale }) => {
        const converted = toLinkScale(scale, Number(values[known.name]));
        return (
          known.name in values &&
          (!(target in values) || Math.abs(converted - Number(values[target])) <= 1e-9 * Math.abs(converted))
        );
      })
  );
}

/** The design that has exactly these inputs, as from a block or an example. Names that the study lacks are left out. */
export function designFromInputs(study: StudyId, question: string, given: Record<string, Cell | RangeValue>): Design {
  const modes = modesOf(study);
  const known = modes.flatMap(({ options }) =>
    options.flatMap(({ conversions = [] }) => conversions.map((conversion) => conversion.known)),
  );
  const inputs = [...known, ...STUDIES[study].questions.flatMap(({ name }) => [...entryNamed(name).inputs.values()])];
  const byKey = new Map(inputs.map((input) => [wordKey(input.name), input]));
  const design: Design = { study, question, values: {}, ranges: {}, pinned: [] };
  const { values, ranges } = design;
  for (const [name, value] of Object.entries(given)) {
    const input = byKey.get(wordKey(name));
    if (!input) continue;
    if (typeof value === "object" && value !== null) ranges[input.name] = value;
    else values[input.name] = asText(input, value);
  }
  if (study === "longitudinal" && !ranges.rho)
    values.covariance ??=
      "theta" in values ? "DEX" : Object.keys(values).some((name) => name.startsWith("slope_")) ? "RS" : "CS";

  const takes = (name: string): boolean => entryNamed(question).inputs.has(wordKey(name));
  for (const { id, options } of modes)
    values[id] = (options.find((option) => describes(option, design, takes)) ?? options[0]).value;
  const { inputs: covered, fields } = resolve(design);
  const shown = new Set([
    ...Object.keys(covered),
    ...fields.flatMap(({ input, conversion }) => [input.name, conversion?.target]),
  ]);
  design.pinned = [...Object.keys(values), ...Object.keys(ranges)].filter((name) => takes(name) && !shown.has(name));

  // Fields that are hidden now get starting values for when they are shown; those in view stay as given.
  const inView = new Set(
    allControls(design)
      .filter(isField)
      .map(({ input }) => input.name),
  );
  for (const [name, text] of Object.entries(STUDIES[study].initial.values))
    if (!inView.has(name)) values[name] ??= text;
  return design;
}
