// What trials with repeated measures and cohorts both ask about their size and their visits.
import * as inputs from "../../../catalog/families/longitudinal/inputs";
import { brief, counted, figure, percentage } from "../../../catalog/answers/words";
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
  not,
  only,
} from "../kind";
import { expectedDifference, sought } from "./effects";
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

export const perTime = (unit: string | undefined): string => `outcome units per ${unit ?? "unit of time"}`;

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
