// The worksheet's messages name inputs as formulas do. In the wizard they must name what is on the page.
import { FORMULA_WORDS, type Remark, type RemedyWords, remarkWords } from "../../core/remarks";
import type { Design } from "./design";
import { inputOf } from "./form";
import type { Field, Item } from "./kind";
import { resolve } from "./resolve";

/** What a message may call a field that states the same thing in other terms. */
const RESTATED: Record<string, string[]> = {
  sigma2: ["sd", "sd_within", "cv"],
  effect: ["p_treated", "odds_ratio", "risk_ratio", "rate_ratio", "ratio"],
  margin: ["margin_ratio"],
  r: ["times"],
};

/** The field that gives an input, or that states the same thing. */
export function fieldFor(name: string, design: Design): Field | undefined {
  const { fields } = resolve(design);
  return [name, ...(Object.hasOwn(RESTATED, name) ? RESTATED[name] : [])].flatMap((own) =>
    fields.filter(({ input }) => input.name === own),
  )[0];
}

/** Names that are no English words, and so cannot be mistaken for them. */
const SYMBOL = /\b(\w+_\w+|sigma2|sd|cv|rho|theta|pe|icc|cac|iac|df|p0|p1|alpha)\b/g;

const PAGE_WORDS: RemedyWords = {
  "leave-blank": () => "",
  "widen-search": () => "",
  "give-prior": () => "Check it against data, plan for the worse value, or try Assurance.",
  "adjust-for-baseline": () => "If the arms are randomised, adjust for baseline.",
  "compare-covariances": () => "Try a correlation that fades, or random slopes; Start from data chooses among them.",
  "plan-for-analysis": ({ name }) => `Under Other inputs, set “Planned analysis” to ${name}.`,
  "plan-as-trial": FORMULA_WORDS["plan-as-trial"],
  simulate: () => "Check the power under Confirm by simulation.",
};

export function withLabels(message: string, design: Design): string {
  return message.replace(SYMBOL, (name) => {
    const own = resolve(design).fields.find(({ input }) => input.name === name);
    return own ? `“${own.label}”` : name;
  });
}

export function inPageWords(remark: Remark, design: Design): string {
  const needed = remark.kind === "missing" && remark.input ? inputOf(design.question, remark.input) : undefined;
  return withLabels(needed ? `${needed.label} is needed: ${needed.allowed}.` : remarkWords(remark, PAGE_WORDS), design);
}

export interface Problem {
  text: string;
  /** Of the field or choice to mend, if it is one's. */
  key?: string;
  /** Something is still to be given, and nothing given is wrong. */
  isMissing: boolean;
}

function isUnanswered(item: Item | undefined, { values, ranges }: Design): boolean {
  return item?.is !== "field" || !(item.standard || ranges[item.key] || values[item.key]?.trim());
}

/** Each field's problem, and the one to deal with first. `refusal` is the function's own, once the fields pass. */
export function problemsOf(
  design: Design,
  refusal: Remark | undefined,
): { errors: Record<string, string>; first?: Problem } {
  const { errors, items } = resolve(design);
  const [key] = Object.keys(errors);
  if (key)
    return {
      errors,
      first: {
        key,
        text: errors[key],
        isMissing: isUnanswered(
          items.find((item) => item.is !== "fixed" && item.key === key),
          design,
        ),
      },
    };
  if (!refusal) return { errors };
  const [text, culprit] = [inPageWords(refusal, design), fieldFor(refusal.input ?? "", design)?.key];
  return { errors: culprit ? { [culprit]: text } : errors, first: { text, key: culprit, isMissing: false } };
}
