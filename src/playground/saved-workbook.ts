import type { IWorkbookData } from "@univerjs/presets";

/** The stored format (docs/architecture.md). A new version needs a migration from each older one, here. */
const FORMAT = "sigmatilde-playground";
const VERSION = 1;

export function serialise(workbook: IWorkbookData): string {
  return JSON.stringify({ format: FORMAT, version: VERSION, workbook });
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The workbook in a stored record, or why it cannot be opened. */
export function deserialise(stored: unknown): IWorkbookData | string {
  const damaged = "The saved workbook is damaged.";
  let record: unknown;
  try {
    record = JSON.parse(String(stored));
  } catch {
    return damaged;
  }
  if (!isObject(record) || record.format !== FORMAT) return damaged;
  if (record.version !== VERSION)
    return Number(record.version) > VERSION ? "The saved workbook comes from a newer sigmatilde." : damaged;
  const { workbook } = record;
  if (!isObject(workbook) || !Array.isArray(workbook.sheetOrder) || workbook.sheetOrder.length === 0) return damaged;
  const { sheets, sheetOrder } = workbook;
  const isSheet = (sheet: unknown): boolean =>
    isObject(sheet) && typeof sheet.name === "string" && isObject(sheet.cellData ?? {});
  return isObject(sheets) && sheetOrder.every((id) => isSheet(sheets[String(id)]))
    ? (workbook as unknown as IWorkbookData)
    : damaged;
}
