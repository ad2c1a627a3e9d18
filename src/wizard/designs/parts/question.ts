// What every kind asks about its test.
import { alpha, bothTails, direction, power, round, sides } from "../../../catalog/common-inputs";
import type { Input } from "../../../catalog/input";
import { brief, percentage } from "../../../catalog/answers/words";
import { outcomeName, timeUnit } from "../../../catalog/by-name/family";
import { adjust, arms, hypothesis } from "../../../catalog/test-inputs";
import { significant } from "../../../core/words";
import type { Design } from "../design";
import { type Field, type Item, type Question, choice, field, fix, isPicked, not } from "../kind";

export function askingPower(name: string): Question {
  return { name, label: "What power will I have?", answer: "Power" };
}

export function askingEffect(name: string): Question {
  return { name, label: "What effect can I detect?", answer: "Detectable effect, on the scale of the analysis" };
}

export const findsEffect = ({ question }: Design): boolean => question.endsWith("EFFECT");

export const POWER = field(power, {
  label: "Power wanted",
  help: "The chance of success if the assumptions hold. Funders expect 80% or 90%.",
  usual: "80%",
  reads: "share",
  echo: ({ number }) => percentage(number(power)),
});

export const AIM = choice("aim", "What the study must show", [
  { value: "superiority", label: "A difference (superiority)" },
  {
    value: "non-inferiority",
    label: "No worse than a margin (non-inferiority)",
    items: [fix(hypothesis, "non-inferiority")],
  },
  { value: "equivalence", label: "Within margins (equivalence)", items: [fix(hypothesis, "equivalence")] },
]);
export const hasMargin = not(isPicked(AIM, "superiority"));

export const DIRECTION = field(direction, {
  label: "Direction to look in",
  help: "A risk or a rate is not equally easy to raise and to lower.",
  when: not(isPicked(AIM, "non-inferiority")),
});

const hasSeveralArms = ({ values }: Design): boolean => Number(values[arms.name]) > 2;

export const ARMS: Item[] = [
  field(arms, {
    label: "Arms, control included",
    help: "Each other arm is compared with the control, and power is that of one comparison.",
    usual: "2",
  }),
  field(adjust, {
    label: "Allowance for several comparisons",
    help: "Dunnett's is exact. Bonferroni's asks for a few more.",
    when: hasSeveralArms,
  }),
];

export function treatedShare(input: Input, label: string): Field {
  return field(input, {
    key: "allocation",
    label,
    help: "Within one comparison with control: 50% for equal groups, 66.67% for 2:1.",
    usual: "50%",
    reads: "share",
    echo({ number }) {
      const odds = significant(number(input) / (1 - number(input)), 3);
      return odds >= 1 ? `${brief(odds)}:1` : `1:${brief(significant(1 / odds, 2))}`;
    },
  });
}

export const LEVEL: Item[] = [
  field(alpha, {
    usual: "5%",
    reads: "share",
    echo: ({ number, design }) =>
      hasMargin(design)
        ? `Each one-sided test is at ${percentage(number(alpha) / number(sides))}: a ${percentage(1 - (2 * number(alpha)) / number(sides))} confidence interval`
        : percentage(number(alpha)),
  }),
  field(sides, {
    help: "Two, unless only one direction could matter. With a margin, two gives a 95% interval and one a 90% interval.",
  }),
  field(bothTails, {
    label: "Count rejections in the wrong direction",
    help: "Some R packages do. It matters only at low power.",
    when: not(hasMargin),
  }),
];

export function referenceField(input: Input, usual: string): Field {
  return field(input, {
    label: "Test statistic",
    help: "The t allows for estimating the variance. The normal is too hopeful in a small study.",
    usual,
    options: [
      { value: "t", label: "t, on the design's own degrees of freedom" },
      { value: "normal", label: "Normal (z)" },
    ],
  });
}

export const OUTCOME_NAME = field(outcomeName, {
  label: "Name of the outcome",
  help: "For the paragraph, such as “the depression score”.",
  optional: true,
  reads: "text",
});

export function unitField(label: string, usual?: string): Field {
  return field(timeUnit, {
    label,
    help: "",
    usual,
    optional: true,
    reads: "text",
    options: [
      ...["hour", "day", "week", "month", "quarter", "year"].map((value) => ({ value, label: `${value}s` })),
      { value: "", label: "Not stated" },
    ],
  });
}

export function inOutcomeUnits(): string {
  return "outcome units";
}

export function roundingField(usual?: string): Field {
  return field(round, {
    help: "",
    usual,
    options: [
      { value: "groups", label: "Each group up to a whole number" },
      { value: "up", label: "Only the total" },
      { value: "none", label: "Not at all" },
    ],
  });
}
