import { InputError } from "../core/errors";
import { joinedBytes } from "./decode";
import { readDelimited } from "./delimited";
import { type ColumnChoice, readLongText } from "./long-text";
import type { Sheet } from "./sheet";

/** Formats that are not read, known by their first bytes or their names, and the way out of each. */
const FOREIGN: [start: RegExp, ending: RegExp, what: string, remedy: string][] = [
  [/^\$FL[23]/, /\.(z?sav|por)$/i, "an SPSS file", "In SPSS, choose File > Export > CSV Data"],
  [/^<stata_dta>/, /\.dta$/i, "a Stata file", 'In Stata, export it as CSV: export delimited using "data.csv"'],
  [
    /^HEADER RECORD\*|^.{32}.{0,60}SAS FILE/s,
    /\.(sas7bdat|xpt)$/i,
    "a SAS file",
    'In SAS, export it as CSV: proc export data=mydata outfile="data.csv" dbms=csv; run',
  ],
  [/^RD[XA][23]\n/, /\.(rds|rda|rdata)$/i, "an R file", 'In R, export it as CSV: write.csv(mydata, "data.csv")'],
  [
    /^PK.{28}mimetypeapplication\/vnd\.oasis/s,
    /\.(ods|numbers|xlsb)$/i,
    "a workbook in another format",
    "Save it as .xlsx or CSV",
  ],
  [/^ÐÏ.à/s, /^$/, "an old or a password-protected workbook", "In Excel, save it as .xlsx with no password, or as CSV"],
];

/** A file of up to this many bytes is read whole. */
const SHORT = 400_000;

/** Refuses a format that is not read. */
function isWorkbook(bytes: Uint8Array, fileName: string): boolean {
  const start = String.fromCharCode(...bytes.subarray(0, 120));
  const foreign = FOREIGN.find(([signature, ending]) => signature.test(start) || ending.test(fileName));
  if (foreign) throw new InputError(`${fileName} is ${foreign[2]}, which cannot be read here. ${foreign[3]}.`);
  return start.startsWith("PK\u0003\u0004");
}

/** The sheets of a workbook, or the one table of a text file. The code for workbooks is loaded when first needed. */
export async function readFile(bytes: Uint8Array, fileName: string): Promise<Sheet[]> {
  if (!isWorkbook(bytes, fileName)) return [readDelimited(bytes, fileName)];
  const { readWorkbook } = await import(/* webpackChunkName: "xlsx" */ "./workbook-file");
  return readWorkbook(bytes, fileName);
}

/** The same from a stream. With `choose`, the sheet of a long text file has a `middle`, which holds only those columns. */
export async function readStream(
  chunks: AsyncIterableIterator<Uint8Array>,
  fileName: string,
  choose?: ColumnChoice,
): Promise<Sheet[]> {
  const held: Uint8Array[] = [];
  let [length, mayStream] = [0, !!choose];
  for await (const chunk of chunks) {
    held.push(chunk);
    if (!choose || !mayStream || (length += chunk.length) <= SHORT) continue;
    const start = joinedBytes(held);
    if (!isWorkbook(start, fileName)) return [await readLongText(start, chunks, fileName, choose)];
    mayStream = false;
  }
  return readFile(joinedBytes(held), fileName);
}
