import { significant } from "../../core/words";
import type { LabelNumber, Wording } from "./wording";

const HOUR = 1 / 24;
const MONTH = 365.25 / 12;

/** In days. The names are in the singular, as `wordingOf` leaves them. */
const UNITS = new Map(
  (
    [
      [HOUR / 3600, "sec second"],
      [HOUR / 60, "min minute"],
      [HOUR, "h hr hour std stunde stunden heure hora"],
      [1, "d dy day tag tage jour dia día dag"],
      [7, "w wk week woche wochen semaine semana"],
      [MONTH, "m mo mon mth mnth month monat monate moi mes me mese"],
      [3 * MONTH, "q quarter"],
      [365.25, "y yr year jahr jahre an año ano"],
    ] as const
  ).flatMap(([days, names]) => names.split(" ").map((name) => [name, days])),
);

/** Words that say nothing of when. */
const FILLERS = new Set(
  "visit follow up followup fu at after post later of assessment timepoint time point".split(" "),
);
const BEFORE = new Set(["before", "pre", "prior", "earlier"]);
const BASELINE = new Set(["baseline", "base", "bl", "bsl", "pre"]);

interface Elapsed {
  /** Each number that has a unit. */
  amounts: { number: LabelNumber; unit: string; before: boolean }[];
  /** Everything else, which must be the same in every label, or at least in step with the time. */
  words: string;
  otherNumbers: string;
  isBaseline: boolean;
}

function elapsedOf({ numbers, words: given }: Wording): Elapsed {
  const words = given.map((own) => [...own]);
  const isUnit = (word: string | undefined): boolean => word !== undefined && UNITS.has(word);
  // A label puts all of its units first, as in "Year 1 Month 6", or all of them last.
  const unitsFirst = !isUnit(words[numbers.length][0]);
  const amounts: Elapsed["amounts"] = [];
  const others: string[] = [];
  numbers.forEach((number, i) => {
    const beside = unitsFirst ? words[i].at(-1) : words[i + 1][0];
    if (!isUnit(beside)) return void others.push(number.digits);
    if (unitsFirst) words[i].pop();
    else words[i + 1].shift();
    const before = !unitsFirst && words[i + 1].some((word) => BEFORE.has(word));
    if (before) words[i + 1] = words[i + 1].filter((word) => !BEFORE.has(word));
    amounts.push({ number, unit: beside as string, before });
  });
  const rest = words.flat().filter((word) => !FILLERS.has(word));
  return {
    amounts,
    words: rest.filter((word) => (word === "pre" ? amounts.length > 0 : !BASELINE.has(word))).join(" "),
    otherNumbers: others.join(),
    isBaseline: amounts.length === 0 && rest.some((word) => BASELINE.has(word)),
  };
}

/** Whether the hyphens in a column are minus signs. In Week-1, Week-2 and Week-4 they cannot be. */
export function hyphensAreSigns(numbers: LabelNumber[]): boolean {
  return numbers.some(({ sign }) => sign === "none");
}

/** Labels such as "3 months", "D-14" and "Visit 3 (Week 6)", in the smallest of their units; nothing if they are not. */
export function elapsedTimes(wordings: Wording[]): number[] | undefined {
  const labels = wordings.map(elapsedOf);
  const timed = labels.filter(({ isBaseline }) => !isBaseline);
  if (timed.length === 0 || timed.some(({ amounts }) => amounts.length === 0)) return undefined;
  if (labels.some(({ words, isBaseline }) => words !== timed[0].words && !(isBaseline && words === "")))
    return undefined;
  const amounts = timed.flatMap((label) => label.amounts);
  const hasHours = amounts.some(({ unit }) => (UNITS.get(unit) as number) < 1);
  const hasDays = amounts.some(({ unit }) => unit !== "m" && (UNITS.get(unit) as number) >= 1);
  if (hasHours && hasDays && amounts.some(({ unit }) => unit === "m")) return undefined;
  const daysIn = (unit: string): number => (unit === "m" && hasHours ? HOUR / 60 : (UNITS.get(unit) as number));
  const smallest = amounts.reduce((least, { unit }) => Math.min(least, daysIn(unit)), Infinity);
  const signs = hyphensAreSigns(amounts.map(({ number }) => number));

  const times = labels.map((label) => {
    const total = label.amounts.reduce((sum, { number: { value, sign }, unit, before }) => {
      const isNegative = before || sign === "minus" || (sign === "hyphen" && signs);
      return sum + ((isNegative ? -value : value) * daysIn(unit)) / smallest;
    }, 0);
    return significant(total, 14) + 0;
  });
  // "Cycle 2 Day 1" is not the time of "Cycle 1 Day 1", and a baseline beside day 0 may be another visit.
  const meaning = new Map<number, string>();
  const isSameVisit = labels.every(({ otherNumbers, isBaseline }, i) => {
    const own = isBaseline ? "baseline" : otherNumbers;
    return (meaning.get(times[i]) ?? own) === own && meaning.set(times[i], own);
  });
  const counts = timed.map(({ otherNumbers }) => otherNumbers);
  const counted = [...labels.keys()].filter((i) => !labels[i].isBaseline).sort((a, b) => times[a] - times[b]);
  const isInStep =
    new Set(counts).size === 1 ||
    counted.every(
      (i, j) =>
        j === 0 ||
        times[i] === times[counted[j - 1]] ||
        Number(labels[i].otherNumbers.split(",").at(-1)) >
          Number(labels[counted[j - 1]].otherNumbers.split(",").at(-1)),
    );
  return isSameVisit && isInStep ? times : undefined;
}
