// The effect, in each of the terms that people know it in.
import { brief, figure, percent, percentage } from "../../../catalog/answers/words";
import type { Input } from "../../../catalog/input";
import { oddsRatio, rateRatio, riskRatio, treatedRisk } from "../../../catalog/outcome/inputs";
import { type Measure, toLinkEffect } from "../../../core/outcomes/scales";
import {
  type Choice,
  type Field,
  type Item,
  type Option,
  type Reading,
  choice,
  field,
  fix,
  ifGiven,
  not,
  only,
} from "../kind";
import { differenceMargin, higherIsBetter, isNonInferiority, ratioMargin } from "./margins";
import { DIRECTION, findsEffect, hasMargin, inOutcomeUnits } from "./question";

/** Under a margin the effect is what is expected, and no longer what is to be detected, so it is another field. */
export function sought(toDetect: Field, expected: Partial<Field>, margins: Item[]): Item[] {
  return [
    ...only(not(hasMargin), toDetect),
    ...margins,
    ...only(hasMargin, { ...toDetect, key: `expected_${toDetect.key}`, example: undefined, ...expected }),
  ];
}

export function expectedDifference(effect: Input, amount: (size: number) => string = brief): Partial<Field> {
  return {
    label: "True difference expected",
    help: "Treated less control. 0 is usual; a small disadvantage is more cautious.",
    usual: "0",
    echo({ number, design }) {
      const value = number(effect);
      const verdict = isNonInferiority(design)
        ? `, which is ${value > 0 === higherIsBetter(design) ? "better" : "worse"}`
        : "";
      return value === 0
        ? "The two are truly the same"
        : `The treatment is ${amount(Math.abs(value))} ${value > 0 ? "higher" : "lower"}${verdict}`;
    },
  };
}

/** `spread` gives the SD that the difference is measured against. */
export function meanDifference(effect: Input, example: string, spread: (reading: Reading) => number): Item[] {
  const toDetect = field(effect, {
    label: "Difference to detect",
    help: "The smallest difference in means that would matter.",
    unit: inOutcomeUnits,
    example,
    echo: (reading) => `${figure(Math.abs(reading.number(effect)) / spread(reading), 2)} standard deviations`,
  });
  return sought(toDetect, expectedDifference(effect), differenceMargin("margin", { unit: inOutcomeUnits }));
}

/** The SD, or its square where a block or an example has that. `own` is for the SD. */
export function spreadChoice(sd: Input, variance: Input, own: Partial<Field>): Choice {
  const squared = field(variance, {
    key: own.key ? `${own.key}_squared` : variance.name,
    label: "Variance of the outcome",
    help: "The square of the SD of one measurement.",
    echo: ({ number }) => `An SD of ${brief(Math.sqrt(number(variance)))}`,
  });
  const plain = field(sd, {
    label: "SD of the outcome",
    help: "The standard deviation of one measurement, among people in the same arm.",
    unit: inOutcomeUnits,
    ...own,
  });
  return choice(own.key ?? "spread", "The outcome's spread is given as", [
    { value: "sd", label: "A standard deviation", items: [plain] },
    { value: "variance", label: "A variance", items: [squared], when: ifGiven(squared) },
  ]);
}

export function spreadOf(sd: Input, variance: Input): (reading: Reading) => number {
  return ({ list }) => list(sd).at(-1) ?? Math.sqrt(list(variance).at(-1) ?? NaN);
}

/** The inputs of a family whose outcome may be a risk or a rate. */
export interface EventInputs {
  effect: Input;
  risk: Input;
  rate: Input;
  link: Input<string>;
}

function treatedLevel({ number }: Reading, control: Input, measure: Input): number {
  return number(control) + toLinkEffect(measure.name as Measure, number(measure), [number(control)], "identity");
}

function ratioOption(measure: Input, control: Input, scale: Item, example: string): Option {
  const [noun, level] = [measure.label.toLowerCase(), measure === rateRatio ? brief : percent];
  const toDetect = field(measure, {
    label: `${measure.label} to detect`,
    help: "Treated over control: below 1 for a fall, and above 1 for a rise.",
    example,
    echo: (reading) => `${level(reading.number(control))} → ${level(treatedLevel(reading, control, measure))}`,
  });
  const expected = { label: `True ${noun} expected`, help: "1 is usual: no true difference.", usual: "1" };
  return {
    value: measure.name,
    label: `${/^[aeiou]/.test(noun) ? "An" : "A"} ${noun}`,
    items: [scale, ...sought(toDetect, expected, ratioMargin(noun))],
  };
}

const points = (share: number): string => `${brief(100 * share)} percentage points`;

/** `first` is the measure that the family is usually analysed by. */
export function riskItems({ effect, risk, link }: EventInputs, first: "p_treated" | "odds_ratio"): Item[] {
  const margins = differenceMargin("margin_risk", { reads: "points", unit: () => "percentage points" }, points);
  const change = (control: number, treated: number): string =>
    `${percentage(control)} → ${percentage(treated)}: ${points(Math.abs(treated - control))} ${treated < control ? "lower" : "higher"}, a risk ratio of ${figure(treated / control, 2)}`;
  const secondRisk = field(treatedRisk, {
    help: "The risk that the treatment should bring about.",
    example: "20%",
    reads: "share",
    echo: ({ number }) => change(number(risk), number(treatedRisk)),
  });
  const difference = field(effect, {
    key: "risk_difference",
    label: "Difference in risk to detect",
    help: "Treated less control, such as -5.",
    unit: () => "percentage points",
    reads: "points",
    echo: ({ number }) => change(number(risk), number(risk) + number(effect)),
  });
  const options: Option[] = [
    {
      value: "p_treated",
      label: "A second risk (analysed as a difference)",
      items: [
        fix(link, "identity", findsEffect),
        ...sought(
          secondRisk,
          { label: "Risk expected under treatment", help: "Usually the same as under control." },
          margins,
        ),
      ],
    },
    ratioOption(oddsRatio, risk, fix(link, "logit", findsEffect), "0.6"),
    ratioOption(riskRatio, risk, fix(link, "log", findsEffect), "0.7"),
    {
      value: "difference",
      label: "A difference in risk",
      items: [fix(link, "identity"), ...sought(difference, expectedDifference(effect, points), margins)],
      when: not(findsEffect),
    },
  ];
  return [
    field(risk, {
      help: "The share who have the event without the treatment, such as 30%.",
      example: "35%",
      reads: "share",
      echo: ({ number }) => percentage(number(risk)),
    }),
    choice(
      "measure",
      "The effect is given as",
      options.toSorted((a, b) => Number(b.value === first) - Number(a.value === first)),
    ),
    DIRECTION,
  ];
}

export function rateItems({ rate, link }: EventInputs, per: string, dispersion: Input): Item[] {
  return [
    field(rate, { help: `The mean count ${per}, without the treatment.`, unit: () => `events ${per}`, example: "0.8" }),
    ...(ratioOption(rateRatio, rate, fix(link, "log", findsEffect), "0.75").items as Item[]),
    DIRECTION,
    field(dispersion, {
      key: "dispersion",
      label: "Overdispersion",
      help: "The count's variance over its mean: 1 for a Poisson count, and often 1.5 to 3.",
    }),
  ];
}
