import { InputError, badInput } from "../core/errors";
import { LIMITS } from "../core/limits";
import { mapEach } from "../core/progress";
import type { Steps } from "../core/steps";
import type { Cell, Cells } from "./cells";
import type { MissingCodes } from "./missing";
import type { Mark } from "./numbers";
import type { TimeOptions } from "./time/timeline";
import { grouped } from "../core/words";

/** A `category` holds labels even where they are numbers. A `visit-covariate` has a column for each visit of wide data. */
const COVARIATE_ROLES = ["covariate", "category", "visit-covariate"] as const;

/**
 * What a column is for, which decides how it is read. A `size` says how many people a row stands for, and a `filter`
 * whether the row is used.
 */
export type Role =
  "outcome" | "exposure" | "identifier" | "time" | "treatment" | "size" | "filter" | (typeof COVARIATE_ROLES)[number];

export function isCovariate({ role }: { role: Role }): boolean {
  return COVARIATE_ROLES.some((own) => own === role);
}

/** What a whole file shows, and the columns taken from it may not. Rows count from 0. */
export interface Source {
  header?: number;
  start: number;
  summaries: number[];
  /** Rows that a workbook does not show. */
  hidden: number[];
  /** The heading of a column that says which of several measurements each row holds. */
  parameter?: string;
  mark(): Mark | "either" | undefined;
}

export interface DataRange {
  /** The input that it was given as. */
  input: string;
  role: Role;
  cells: Cells;
  source?: Source;
}

/** The options that settle what a table leaves open. */
export interface Reading extends TimeOptions {
  missing: MissingCodes;
  decimal?: Mark;
  control?: Cell;
  /** The labels that count as treated, where there are several. */
  treated?: Cell[];
  /** The value that each filter must have. */
  equals?: Cell[];
  /** Whether one column of treatment, beside wide data, may hold each person's whole sequence. */
  hasSequences?: boolean;
  /** Of the columns of wide data. */
  times?: number[];
}

export interface Column extends Omit<DataRange, "cells"> {
  /** Its place in its range, from 0. */
  index: number;
  heading: Cell;
  /** A copy, which may be changed. */
  cells: Cell[];
}

export function checkRowLimit(name: string, rows: number): void {
  if (rows > LIMITS.dataRows)
    throw badInput(name, `has ${grouped(rows)} rows; the limit is ${grouped(LIMITS.dataRows)}.`);
}

/** A range's columns. One row stands for one column. */
export function* columnsOf({ cells, ...range }: DataRange): Steps<Column[]> {
  if (cells.length === 1) return [{ ...range, index: 0, heading: null, cells: [...cells[0]] }];
  const most = isCovariate(range) ? LIMITS.covariates : LIMITS.visits + 1;
  if (cells[0].length > most)
    throw badInput(range.input, `has ${grouped(cells[0].length)} columns; the limit is ${most}.`);
  const columnAt = (index: number): Column => ({
    ...range,
    index,
    heading: null,
    cells: cells.map((row) => row.at(index) as Cell),
  });
  return yield* mapEach([...cells[0].keys()], columnAt, cells.length / 10);
}

/** A covariate's name in results: its header, or x1, x2 and so on. */
export function covariateName({ heading, index }: Column): string {
  return String(heading ?? "").trim() || `x${index + 1}`;
}

/** A column as a message names it. */
export function nameOf(column: Column): string {
  return isCovariate(column) ? `${column.input}: "${covariateName(column)}"` : column.input;
}

/** A refusal of one column. `problem` follows the column's name. */
export function badColumn(column: Column, problem: string): InputError {
  return new InputError(`${nameOf(column)} ${problem}`, { input: column.input });
}
