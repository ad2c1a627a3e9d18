// A cell's look, to and from Univer's styles.
import { ColorKit, type IColorStyle, type IStyleData, type Nullable, WrapStrategy } from "@univerjs/presets";
import { type CellLook, SIDES } from "../plain-sheet";

// Each list is in the order of Univer's enumeration, which starts at 1.
const ALIGNMENTS = ["left", "center", "right"] as const;
const VERTICALS = ["top", "center", "bottom"] as const;
const LINES = (
  "thin hair dotted dashed dashDot dashDotDot double " +
  "medium mediumDashed mediumDashDot mediumDashDotDot slantDashDot thick"
).split(" ");
const SIDE_KEYS = { top: "t", right: "r", bottom: "b", left: "l" } as const;

/** Pasted cells bring colours in any notation of CSS. */
export function hexColour(css: Nullable<string>): string | undefined {
  const colour = css ? new ColorKit(css) : undefined;
  return colour?.isValid && colour.getAlpha() > 0 ? colour.toHexString().slice(0, 7).toUpperCase() : undefined;
}

/** Nothing for the default look. */
export function lookOf({ ff, fs, bl, it, ul, st, cl, bg, ht, vt, tb, n, bd }: IStyleData): CellLook | undefined {
  const borders = SIDES.flatMap((side) => {
    const border = bd?.[SIDE_KEYS[side]];
    return border?.s ? { side, line: LINES[border.s - 1], colour: hexColour(border.cl?.rgb) } : [];
  });
  const look: CellLook = {
    font: ff
      ?.split(",")[0]
      .replace(/["'\p{Cc}]/gu, "")
      .slice(0, 31),
    size: fs,
    bold: !!bl,
    italic: !!it,
    underline: !!ul?.s,
    strike: !!st?.s,
    colour: hexColour(cl?.rgb),
    fill: hexColour(bg?.rgb),
    align: ht ? ALIGNMENTS[ht - 1] : undefined,
    vertical: vt ? VERTICALS[vt - 1] : undefined,
    wrap: tb === WrapStrategy.WRAP,
    numberFormat: n?.pattern === "General" ? undefined : n?.pattern,
    borders: borders.length > 0 ? borders : undefined,
  };
  const given = Object.entries(look).filter(([, value]) => value);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}

export function styleOf(look: CellLook): IStyleData {
  const colour = (rgb: string | undefined): IColorStyle | undefined => (rgb ? { rgb } : undefined);
  const borders = look.borders?.map(({ side, line, colour: rgb = "#000000" }) => [
    SIDE_KEYS[side],
    { s: LINES.indexOf(line) + 1, cl: { rgb } },
  ]);
  const style = {
    ff: look.font,
    fs: look.size,
    bl: look.bold && 1,
    it: look.italic && 1,
    ul: look.underline && { s: 1 },
    st: look.strike && { s: 1 },
    cl: colour(look.colour),
    bg: colour(look.fill),
    ht: look.align && ALIGNMENTS.indexOf(look.align) + 1,
    vt: look.vertical && VERTICALS.indexOf(look.vertical) + 1,
    tb: look.wrap && WrapStrategy.WRAP,
    n: look.numberFormat && { pattern: look.numberFormat },
    bd: borders && (Object.fromEntries(borders) as IStyleData["bd"]),
  };
  return Object.fromEntries(Object.entries(style).filter(([, value]) => value));
}
