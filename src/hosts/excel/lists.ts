// The lists in cells, which Excel counts as data validation. It has them from ExcelApi 1.8.
import type { Area } from "../area";
import { rangeOf } from "./ranges";
import { supports } from "./run";

export interface KeptValidation {
  cell: Area;
  properties: Excel.Interfaces.DataValidationUpdateData;
}

export function clearValidation(range: Excel.Range): void {
  if (supports("1.8")) range.dataValidation.clear();
}

/** Other entries are let through, since the functions take other spellings and explain their own refusals. */
export function offerList(range: Excel.Range, choices: string[]): void {
  if (!supports("1.8")) return;
  range.dataValidation.rule = { list: { inCellDropDown: true, source: choices.join(",") } };
  range.dataValidation.errorAlert = { showAlert: false, style: "Information", title: "", message: "" };
}

/** The rules of those `cells` of `range` that have one, whether the user's or the wizard's. */
export async function keepValidation(range: Excel.Range, cells: Area[]): Promise<KeptValidation[]> {
  if (!supports("1.8") || cells.length === 0) return [];
  const { context } = range;
  const whole = range.dataValidation.load("type");
  await context.sync();
  if (whole.type === "None") return [];
  const loaded = cells.map((cell) =>
    rangeOf(context, cell).dataValidation.load(["type", "rule", "errorAlert", "prompt", "ignoreBlanks"]),
  );
  await context.sync();
  return loaded.flatMap(({ type, rule, errorAlert, prompt, ignoreBlanks }, i) => {
    if (type === "None") return [];
    // A rule that is written may name only one kind of check.
    const own = Object.fromEntries(Object.entries(rule).filter(([, check]) => check && typeof check === "object"));
    return { cell: cells[i], properties: { rule: own, errorAlert, prompt, ignoreBlanks } };
  });
}
