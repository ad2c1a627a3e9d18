// A cell's look, to and from hucre's styles.
import type { BorderLineStyle, CellStyle, Color } from "hucre";
import { resolveThemeColor } from "hucre/xlsx";
import { type CellLook, SIDES } from "../../hosts/plain-sheet";

export const DEFAULT_FONT = { name: "Calibri", size: 11 };
/** Widths are stored in digits of the default font, and heights in points. */
export const [PIXELS_PER_DIGIT, POINTS_PER_PIXEL] = [7, 0.75];

const toColor = (colour: string | undefined): Color | undefined => (colour ? { rgb: colour.slice(1) } : undefined);

export function toStyle(look: CellLook): CellStyle {
  const { font = DEFAULT_FONT.name, size = DEFAULT_FONT.size, bold, italic, underline, strike, fill, borders } = look;
  return {
    font: { name: font, size, bold, italic, underline, strikethrough: strike, color: toColor(look.colour) },
    fill: fill ? { type: "pattern", pattern: "solid", fgColor: toColor(fill) } : undefined,
    alignment: { horizontal: look.align, vertical: look.vertical, wrapText: look.wrap },
    numFmt: look.numberFormat,
    border:
      borders &&
      Object.fromEntries(
        borders.map(({ side, line, colour }) => [side, { style: line as BorderLineStyle, color: toColor(colour) }]),
      ),
  };
}

export function colourOf({ rgb, theme, tint }: Color = {}, themeColours: string[] = []): string | undefined {
  // A theme lists dark before light, but styles count light first.
  const slot = theme !== undefined && theme < 4 ? theme ^ 1 : theme;
  const hex = rgb ?? (slot !== undefined && themeColours[slot] ? resolveThemeColor(themeColours, slot, tint) : "");
  return /^([0-9a-f]{2}){3,4}$/i.test(hex) ? `#${hex.slice(-6).toUpperCase()}` : undefined;
}

/** Nothing for the default look. */
export function toLook({ font, fill, alignment, numFmt, border }: CellStyle, theme?: string[]): CellLook | undefined {
  const colour = colourOf(font?.color, theme);
  const borders = SIDES.flatMap((side) =>
    border?.[side] ? { side, line: border[side].style, colour: colourOf(border[side].color, theme) } : [],
  );
  const look: CellLook = {
    font: font?.name === DEFAULT_FONT.name ? undefined : font?.name,
    size: font?.size === DEFAULT_FONT.size ? undefined : font?.size,
    bold: font?.bold,
    italic: font?.italic,
    underline: !!font?.underline,
    strike: font?.strikethrough,
    colour: colour === "#000000" ? undefined : colour,
    fill: fill?.type === "pattern" && fill.pattern === "solid" ? colourOf(fill.fgColor, theme) : undefined,
    align: (["left", "center", "right"] as const).find((side) => side === alignment?.horizontal),
    vertical: (["top", "center"] as const).find((side) => side === alignment?.vertical),
    wrap: alignment?.wrapText,
    numberFormat: /^general$/i.test(numFmt ?? "") ? undefined : numFmt,
    borders: borders.length > 0 ? borders : undefined,
  };
  const given = Object.entries(look).filter(([, value]) => value);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}
