// The lists in cells, which Univer counts as data validation.
import {
  DataValidationErrorStyle,
  DataValidationRenderMode,
  DataValidationType,
  type FUniver,
  type IDataValidationRule,
  type IRange,
} from "@univerjs/presets";
import { type FWorksheet, deserializeListOptions } from "@univerjs/preset-sheets-core";
import "@univerjs/preset-sheets-data-validation";
import { LONGEST_QUOTATION } from "../formula-syntax";
import type { ChoiceList } from "../plain-sheet";
import { areaOf, cellDataOf, valueOf } from "./cells";

/** Univer's list would show these as 1 and 0, so they get a box to tick. */
const YES_OR_NO = ["TRUE", "FALSE"];

/** Other entries are let through, since the functions take other spellings and explain their own refusals. */
export function offerList(api: FUniver, sheet: FWorksheet, { area, choices }: ChoiceList): void {
  const range = sheet.getRange(area.row, area.column, area.rows, area.columns);
  const value = valueOf(range.getCellData());
  const isYesOrNo = choices.length === 2 && YES_OR_NO.every((word) => choices.includes(word));
  // Univer fills the cells under a box with 0, so only one that already says yes or no gets a box.
  const getsBox =
    isYesOrNo && area.rows * area.columns === 1 && !range.getFormula() && /^(true|false|0|1)$/.test(String(value));
  const builder = api.newDataValidation();
  const rule = getsBox ? builder.requireCheckbox() : builder.requireValueInList(choices);
  range.setDataValidation(
    rule
      .setOptions({ errorStyle: DataValidationErrorStyle.WARNING, renderMode: DataValidationRenderMode.ARROW })
      .build(),
  );
  if (getsBox) range.setValue(cellDataOf(value));
}

/** Nothing unless the rule is a list that refuses nothing, and that a file can hold. */
function choicesOf({ type, errorStyle, formula1 = "" }: IDataValidationRule): string[] | undefined {
  if (errorStyle === DataValidationErrorStyle.STOP) return undefined;
  if (type === DataValidationType.CHECKBOX && !formula1) return YES_OR_NO;
  if (type !== DataValidationType.LIST || formula1.startsWith("=")) return undefined;
  const choices = deserializeListOptions(formula1);
  // A file has the list as one quotation, with commas between its entries.
  return !/[,"\p{Cc}]/u.test(choices.join("")) && choices.join().length <= LONGEST_QUOTATION ? choices : undefined;
}

/** The sheet's simple lists, and whether it has validation of any other kind. */
export function listsOf(sheet: FWorksheet): { lists: ChoiceList[]; hasOtherRules: boolean } {
  const rules = sheet.getDataValidations().map(({ rule }) => ({ ranges: rule.ranges, choices: choicesOf(rule) }));
  const lists = rules.flatMap(({ ranges, choices }) =>
    choices ? ranges.map((range: IRange) => ({ area: areaOf(sheet.getSheetName(), range), choices })) : [],
  );
  return { lists, hasOtherRules: rules.some(({ choices }) => !choices) };
}
