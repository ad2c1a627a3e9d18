import { ranks } from "../labels";

export type DateOrder = "dmy" | "mdy" | "ymd";

/** `cause` follows "which", after the label at index `at`. */
export interface TimeProblem {
  at: number;
  cause: string;
  remedy: string;
}

/**
 * What a column's labels say of time. Positions alone are distances too; with a problem they are only an order.
 * Without them, `sameAs` is given if it is at least clear which labels are one period.
 */
export interface Timeline {
  positions?: number[];
  problem?: TimeProblem;
  sameAs?: number[];
}

export const NO_ORDER = "has no natural order or time among the other labels";
export const ORDER_ONLY = "has an order, but no known time from the other labels";
export const USE_VISITS = "Give the option visits, a table of each label and its time.";
export const OR_VISITS = "Or give the option visits, a table of each label and its time.";

export function isEvenlySpaced(positions: number[]): boolean {
  const sorted = [...new Set(positions)].sort((a, b) => a - b);
  return sorted.every((position, i) => i < 2 || position - sorted[i - 1] === sorted[1] - sorted[0]);
}

/** What holds under every possible reading: the times, their order, which labels are one period, or nothing. */
export function agreedTimeline(readings: number[][], cause: string, remedy: string): Timeline {
  const [first] = readings;
  const at = first.findIndex((position, i) => readings.some((reading) => reading[i] !== position));
  if (at < 0) return { positions: first };
  const problem = { at, cause, remedy };
  const orders = readings.map(ranks);
  if (orders.every((order) => order.every((rank, i) => rank === orders[0][i]))) return { positions: first, problem };
  const groupsOf = (reading: number[]): string => {
    const firstSeen = new Map<number, number>();
    return reading.map((position, i) => firstSeen.get(position) ?? (firstSeen.set(position, i), i)).join();
  };
  return { problem, sameAs: new Set(readings.map(groupsOf)).size === 1 ? first : undefined };
}
