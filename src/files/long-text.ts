// A long text file is never held whole. Its first and last rows settle its layout, by the rules of any other file, and
// of the rows between them only the columns that are wanted are kept.
import { InputError } from "../core/errors";
import { LIMITS } from "../core/limits";
import type { Cells } from "../tables/cells";
import { markShown } from "../tables/numbers";
import { FileDecoder } from "./decode";
import {
  type Dialect,
  cleaned,
  dialectOf,
  isComment,
  isOdd,
  lastLineOf,
  oddRow,
  sheetOf,
  split,
  strayQuote,
} from "./delimited";
import type { Middle, Sheet } from "./sheet";
import { grouped } from "../core/words";

const [FIRST_ROWS, LAST_ROWS] = [1200, 400];
/** No row is this long, so a quotation mark has been left open. */
const LONGEST_ROW = 2e7;
/** Up to this many different values in a column are each stored once. */
const MOST_SHARED = 20_000;

/** For each input that reads the file, its columns. */
export type ColumnChoice = (firstRows: Sheet) => number[][];

/** The cells of some columns. Labels and codes repeat, so equal ones share their memory. */
class KeptColumns {
  readonly rows: Cells = [];
  private readonly known = new Map<string, string[]>();

  constructor(readonly columns: number[]) {}

  add(fields: string[]): void {
    const { columns } = this;
    this.rows.push(
      columns.length === 1 ? this.shared(fields[columns[0]]) : columns.map((c) => this.shared(fields[c])[0]),
    );
  }

  private shared(field: string = ""): string[] {
    const found = this.known.get(field);
    if (found) return found;
    // A long piece of a text keeps all of that text alive, unless it is copied.
    const own = field.length > 12 ? ` ${field}`.slice(1) : field;
    const row = [cleaned(own)];
    if (this.known.size < MOST_SHARED) this.known.set(own, row);
    return row;
  }
}

class MiddleRows implements Middle {
  readonly at: number = FIRST_ROWS;
  count: number = 0;
  readonly markedCells: string[][] = [];
  private readonly kept: KeptColumns[];
  private readonly width: number;
  /** By column. */
  private readonly hasPoint: boolean[] = [];
  private readonly hasComma: boolean[] = [];

  constructor(
    firstRows: string[][],
    private readonly dialect: Dialect,
    choose: ColumnChoice,
    lastLine: string,
  ) {
    const { sheet, width } = sheetOf(firstRows, dialect, lastLine);
    [this.width, this.kept] = [width, choose(sheet).map((columns) => new KeptColumns(columns))];
  }

  add(fields: string[]): void {
    const { delimiter, fileName } = this.dialect;
    if (++this.count > LIMITS.dataRows)
      throw new InputError(`${fileName} has more than ${grouped(LIMITS.dataRows)} rows, which is the limit.`);
    let row = fields;
    if (fields.length !== this.width && isOdd((row = fields.map(cleaned)), this.width, delimiter)) {
      if (!isComment(row.join(delimiter))) throw oddRow(row, this.at + this.count, this.width, fileName);
      row = [row.join(delimiter)];
    }
    for (const kept of this.kept) kept.add(row);
    for (let c = 0; c < row.length; c++) this.noteMark(row[c], c);
  }

  /** Any column can show which decimal mark the file has. */
  private noteMark(field: string, column: number): void {
    const point = field.indexOf(".");
    if (!field.includes(",") && (point < 0 || (this.hasPoint[column] && !field.includes(".", point + 1)))) return;
    const mark = markShown(cleaned(field));
    const seen = mark === "." ? this.hasPoint : this.hasComma;
    if (!mark || seen[column]) return;
    seen[column] = true;
    (this.markedCells[column] ??= []).push(cleaned(field));
  }

  rowsOf(columns: number[]): Cells {
    const kept = this.kept.find((own) => own.columns.join() === columns.join());
    if (kept) return kept.rows;
    throw new InputError(
      `The last rows of ${this.dialect.fileName} are not laid out as its first rows are. Leave only one table in the file.`,
    );
  }
}

/** Takes a file's text piece by piece. */
class Rows {
  private dialect?: Dialect;
  private unread: string = "";
  private lastLine: string = "";
  private count: number = 0;
  /** Empty rows wait to be added until another follows, since a spreadsheet can end a file with a million. */
  private empty: number = 0;
  private readonly first: string[][] = [];
  private readonly last: string[][] = [];
  private middle?: MiddleRows;

  constructor(
    private readonly fileName: string,
    private readonly choose: ColumnChoice,
  ) {}

  read(more: string, isLast: boolean): void {
    let text = this.unread + more;
    if (!this.dialect) ({ dialect: this.dialect, text } = dialectOf(text, this.fileName, isLast));
    const end = isLast ? text.length : text.lastIndexOf("\n") + 1;
    const { rows, badQuoteRow, used } = split(text.slice(0, end), this.dialect.delimiter, isLast);
    this.unread = text.slice(used);
    if (badQuoteRow !== undefined || this.unread.length > LONGEST_ROW)
      throw strayQuote(this.count + (badQuoteRow ?? rows.length) + 1, this.fileName);
    this.lastLine = lastLineOf(text.slice(0, used)) || this.lastLine;
    this.count += rows.length;
    for (const row of rows) {
      if (row.every((field) => cleaned(field) === "")) this.empty++;
      else {
        for (; this.empty > 0; this.empty--) this.add([""]);
        this.add(row);
      }
    }
  }

  private add(row: string[]): void {
    if (this.first.length < FIRST_ROWS) this.first.push(row);
    else if (this.last.push(row) === 2 * LAST_ROWS) {
      this.middle ??= new MiddleRows(this.first, this.dialect as Dialect, this.choose, this.lastLine);
      for (const leaving of this.last.splice(0, LAST_ROWS)) this.middle.add(leaving);
    }
  }

  sheet(): Sheet {
    return sheetOf([...this.first, ...this.last], this.dialect as Dialect, this.lastLine, this.middle).sheet;
  }
}

/** `start` is the file's first bytes, and `rest` the others. */
export async function readLongText(
  start: Uint8Array,
  rest: AsyncIterable<Uint8Array>,
  fileName: string,
  choose: ColumnChoice,
): Promise<Sheet> {
  const [decoder, rows] = [new FileDecoder(fileName), new Rows(fileName, choose)];
  let text = decoder.decode(start, false);
  for await (const chunk of rest) {
    text += decoder.decode(chunk, false);
    // The delimiter is found from the first piece, which must therefore have many lines, however long they are.
    if (decoder.lines < FIRST_ROWS) continue;
    rows.read(text, false);
    text = "";
  }
  rows.read(text + decoder.decode(new Uint8Array(0), true), true);
  return rows.sheet();
}
