// What trials with repeated measures and cohorts both ask.
import { round } from "../../catalog/common-inputs";
import * as inputs from "../../catalog/longitudinal/inputs";
import { sds } from "../../catalog/outcome-inputs";
import { brief, counted, figure, percentage } from "../../catalog/plans/words";
import type { Design } from "../design";
import {
  type Choice,
  type Field,
  type Item,
  type Option,
  type Question,
  type Reading,
  choice,
  field,
  fix,
  isPicked,
  not,
  only,
} from "../kind";
import { expectedDifference, sought, spreadChoice, spreadOf } from "./effects";
import { differenceMargin } from "./margins";
import { POWER, askingEffect, askingPower } from "./question";

export const VISIT_QUESTIONS: Question[] = [
  { name: "LONGN", label: "How many people do I need?", answer: "Participants" },
  askingPower("LONGPOWER"),
  askingEffect("LONGEFFECT"),
  { name: "LONGR", label: "How many visits do I need?", answer: "Visits after baseline" },
  { name: "LONGOPT", label: "How many visits and people for a budget?", answer: "Best design" },
];

const hasBudget = ({ question }: Design): boolean => question === "LONGOPT";
export const fixesVisits = (design: Design): boolean => !hasBudget(design) && design.question !== "LONGR";

function amount(input: Field["input"], own: Partial<Field>): Field {
  return field(input, { reads: "amount", echo: ({ number }) => figure(number(input)), ...own });
}

export const SIZE_AND_COSTS: Item[] = [
  field(inputs.n, {
    label: "People in all",
    help: "Everyone enrolled, in every group, before any dropout.",
    example: "200",
    reads: "amount",
  }),
  ...only(not(hasBudget), POWER),
  ...only(
    hasBudget,
    choice("goal", "What is fixed", [
      {
        value: "budget",
        label: "The budget: find the most power",
        items: [amount(inputs.budget, { help: "In the same currency as the costs.", example: "50,000" })],
      },
      { value: "power", label: "The power: find the least cost", items: [POWER] },
    ]),
    amount(inputs.costFirst, { unit: () => "per person", example: "200" }),
    amount(inputs.costLater, { unit: () => "per visit", example: "50" }),
  ),
];

const inTime = (unit: string | undefined): string => (unit ? `${unit}s` : "units of time");
const lasting = (time: number, unit: string | undefined): string => (unit ? counted(time, unit) : brief(time));

/** NaN while the number of visits is still to be found. */
function followUp({ number, list }: Reading): number {
  const times = list(inputs.times);
  if (times.length > 0) return times[times.length - 1] - times[0];
  return number(inputs.duration) || number(inputs.spacing) * number(inputs.visits);
}

const VISITS = field(inputs.visits, {
  help: "Not counting the first.",
  example: "4",
  echo: (reading) =>
    `${reading.number(inputs.visits) + 1} measurements of each person, over ${lasting(followUp(reading), reading.unit)}`,
});

const SCHEDULES = {
  times: {
    value: "times",
    label: "At times that I list",
    when: fixesVisits,
    items: [
      field(inputs.times, {
        help: "Baseline first, such as 0, 6, 12.",
        unit: inTime,
        example: "0, 6, 12",
        reads: "times",
        echo({ list, unit }) {
          const [first, ...later] = list(inputs.times);
          return `Baseline at ${unit ?? "time"} ${brief(first)}, then ${counted(later.length, "visit")}${first > 0 ? ". If there is an earlier baseline, list it too" : ""}`;
        },
      }),
    ],
  },
  spacing: {
    value: "spacing",
    label: "A fixed time apart",
    items: [
      field(inputs.spacing, { help: "More visits then make a longer study.", unit: inTime, example: "1" }),
      VISITS,
    ],
  },
  duration: {
    value: "duration",
    label: "Evenly over a fixed follow-up",
    items: [
      field(inputs.duration, {
        unit: inTime,
        example: "6",
        echo: ({ design }) =>
          design.kind === "cohort" && "Exposure is taken to hold from one visit to the next, however far apart",
      }),
      VISITS,
    ],
  },
} satisfies Record<string, Option>;

export function scheduleItems(...order: (keyof typeof SCHEDULES)[]): Item[] {
  return [
    choice(
      "schedule",
      "Timing of the visits",
      order.map((name) => SCHEDULES[name]),
    ),
    field(inputs.maxVisits, {
      label: "Most visits after baseline to consider",
      help: "As many as people would put up with.",
      usual: "12",
    }),
  ];
}

export const LOSS: Choice = choice("loss", "Loss to follow-up", [
  {
    value: "dropout",
    label: "At a steady rate",
    items: [
      field(inputs.dropout, {
        label: "Dropout by the last visit",
        help: "For reasons unrelated to the outcome. The visits that they did attend still count.",
        example: "10%",
        reads: "share",
        echo: ({ number }) => `${percentage(1 - number(inputs.dropout))} complete`,
      }),
    ],
  },
  {
    value: "retention",
    label: "Listed visit by visit",
    when: fixesVisits,
    items: [
      field(inputs.retention, {
        label: "Share still seen at each visit",
        help: "Baseline first, such as 100%; 90%; 80%.",
        fromSheet: true,
      }),
      field(inputs.retentionExposed, {
        label: "The same among the treated or exposed",
        help: "Only if it differs, and the groups are fixed.",
        optional: true,
        fromSheet: true,
      }),
    ],
  },
]);

const perTime = (unit: string | undefined): string => `outcome units per ${unit ?? "unit of time"}`;
export const SPREAD_AT_END = spreadOf(sds, inputs.variance);

/** `throughout` follows the gap that the slope builds up. */
export function slopeDifference(throughout: string): Item[] {
  const toDetect = field(inputs.effect, {
    key: "slope_difference",
    label: "Difference in slope to detect",
    help: "The smallest difference in the rate of change that would matter.",
    unit: perTime,
    example: "0.5",
    echo: (reading) =>
      `A gap of ${brief(reading.number(inputs.effect) * followUp(reading))} after ${lasting(followUp(reading), reading.unit)}${throughout}`,
  });
  return sought(toDetect, expectedDifference(inputs.effect), differenceMargin("margin_slope", { unit: perTime }));
}

function rho(help: string, own: Partial<Field> = {}): Field {
  return field(inputs.rho, { label: "Correlation between two visits", help, example: "0.6", ...own });
}

/** A correlation one unit of time apart is another number than one between any two visits. */
const FADING = rho("", {
  key: "rho_one_unit",
  label: "Correlation between close visits",
  help: "It is for visits one unit of time apart, whatever the schedule. The chart shows how it fades.",
  unit: (unit) => `one ${unit ?? "unit of time"} apart`,
  example: "0.8",
});

const SLOPES = choice("slopes", "What I know about the slopes", [
  {
    value: "variance",
    label: "Their variance",
    items: [
      field(inputs.slopeVariance, {
        help: "As a mixed model reports it.",
        unit: (unit) => `(${perTime(unit)})²`,
        example: "0.25",
        echo: ({ number }) => `An SD of slopes of ${brief(Math.sqrt(number(inputs.slopeVariance)))}`,
      }),
    ],
  },
  {
    value: "reliability",
    label: "Their reliability",
    items: [
      field(inputs.slopeReliability, {
        help: "The share of the variation in people's observed slopes that is real.",
        example: "0.3",
      }),
      field(inputs.reliabilityVisits, { label: "Visits after baseline in the study that gave it", help: "" }),
    ],
  },
]);

const PATTERN = choice("pattern", "How the correlation changes with time", [
  {
    value: "CS",
    label: "It stays the same (compound symmetry)",
    items: [fix(inputs.covariance, "CS"), rho("Of the same person. Often 0.4 to 0.8.")],
  },
  { value: "AR1", label: "It fades quickly (autoregressive)", items: [fix(inputs.covariance, "AR1"), FADING] },
  {
    value: "DEX",
    label: "It fades slowly (damped exponential)",
    items: [
      fix(inputs.covariance, "DEX"),
      FADING,
      field(inputs.theta, {
        label: "How fast it fades",
        help: "From 0 (not at all) to 1 (as autoregressive). 0.1 to 0.5 is common.",
        example: "0.3",
      }),
    ],
  },
  {
    value: "RS",
    label: "People have their own trends (random slopes)",
    items: [
      fix(inputs.covariance, "RS"),
      rho("The share of the variance at time 0 that lies between people. The SD is also that at time 0.", {
        label: "Correlation at time 0",
      }),
      SLOPES,
      field(inputs.slopeCorrelation, {
        label: "Correlation of level and slope",
        help: "Negative if people who start high tend to rise less.",
      }),
    ],
  },
  {
    value: "UN",
    label: "As in a matrix (unstructured)",
    when: fixesVisits,
    items: [
      spreadChoice(sds, inputs.variance, {
        key: "sd_by_visit",
        label: "SD at each visit",
        help: "One for all visits, or one for each.",
        fromSheet: true,
      }),
      field(inputs.rho, {
        key: "rho_matrix",
        label: "Correlation matrix",
        help: "A row and a column for each visit. Select it in the sheet.",
        fromSheet: true,
      }),
    ],
  },
]);
export const hasSlopes = isPicked(PATTERN, "RS");

export const SPREAD: Item[] = only(not(isPicked(PATTERN, "UN")), spreadChoice(sds, inputs.variance, { example: "10" }));
export const CORRELATION: Item[] = [PATTERN];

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
