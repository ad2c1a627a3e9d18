// Univer's own colour scale cannot see spilt values, but its formula rules can, so a scale is made of bands.
import { ColorKit } from "@univerjs/presets";
import type { IConditionFormattingRule } from "@univerjs/preset-sheets-conditional-formatting";
import "@univerjs/preset-sheets-conditional-formatting";
import type { FWorksheet } from "@univerjs/preset-sheets-core";
import { columnLetters, reference } from "../area";
import type { ColourScale } from "../plain-sheet";
import { areaOf, rangeOf } from "./cells";
import { hexColour } from "./looks";
import { COLOUR_SCALE } from "../workbook";

const BANDS = 8;
const BAND = new RegExp(String.raw`^=ROUND\(${BANDS}\*\(.*AGGREGATE\(4,6,.*\)=(\d)$`);

export function shade(sheet: FWorksheet, { area, low, high }: ColourScale): void {
  const [all, first] = [reference(area, area.sheet), `${columnLetters(area.column)}${area.row + 1}`];
  for (let band = low === COLOUR_SCALE.low ? 1 : 0; band <= BANDS; band++) {
    const rule = sheet
      .newConditionalFormattingRule()
      .whenFormulaSatisfied(
        `=ROUND(${BANDS}*(${first}-AGGREGATE(5,6,${all}))/(AGGREGATE(4,6,${all})-AGGREGATE(5,6,${all})),0)=${band}`,
      )
      .setBackground(ColorKit.mix(low, high, band / BANDS).toHexString());
    sheet.addConditionalFormattingRule(rule.setRanges([rangeOf(area)]).build());
  }
}

function bandOf({ rule }: IConditionFormattingRule): { band: number; colour?: string } | undefined {
  const band = "value" in rule ? BAND.exec(String(rule.value))?.[1] : undefined;
  return band && "style" in rule ? { band: Number(band), colour: hexColour(rule.style.bg?.rgb) } : undefined;
}

/** The sheet's scales of two colours, in bands or Univer's own, and whether it has rules of any other kind. */
export function colourScalesOf(sheet: FWorksheet): { scales: ColourScale[]; hasOtherRules: boolean } {
  const scales = new Map<string, ColourScale>();
  let hasOtherRules = false;
  for (const entry of sheet.getConditionalFormattingRules()) {
    const { band, colour } = bandOf(entry) ?? {};
    const stops = "config" in entry.rule && Array.isArray(entry.rule.config) ? entry.rule.config : [];
    const isOwnScale = stops.map(({ value }) => value.type).join() === "min,max";
    if (band === undefined && !isOwnScale) {
      hasOtherRules = true;
      continue;
    }
    const [low, high] = isOwnScale
      ? stops.map((stop) => ("color" in stop ? hexColour(stop.color) : undefined))
      : [0, BANDS].map((end) => (band === end ? colour : undefined));
    for (const range of entry.ranges) {
      const area = areaOf(sheet.getSheetName(), range);
      const known = scales.get(reference(area)) ?? COLOUR_SCALE;
      scales.set(reference(area), { area, low: low ?? known.low, high: high ?? known.high });
    }
  }
  return { scales: [...scales.values()], hasOtherRules };
}
