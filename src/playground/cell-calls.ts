import type { Handler } from "./custom-functions-host";

export const BUSY = "#BUSY!";

export interface CellId {
  sheetId: string;
  row: number;
  column: number;
}

interface LongCall {
  cell: CellId;
  formula: string;
  /** The calculation in which the cell last made this call. */
  round: number;
  invocation: { onCanceled?: () => void };
  settled?: { value: unknown };
}

export function cellKey({ sheetId, row, column }: CellId): string {
  return `${sheetId} ${row} ${column}`;
}

/**
 * Gives Univer Excel's way with long calls: the cell shows #BUSY! while the rest of the sheet goes on, and editing
 * it cancels the work. Univer's own async functions would hold up every other cell.
 */
export class CellCalls {
  private readonly calls = new Map<string, Map<string, LongCall>>();
  private readonly lastRound = new Map<string, number>();
  round: number = 0;

  constructor(
    private readonly formulaAt: (cell: CellId) => string,
    private readonly recalculate: (cell: CellId) => void,
  ) {}

  /** The handler's result or what it threw, or BUSY. */
  call(cell: CellId, name: string, handler: Handler, args: unknown[]): unknown {
    const key = cellKey(cell);
    const signature = (): string => name + JSON.stringify(args);
    const own = this.calls.get(key);
    if (own) this.lastRound.set(key, this.round);
    const known = own?.get(signature());
    if (known?.formula === this.formulaAt(cell)) {
      known.round = this.round;
      return known.settled ? known.settled.value : BUSY;
    }

    const invocation = {};
    let result: unknown;
    try {
      result = handler(...args, invocation);
    } catch (error) {
      return error;
    }
    if (!(result instanceof Promise)) return result;
    const call: LongCall = { cell, formula: this.formulaAt(cell), round: this.round, invocation };
    known?.invocation.onCanceled?.();
    this.calls.set(key, (own ?? new Map<string, LongCall>()).set(signature(), call));
    const settle = (value: unknown): void => {
      call.settled = { value };
      this.recalculate(cell);
    };
    result.then(settle, settle);
    return BUSY;
  }

  get isBusy(): boolean {
    return [...this.calls.values()].some((own) => [...own.values()].some(({ settled }) => !settled));
  }

  /** Cancels the calls of cells that have been edited, or recalculated with other inputs. */
  dropOutdated(): void {
    for (const [key, own] of this.calls) {
      for (const [signature, call] of own) {
        if (call.formula === this.formulaAt(call.cell) && call.round >= (this.lastRound.get(key) ?? 0)) continue;
        call.invocation.onCanceled?.();
        own.delete(signature);
      }
      if (own.size === 0) this.calls.delete(key);
    }
  }
}
