import type { Covariate } from "../core/data-rows";
import { InputError } from "../core/errors";
import { LIMITS } from "../core/limits";
import { eachIndex, filterEach } from "../core/progress";
import type { Steps } from "../core/steps";
import { type Cell, areNumbers, isErrorText, quoted, yesOrNo } from "./cells";
import { type Column, badColumn, covariateName } from "./columns";
import { factorOf, labelKey, valueKey } from "./labels";
import { isAmbiguousNumber, readNumber } from "./number-text";

function isLabel(cell: Cell): boolean {
  return typeof cell !== "number" && readNumber(cell) === undefined && !isAmbiguousNumber(cell) && !isErrorText(cell);
}

/** Not for a column of numbers, or of yes and no alone. Where labels and numbers are mixed, the fewer are the fault. */
function* holdsLabels(column: Column, where: (i: number) => string): Steps<boolean> {
  const { cells } = column;
  if (areNumbers(cells)) return false;
  const count = (yield* filterEach(cells, isLabel)).length;
  if (2 * count <= cells.length || cells.every((cell) => yesOrNo(cell) !== undefined)) return false;
  const odd = count < cells.length ? cells.findIndex((cell) => !isLabel(cell)) : -1;
  if (odd >= 0) {
    throw badColumn(
      column,
      `holds labels, but is ${quoted(cells[odd])}${where(odd)}. Make that a label too, or list it in the option missing.`,
    );
  }
  return true;
}

/** An indicator for each label but the first; nothing for a column that is a measurement. */
export function* indicators(column: Column, where: (i: number) => string): Steps<Covariate[] | undefined> {
  const { cells, role, input } = column;
  if (role !== "category" && !(yield* holdsLabels(column, where))) return undefined;
  const { codes, labels } = yield* factorOf(cells, (cell) => {
    if (readNumber(cell) !== undefined) return valueKey(cell);
    const answer = yesOrNo(cell);
    return answer === undefined ? labelKey(cell) : answer ? "yes" : "no";
  });
  if (labels.length < 2) throw badColumn(column, `is collinear, being ${quoted(labels[0])} in every row. Remove it.`);
  if (labels.length - 1 > LIMITS.covariates) throw tooMany(column);
  const covariates = labels
    .slice(1)
    .map((label) => ({ name: `${covariateName(column)}: ${label}`, input, values: new Float64Array(codes.length) }));
  yield* eachIndex(codes.length, (row) => codes[row] > 0 && (covariates[codes[row] - 1].values[row] = 1));
  return covariates;
}

export function tooMany(column: Column): InputError {
  return new InputError(
    `${column.input}: the labels in "${covariateName(column)}" take the count past the limit of ${LIMITS.covariates}.`,
    { input: column.input },
  );
}
