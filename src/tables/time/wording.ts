import { mapEach } from "../../core/progress";
import type { Steps } from "../../core/steps";

/** A label as its numbers and the words around them. */
export interface Wording {
  numbers: LabelNumber[];
  /** The words before the first number, after it, after the second, and so on. */
  words: string[][];
}

export interface LabelNumber {
  value: number;
  digits: string;
  /** A hyphen that touches the word before it may be a sign, or may only join the two. */
  sign: "none" | "minus" | "hyphen";
}

const ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"];
const SPELT = [
  "one two three four five six seven eight nine ten eleven twelve",
  "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth",
].map((names) => names.split(" "));

/** A decimal point counts after a digit, or where no letter comes before it: R names a column bdi.2m. */
const NUMBER = /(\d+\/\d+(?= ?\p{L})|\d+(?:[.,]\d+)?|(?<![\p{L}\d])[.,]\d+)/u;

/** Turns "Period II" and "first visit" into digits. A lone V or X is a letter unless other labels are numerals. */
export function withDigits(texts: string[]): Steps<string[]> {
  const hasNumerals = texts.some((text) => /\b(ii|iii|iv)\b/.test(text));
  const lists = hasNumerals ? [ROMAN, ...SPELT] : SPELT;
  return mapEach(texts, (text) =>
    /\d/.test(text)
      ? text.replace(/(?<=\d)(st|nd|rd|th)\b/g, "")
      : text.replace(/\p{L}+/gu, (word) => String(Math.max(...lists.map((list) => list.indexOf(word))) + 1 || word)),
  );
}

function signBefore(gap: string, isFirst: boolean): LabelNumber["sign"] {
  if (/(\u2212|minus) ?$/.test(gap) || /[ (]-$/.test(gap) || (isFirst && gap === "-")) return "minus";
  return /\p{L} ?- ?$/u.test(gap) ? "hyphen" : "none";
}

export function* wordingsOf(texts: string[]): Steps<Wording[]> {
  return yield* mapEach(yield* withDigits(texts), wordingOf);
}

/** The words alone, with # for each number. */
export function formOf({ words }: Wording): string {
  return words.map((own) => own.join("")).join("#");
}

function wordingOf(text: string): Wording {
  const pieces = text.replaceAll("\u2044", "/").split(NUMBER);
  const wording: Wording = { numbers: [], words: [] };
  pieces.forEach((piece, i) => {
    if (i % 2 === 0) {
      // Day and days are one word.
      const words = (piece.match(/\p{L}+/gu) ?? []).filter((word) => word !== "minus" && word !== "plus");
      return wording.words.push(words.map((word) => word.replace(/(?<=\p{L}{2})s$/u, "")));
    }
    const [above, below = 1] = piece.replace(",", ".").split("/").map(Number);
    return wording.numbers.push({ value: above / below, digits: piece, sign: signBefore(pieces[i - 1], i === 1) });
  });
  return wording;
}
