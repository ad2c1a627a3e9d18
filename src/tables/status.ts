import type { Factor } from "../core/data-rows";
import { badInput } from "../core/errors";
import { eachIndex } from "../core/progress";
import type { Steps } from "../core/steps";
import { type Cell, listed, quoted, yesOrNo } from "./cells";
import { factorOf, labelKey } from "./labels";
import { readNumber } from "./number-text";
import { answerReader } from "./numbers";

/** Words the place of a cell, for an error. */
type Where = (i: number) => string;

/** An arm is the same however its number, or its yes or no, is spelt. */
function armKey(cell: Cell): string {
  const value = yesOrNo(cell) ?? readNumber(cell);
  return value === undefined ? labelKey(cell) : String(Number(value));
}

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

/** The arms, with control as code 0 and the others in sorted order. */
export function* toArms(name: string, cells: Cell[], control: Cell | undefined, where: Where): Steps<Factor> {
  if (control === undefined)
    return { codes: new Int32Array(yield* asAnswers(name, cells, false, where)), labels: ["0", "1"] };
  const { codes, labels } = yield* factorOf(cells, armKey);
  const first = labels.findIndex((label) => armKey(label) === armKey(control));
  if (first < 0) {
    const others = `${listed(labels.slice(0, 6).map(quoted), "and")}${labels.length > 6 ? ", among others" : ""}`;
    throw badInput("control", `is ${quoted(control)}, which does not occur in ${name}. It has ${others}.`);
  }
  return {
    codes: codes.map((code) => (code === first ? 0 : code < first ? code + 1 : code)),
    labels: [labels[first], ...labels.toSpliced(first, 1)],
  };
}

/** 1 for treated or exposed, 0 for not, and NaN for null. With `fractions`, anything between. `weights` say how many cells each stands for. */
export function* toStatus(
  name: string,
  cells: Cell[],
  control: Cell | undefined,
  where: Where,
  fractions: boolean = false,
  weights?: number[],
): Steps<Float64Array> {
  if (control === undefined) return yield* asAnswers(name, cells, fractions, where);
  const present = [...cells.keys()].filter((i) => cells[i] !== null);
  const { codes, labels } = yield* toArms(
    name,
    present.map((i) => cells[i]),
    control,
    where,
  );
  if (labels.length > 2) {
    // The rarest label is the likeliest slip.
    const counts = labels.map(() => 0);
    codes.forEach((code, at) => (counts[code] += weights?.[present[at]] ?? 1));
    const [rare, usual] = [...labels.keys()].slice(1).sort((a, b) => counts[a] - counts[b]);
    throw badInput(
      name,
      `has both ${quoted(labels[usual])} and, ${where(present[codes.indexOf(rare)]).trim()}, ${quoted(labels[rare])}; it may have only control, ${quoted(control)}, and one other label. List a label in the option missing to leave its rows out.`,
    );
  }
  const values = new Float64Array(cells.length).fill(NaN);
  present.forEach((i, at) => (values[i] = codes[at]));
  return values;
}
