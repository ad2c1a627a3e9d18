// How a repeatedly measured outcome varies, and how its visits are correlated.
import { brief } from "../../../catalog/answers/words";
import * as inputs from "../../../catalog/families/longitudinal/inputs";
import { sds } from "../../../catalog/outcome/inputs";
import { type Field, type Item, choice, field, fix, isPicked, not, only } from "../kind";
import { spreadChoice, spreadOf } from "./effects";
import { fixesVisits, perTime } from "./visits";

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

export const SPREAD_AT_END = spreadOf(sds, inputs.variance);
