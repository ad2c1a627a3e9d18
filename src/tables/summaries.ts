import { mean, sum } from "../core/numerics/arrays";
import { mapEach } from "../core/progress";
import type { Steps } from "../core/steps";
import { type Cell, isBlank } from "./cells";
import { labelKey } from "./labels";
import { readNumber } from "./number-text";

const SURE =
  /^(((grand|sub|overall|column|group) ?)?(totals?|totale?s?|means?|averages?|avg|median|std ?dev(iation)?|st ?dev|standard (deviation|error)|variance|minimum|maximum|mittelwert|summe|gesamt|moyenne|promedio)( (sd|se|sem|iqr|range|n|score|of .*))?|.+ (total|average)|(totals?|sum) (for|across|over|all) .*|(total|all) (sites|cent(re|er)s|clusters|subjects|patients|participants|people|groups|arms|schools|hospitals|clinics|practices|wards|villages|regions|sample|population|combined)|summa|totaal|totalt|totaux|totali|insgesamt|gesamt(summe|ergebnis)|total (général|general|geral)|totale (generale|complessivo)|eindtotaal|итого|всего|合計|総計|合计|总计|합계)$/;
/** These are also names of people and places. */
const POSSIBLE = /^(sd|s d|std|se|sem|min|max|n|count|range|iqr|cv|var|q[13])$/;
/** So are these, but in one last row they are a total. */
const LAST_TOTAL = /^(sums?|all|overall|summary|combined|pooled|tot|ttl|suma|soma|somme|razem|toplam|σ|totals? .+)$/;
/** How far up from the bottom an unlabelled row of means is looked for. */
const LOWEST = 8;

function wordsOf(cell: Cell): string {
  return typeof cell === "string" && cell.length < 60
    ? labelKey(cell)
        .replace(/[^\p{L}\d]+/gu, " ")
        .trim()
    : "";
}

/** Whether a label in a column of identifiers or times can only mark a summary. */
export function isSummaryLabel(cell: Cell): boolean {
  return SURE.test(wordsOf(cell));
}

export function mayBeSummaryLabel(cell: Cell): boolean {
  return POSSIBLE.test(wordsOf(cell)) || LAST_TOTAL.test(wordsOf(cell));
}

/** The rows under a table that its labels mark as summaries. `labelOf` gives nothing for an empty row. */
export function labelledSummaries(labelOf: (row: number) => Cell, start: number, end: number): number[] {
  const rows: number[] = [];
  let [top, apart] = [end, false];
  for (; top > start; top--) {
    const label = labelOf(top - 1);
    if (!isBlank(label) && !isSummaryLabel(label) && !mayBeSummaryLabel(label)) break;
    apart = isBlank(label);
    if (!apart) rows.unshift(top - 1);
  }
  if (top === start) return [];
  // A site called SD has several rows; a row of SDs above the means has one.
  const isAlone = (row: number): boolean => rows.every((other) => other === row || labelOf(other) !== labelOf(row));
  let first = rows.findIndex((row) => isSummaryLabel(labelOf(row)));
  const isNew = (row: number): boolean => {
    for (let above = start; above < top; above++) if (labelOf(above) === labelOf(row)) return false;
    return true;
  };
  const areTotals = (): boolean => rows.some((row) => LAST_TOTAL.test(wordsOf(labelOf(row))) && isNew(row));
  if (first < 0) return rows.every(isAlone) && (apart || rows.length > 1 || areTotals()) ? rows : [];
  while (first > 0 && isAlone(rows[first - 1])) first--;
  return rows.slice(first);
}

/** The chance that a person's value would match the mean or total as closely as this cell does; 1 if it does not. */
function coincidence(cell: Cell, above: number[]): number {
  const value = readNumber(cell);
  if (value === undefined || above.length < 3) return 1;
  const rounding = 0.5001 * 10 ** -Math.min(9, String(value).split(".")[1]?.length ?? 0);
  const centre = mean(above);
  const spread = Math.sqrt(mean(above.map((other) => (other - centre) ** 2)));
  const isTotal = Math.abs(value - sum(above)) <= rounding && Math.abs(value - centre) > 4 * spread;
  return isTotal ? 1e-3 : Math.abs(value - centre) <= rounding ? Math.min(1, rounding / spread) : 1;
}

/** In a wide range without its labels, the first of the last rows that is the mean or total of those above it. */
export function* unlabelledSummary(columns: Cell[][], start: number, end: number): Steps<number | undefined> {
  const values: (number | undefined)[][] = [];
  for (let row = Math.max(start, end - LOWEST); row < end; row++) {
    let chance = 1;
    for (let c = 0; c < columns.length && chance > 0; c++) {
      values[c] ??= yield* mapEach(columns[c].slice(start, end), readNumber);
      yield;
      const own = coincidence(
        columns[c][row],
        values[c].slice(0, row - start).filter((value) => value !== undefined),
      );
      chance = own === 1 ? 0 : chance * own;
    }
    if (chance > 0 && chance < 1e-4) return row;
  }
  return undefined;
}
