// People know how large a margin is and which direction is better. The worksheet takes one signed number.
import { brief } from "../../../catalog/answers/words";
import { margin, marginRatio } from "../../../catalog/test-inputs";
import { InputError } from "../../../core/errors";
import type { Design } from "../design";
import { type Field, type Item, choice, field, isPicked, only } from "../kind";
import { AIM } from "./question";

const BETTER = choice(
  "better",
  "Which is better",
  [
    { value: "lower", label: "Lower values, or fewer events" },
    { value: "higher", label: "Higher values, or more events" },
  ],
  { mustChoose: true },
);
export const higherIsBetter = isPicked(BETTER, "higher");
export const isNonInferiority = isPicked(AIM, "non-inferiority");
const isEquivalence = isPicked(AIM, "equivalence");

const worse = (design: Design): string => (higherIsBetter(design) ? "lower" : "higher");

/** `key` keeps apart margins on different scales, and `amount` puts one in words. */
export function differenceMargin(key: string, own: Partial<Field>, amount: (size: number) => string = brief): Item[] {
  return [
    ...only(
      isNonInferiority,
      BETTER,
      field(margin, {
        key,
        help: "The most by which the treatment may be worse than control, and still be acceptable.",
        passes: (value, design) =>
          typeof value === "number" ? Math.abs(value) * (higherIsBetter(design) ? -1 : 1) : value,
        shows: (given) => (typeof given === "number" ? Math.abs(given) : given),
        echo: ({ number, design }) =>
          `The treatment may be up to ${amount(Math.abs(number(margin)))} ${worse(design)} than control`,
        ...own,
      }),
    ),
    field(margin, {
      key: `${key}_either_way`,
      help: "The largest difference either way that does not matter; or two limits, such as -2; 3.",
      when: isEquivalence,
      echo({ list }) {
        const [first, second = -first] = list(margin);
        return `The difference must lie from ${amount(Math.min(first, second))} to ${amount(Math.max(first, second))}`;
      },
      ...own,
    }),
  ];
}

/** `limits` are those of equivalence, where the field has usual ones. */
export function ratioMargin(ratio: string, limits?: string): Item[] {
  const key = `margin_${ratio.replaceAll(" ", "_")}`;
  return [
    ...only(
      isNonInferiority,
      BETTER,
      field(marginRatio, {
        key,
        label: `Margin, as the worst acceptable ${ratio}`,
        help: "Treated over control: above 1 where lower is better, such as 1.3, and below 1 where higher is.",
        passes(value, design) {
          if (
            typeof value === "number" &&
            value > 0 &&
            design.values[BETTER.key] &&
            value > 1 === higherIsBetter(design)
          )
            throw new InputError(
              `Where ${higherIsBetter(design) ? "higher" : "lower"} is better, the worst acceptable ratio is ${value > 1 ? "below" : "above"} 1. Did you mean ${brief(1 / value)}?`,
            );
          return value;
        },
        echo: ({ number, design }) =>
          `The treatment may be up to ${brief(100 * Math.abs(number(marginRatio) - 1))}% ${worse(design)} than control`,
      }),
    ),
    field(marginRatio, {
      key: `${key}_either_way`,
      label: `Limits for the ${ratio}`,
      help: "Two limits, such as 0.8; 1.25. One stands for itself and its reciprocal.",
      usual: limits,
      when: isEquivalence,
      echo({ list }) {
        const [first, second = 1 / first] = list(marginRatio);
        return `The ${ratio} must lie from ${brief(Math.min(first, second))} to ${brief(Math.max(first, second))}`;
      },
    }),
  ];
}
