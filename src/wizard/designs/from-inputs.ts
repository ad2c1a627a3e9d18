// From a call, as a block, a link or a fit has it, back to the design that makes that call.
import { design as layout } from "../../catalog/families/cluster/inputs";
import { UNOBSERVED } from "../../catalog/families/cluster/planning-functions";
import type { Input } from "../../catalog/input";
import { randomised } from "../../catalog/families/longitudinal/group-inputs";
import { SLOPE, covariance, rho, theta } from "../../catalog/families/longitudinal/inputs";
import { namedInputs } from "../../catalog/named-inputs";
import { FROM_PILOT, PLACEHOLDERS, pilotFactsIn, standingMarks } from "../../catalog/answers/placeholders";
import { allocation } from "../../catalog/answers/words";
import { readNumber } from "../../tables/number-text";
import { type Cell, type Cells, isSingle, toCells, wordKey } from "../../tables/cells";
import { type Design, type Inputs, type KindId, type RangeValue, without } from "./design";
import { inputOf, isAsked, itemsOf, otherField } from "./form";
import { type Choice, type Field, offered } from "./kind";
import { KINDS, everyField, kindsAsking, newDesign } from "./kinds";
import { recognisedLayout } from "./layouts";
import { resolve } from "./resolve";
import { asTyped, problemWith } from "./typed";

export type Given = Record<string, Cell | RangeValue>;

export function isRange(value: Given[string] | undefined): value is RangeValue {
  return typeof value === "object" && value !== null;
}

export function asGiven(inputs: Inputs): Given {
  return Object.fromEntries(
    Object.entries(inputs).map(([name, value]) => [name, Array.isArray(value) ? { cells: value } : value]),
  );
}

const cellsOf = (value: Given[string]): Cells => (isRange(value) ? value.cells : [[value]]);

/** An input that is left out is the same as its default. */
export function sameValue(input: Input, ...values: [Cells | undefined, Cells | undefined]): boolean {
  if (values[0] === values[1]) return true;
  const [a, b] = values.map((given) => {
    const cells = given ?? (input.default === undefined ? undefined : [[input.default]]);
    return cells && JSON.stringify(problemWith(input, cells) ? cells : input.parse(cells));
  });
  return a === b;
}

function enter(design: Design, own: Field, value: Given[string] | undefined): void {
  design.sources = without(design.sources, own.key);
  design.values[own.key] = value === undefined || isRange(value) ? "" : asTyped(own, own.shows?.(value) ?? value);
  if (isRange(value)) design.ranges[own.key] = value;
}

/** The design with these choices, and the given values in the fields that they bring into view. */
function filled(start: Design, choices: Record<string, string>, given: Given): Design {
  const design: Design = { ...start, values: { ...start.values, ...choices }, ranges: {} };
  // One field can bring another into view, as arms does its adjustment.
  for (let pass = 0; pass < 2; pass++)
    for (const item of itemsOf(design))
      if (item.is === "field" && !item.isLocal) enter(design, item, given[item.input.name]);
  return recognisedLayout(design);
}

/** The names of the inputs that the design passes otherwise than they were given. */
function departures(design: Design, given: Given): string[] {
  const { inputs, fields, errors } = resolve(design);
  return [...new Set([...Object.keys(given), ...Object.keys(inputs)])].filter((name) => {
    const input = inputOf(design.question, name);
    const own = fields.find((each) => each.input.name === name);
    // Older blocks do not say whether their groups are randomised, and no number depends on it.
    if (!input || !isAsked(design, input) || (input === randomised && !(name in given))) return false;
    if (own && own.key in errors && !own.passes) return false;
    return !sameValue(
      input,
      name in given ? cellsOf(given[name]) : undefined,
      name in inputs ? toCells(inputs[name]) : undefined,
    );
  });
}

/** A departure costs most; then a field left empty or at fault; then a layout that no counts describe. */
function misfit(design: Design, given: Given): number {
  const { errors, fields } = resolve(design);
  const placed = fields.filter(({ input }) => input.name in given).length;
  return (
    4 * departures(design, given).length +
    2 * Object.keys(errors).length +
    Number(layout.name in design.ranges) -
    placed / 1000
  );
}

interface Attempt {
  choices: Record<string, string>;
  design: Design;
  cost: number;
}

/** Tries the options of each choice in view in turn, until no change fits better. */
function bestFit(kind: KindId, question: string, given: Given): Attempt {
  const start = newDesign(kind, question);
  // Options that are offered only for a given input must be within reach.
  for (const { key, input } of everyField(KINDS[kind])) if (input.name in given) start.values[key] ??= "";
  const attempt = (choices: Record<string, string>): Attempt => {
    const design = filled(start, choices, given);
    return { choices, design, cost: misfit(design, given) };
  };
  const choicesIn = (design: Design): Choice[] => itemsOf(design).filter((item) => item.is === "choice");
  /** After each option, the choices that `follow` it are settled before it is judged. */
  function improved(from: Attempt, among: Choice[], follow?: (shown: Choice[], now: Choice[]) => Choice[]): Attempt {
    let best = from;
    for (const own of among)
      for (const { value } of offered(own, best.design)) {
        let tried = attempt({ ...best.choices, [own.key]: value });
        if (follow)
          tried = improved(
            tried,
            follow(choicesIn(best.design), choicesIn(tried.design)).filter((other) => other !== own),
          );
        if (tried.cost < best.cost) best = tried;
      }
    return best;
  }
  let best = attempt({});
  for (let before = Infinity; best.cost < before;) {
    before = best.cost;
    best = improved(best, choicesIn(best.design), (shown, now) => now.filter((own) => !shown.includes(own)));
    // Two choices may settle one input between them, and so need changing together.
    const settling = (choices: Choice[]): Choice[] => choices.filter(({ settlesJointly }) => settlesJointly);
    if (departures(best.design, given).length > 0)
      best = improved(best, settling(choicesIn(best.design)), (_, now) => settling(now));
  }
  const inView = new Set(itemsOf(best.design).flatMap((item) => (item.is === "fixed" ? [] : [item.key])));
  best.design.values = Object.fromEntries(
    Object.entries(best.design.values).filter(([key, text]) => text !== "" || inView.has(key)),
  );
  return best;
}

/** Under the catalog's own names, and with what the catalog would infer made plain. */
function spelledOut(question: string, inputs: Given): Given {
  const given: Given = {};
  for (const [name, value] of Object.entries(inputs)) given[inputOf(question, name)?.name ?? wordKey(name)] = value;
  const parsed = (input: Input): unknown =>
    inputOf(question, input.name) === input && input.name in given && !problemWith(input, cellsOf(given[input.name]))
      ? input.parse(cellsOf(given[input.name]))
      : undefined;
  const rows = parsed(layout) as ReturnType<typeof layout.parse> | undefined;
  if (rows && isSingle(cellsOf(given[layout.name])))
    given[layout.name] = { cells: rows.map((row) => row.map((share) => share ?? UNOBSERVED)) };
  if (Array.isArray(parsed(rho))) return parsed(covariance) === "UN" ? without(given, covariance.name) : given;
  if (inputOf(question, covariance.name))
    given[covariance.name] ??= theta.name in given ? "DEX" : SLOPE.some(({ name }) => name in given) ? "RS" : "CS";
  return given;
}

/** The first wins a tie. As in the paragraph, fixed groups in no simple ratio are a cohort, unless the test is a trial's. */
function likeliestKinds(question: string, given: Given): KindId[] {
  const ids = kindsAsking(question).map(({ id }) => id);
  const share = isRange(given.pe) ? undefined : readNumber(given.pe ?? null);
  const hasTrialTest = ["baseline_exposure", "hypothesis", "arms"].some((name) => name in given);
  return share !== undefined && !allocation(share, 2) && !hasTrialTest ? ids.reverse() : ids;
}

function withSources(design: Design, inputs: Given): Design {
  const named = namedInputs(Object.fromEntries(Object.entries(inputs).map(([name, value]) => [name, cellsOf(value)])));
  const sources = { ...design.sources };
  for (const [label, source] of [
    [PLACEHOLDERS, "placeholder"],
    [FROM_PILOT, "pilot"],
  ] as const) {
    const marked = standingMarks(named, label);
    for (const item of itemsOf(design)) {
      if (item.is !== "field") continue;
      const name = item.isLocal ? layout.name : item.input.name;
      if (marked.includes(wordKey(name)) && (design.values[item.key] || design.ranges[item.key]))
        sources[item.key] = source;
    }
  }
  const pilot = pilotFactsIn(named);
  return { ...design, sources, ...(pilot.size && { pilot }) };
}

/**
 * The design that makes exactly this call. Without `kind`, it is of the kind that states it best. What no field states
 * joins the other inputs; names that the question does not take are left out.
 */
export function designFromInputs(question: string, inputs: Given, kind?: KindId): Design {
  const given = spelledOut(question, inputs);
  const fits = (kind ? [kind] : likeliestKinds(question, given)).map((id) => bestFit(id, question, given));
  const { design: best } = fits.reduce((first, next) => (next.cost < first.cost - 0.5 ? next : first));
  const design = { ...best, values: { ...best.values }, ranges: { ...best.ranges }, others: departures(best, given) };
  for (const name of design.others) enter(design, otherField(inputOf(question, name) as Input), given[name]);
  return withSources(design, inputs);
}
