import { remembered } from "../../core/numerics/arrays";
import { mapEach } from "../../core/progress";
import type { Steps } from "../../core/steps";
import { quoted } from "../cells";
import { NO_ORDER, type Timeline, OR_VISITS, USE_VISITS } from "./readings";
import { formOf, wordingsOf } from "./wording";

/** Whether the letters of one word are those of another with some left out, as in wk and week, or are none. */
function shortens(short: string, long: string): boolean {
  let next = 0;
  for (const letter of long) if (letter === short[next]) next++;
  return next === short.length && (short === "" || short[0] === long[0]);
}

/** A label in the rarest wording. */
function oddOneOut(forms: string[]): number {
  const counts = new Map<string, number>();
  for (const form of forms) counts.set(form, (counts.get(form) ?? 0) + 1);
  const rarity = (i: number): number => counts.get(forms[i]) as number;
  return forms.reduce((odd, _, i) => (rarity(i) < rarity(odd) ? i : odd), 0);
}

/** Labels with no natural order. They can still be periods, unless two of them may be spellings of one. */
export function* unordered(texts: string[]): Steps<Timeline> {
  const wordings = yield* wordingsOf(texts);
  const forms = yield* mapEach(wordings, formOf);
  const firstWith = new Map<string, number>();
  const byNumbers = new Map<string, number[]>();
  const sameAs: number[] = [];
  for (const [i, { numbers }] of wordings.entries()) {
    if (i % 1024 === 1023) yield;
    const values = numbers.map(({ value, sign }) => (sign === "minus" ? -value : value)).join();
    const marks = texts[i].replace(/[\p{L}\d\s.,'()\-\u2212]/gu, "");
    sameAs.push(remembered(firstWith, `${forms[i]} ${values} ${marks}`, () => i));
    if (sameAs[i] < i || numbers.length === 0) continue;
    const stem = (j: number): string => wordings[j].words.flat().join("");
    const suffix = (j: number): boolean =>
      wordings[j].words[0].length > 0 && wordings[j].words.slice(1).flat().length > 0;
    const rivals = remembered(byNumbers, values, () => []);
    const twin = rivals.find(
      (j) => suffix(i) === suffix(j) && (shortens(stem(i), stem(j)) || shortens(stem(j), stem(i))),
    );
    if (twin !== undefined) {
      const cause = `may be another spelling of ${quoted(texts[twin])}`;
      return { problem: { at: i, cause, remedy: `Spell each one way. ${OR_VISITS}` } };
    }
    if (rivals.length < 50) rivals.push(i);
  }
  return { problem: { at: oddOneOut(forms), cause: NO_ORDER, remedy: USE_VISITS }, sameAs };
}
