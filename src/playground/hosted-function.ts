import {
  ArrayValueObject,
  ErrorType,
  BaseFunction,
  type BaseValueObject,
  ErrorValueObject,
  FunctionType,
  type IFunctionInfo,
  NumberValueObject,
  StringValueObject,
} from "@univerjs/preset-sheets-core";
import type { FunctionMetadata } from "../catalog/metadata";
import { BUSY, type CellId } from "./cell-calls";
import { HostError } from "./custom-functions-host";

export interface Evaluation {
  call(cell: CellId, args: unknown[]): unknown;
  /** Records why the cell so far down and across from the formula is an error. */
  explain(cell: CellId, down: number, across: number, message: string): void;
}

function plain(value: BaseValueObject | null | undefined | void): unknown {
  return !value || value.isNull() ? null : value.getValue();
}

function toMatrix(value: BaseValueObject): unknown[][] {
  if (!value.isArray()) return [[plain(value)]];
  const array = value as ArrayValueObject;
  return Array.from({ length: array.getRowCount() }, (_, row) =>
    Array.from({ length: array.getColumnCount() }, (_, column) => plain(array.get(row, column))),
  );
}

/** Univer's registerFunction turns blanks into 0, and stalls all calculation if a function throws; a subclass does neither. */
export class HostedFunction extends BaseFunction {
  constructor(
    private readonly metadata: FunctionMetadata,
    private readonly evaluation: Evaluation,
  ) {
    super(metadata.name);
  }

  /** Text such as "4,570" must arrive as text, as it does in Excel. */
  override isArgumentsIgnoreNumberPattern(): boolean {
    return true;
  }

  override calculate(...values: BaseValueObject[]): BaseValueObject {
    const cell = { sheetId: this.subUnitId ?? "", row: this.row, column: this.column };
    const matrices = values.map(toMatrix);
    const count = this.metadata.parameters.length - 1;
    const args = [...Array.from({ length: count }, (_, position) => matrices[position] ?? null), matrices.slice(count)];
    const waiting = matrices.some((matrix) => matrix.some((row) => row.includes(BUSY)));
    const result = waiting ? BUSY : this.evaluation.call(cell, args);

    const toValue = (value: unknown, down: number, across: number): BaseValueObject => {
      if (typeof value === "number") return NumberValueObject.create(value);
      if (typeof value === "string") return StringValueObject.create(value);
      this.evaluation.explain(cell, down, across, (value as Error).message);
      return ErrorValueObject.create(
        value instanceof HostError && value.code === "#N/A" ? ErrorType.NA : ErrorType.VALUE,
      );
    };
    const rows = (Array.isArray(result) ? (result as unknown[][]) : [[result]]).map((row, down) =>
      row.map((value, across) => toValue(value, down, across)),
    );
    if (rows.length * rows[0].length === 1) return rows[0][0];
    return ArrayValueObject.create({
      calculateValueList: rows,
      rowCount: rows.length,
      columnCount: rows[0].length,
      unitId: "",
      sheetId: "",
      row: -1,
      column: -1,
    });
  }
}

/** For autocomplete and the tooltip. */
export function describeFunction({ name, description, parameters }: FunctionMetadata): IFunctionInfo {
  return {
    functionName: name,
    functionType: FunctionType.User,
    description,
    abstract: description,
    functionParameter: parameters.map((parameter) => ({
      name: parameter.name,
      detail: parameter.description,
      example: "",
      require: Number(!parameter.optional),
      repeat: Number(!!parameter.repeating),
    })),
  };
}
