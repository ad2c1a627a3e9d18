import type { Factor } from "../core/data-rows";
import { badInput } from "../core/errors";
import { eachIndex } from "../core/progress";
import type { Steps } from "../core/steps";
import { type Cell, quoted } from "./cells";
import type { Reading } from "./columns";
import { factorOf, someLabels, valueKey } from "./labels";
import { readNumber } from "./number-text";
import { answerReader } from "./numbers";

/** Words the place of a cell, for an error. */
type Where = (i: number) => string;

/** The options that say which labels are which arm. */
type ArmNames = Pick<Reading, "control" | "treated">;

function* asAnswers(name: string, cells: Cell[], fractions: boolean, where: Where): Steps<Float64Array> {
  const answer = answerReader(cells);
  const known = new Map<Cell, number>([[null, NaN]]);
  const interpret = (cell: Cell, i: number): number => {
    const value = answer(cell) ?? readNumber(cell) ?? NaN;
    if (fractions ? value >= 0 && value <= 1 : value === 0 || value === 1) return value;
    throw badInput(
      name,
      `is ${quoted(cell)}${where(i)}; it must be 0/1, TRUE/FALSE or yes/no, or labels with the option control naming the untreated one.`,
    );
  };
  const values = new Float64Array(cells.length);
  yield* eachIndex(cells.length, (i) => {
    const cell = cells[i];
    if (!known.has(cell)) known.set(cell, interpret(cell, i));
    values[i] = known.get(cell) as number;
  });
  return values;
}

/** Every label in `treated` as one arm, and the others as control. */
function pooled(
  name: string,
  { codes, labels }: Factor,
  treated: Cell[],
  control: Cell | undefined,
  where: Where,
): Factor {
  const keys = labels.map(valueKey);
  // One label may have a comma in it, so a text is split only if it is no label as it stands.
  const isList = treated.length === 1 && !keys.includes(valueKey(treated[0]));
  const named = isList ? String(treated[0]).split(String(treated[0]).includes(";") ? ";" : ",") : treated;
  const absent = named.find((label) => !keys.includes(valueKey(label)));
  if (absent !== undefined)
    throw badInput("treated", `has ${quoted(absent)}, which does not occur in ${name}. It has ${someLabels(labels)}.`);
  const isTreated = keys.map((key) => named.some((label) => valueKey(label) === key));
  const odd =
    control === undefined ? -1 : keys.findIndex((key, code) => isTreated[code] === (key === valueKey(control)));
  if (odd >= 0) {
    const fault = isTreated[odd] ? "both control and in treated" : "neither control nor in treated";
    throw badInput(name, `is ${quoted(labels[odd])}${where(codes.indexOf(odd))}, which is ${fault}.`);
  }
  return {
    codes: codes.map((code) => Number(isTreated[code])),
    labels: [false, true].map((arm) => labels.filter((_, code) => isTreated[code] === arm).join(" or ")),
  };
}

/** The arms, with control as code 0 and the others in sorted order. */
export function* toArms(name: string, cells: Cell[], { control, treated }: ArmNames, where: Where): Steps<Factor> {
  if (treated) return pooled(name, yield* factorOf(cells, valueKey), treated, control, where);
  if (control === undefined)
    return { codes: new Int32Array(yield* asAnswers(name, cells, false, where)), labels: ["0", "1"] };
  const { codes, labels } = yield* factorOf(cells, valueKey);
  const first = labels.findIndex((label) => valueKey(label) === valueKey(control));
  if (first < 0)
    throw badInput("control", `is ${quoted(control)}, which does not occur in ${name}. It has ${someLabels(labels)}.`);
  return {
    codes: codes.map((code) => (code === first ? 0 : code < first ? code + 1 : code)),
    labels: [labels[first], ...labels.toSpliced(first, 1)],
  };
}

/** 1 for treated or exposed, 0 for not, and NaN for null. With `fractions`, anything between. `weights` say how many cells each stands for. */
export function* toStatus(
  name: string,
  cells: Cell[],
  names: ArmNames,
  where: Where,
  fractions: boolean = false,
  weights?: number[],
): Steps<Float64Array> {
  if (names.control === undefined && !names.treated) return yield* asAnswers(name, cells, fractions, where);
  const present = [...cells.keys()].filter((i) => cells[i] !== null);
  const { codes, labels } = yield* toArms(
    name,
    present.map((i) => cells[i]),
    names,
    where,
  );
  if (labels.length > 2) {
    // The rarest label is the likeliest slip.
    const counts = labels.map(() => 0);
    codes.forEach((code, at) => (counts[code] += weights?.[present[at]] ?? 1));
    const [rare, usual] = [...labels.keys()].slice(1).sort((a, b) => counts[a] - counts[b]);
    throw badInput(
      name,
      `has both ${quoted(labels[usual])} and, ${where(present[codes.indexOf(rare)]).trim()}, ${quoted(labels[rare])}; it may have only control, ${quoted(names.control ?? null)}, and one other label. List a label in the option missing to leave its rows out${name === "treatment" ? ", or list all that count as treated in the option treated" : ""}.`,
    );
  }
  const values = new Float64Array(cells.length).fill(NaN);
  present.forEach((i, at) => (values[i] = codes[at]));
  return values;
}
