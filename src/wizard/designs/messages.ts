// The worksheet's messages name inputs as formulas do. In the wizard they must name what is on the page.
import type { Design } from "./design";
import type { Field } from "./kind";
import { resolve } from "./resolve";

/** What a message may call a field that states the same thing in other terms. */
const RESTATED: Record<string, string[]> = {
  sigma2: ["sd", "sd_within", "cv"],
  effect: ["p_treated", "odds_ratio", "risk_ratio", "rate_ratio", "ratio"],
  margin: ["margin_ratio"],
  r: ["times"],
};

function fieldCalled(name: string, design: Design): Field | undefined {
  const { fields } = resolve(design);
  return [name, ...(Object.hasOwn(RESTATED, name) ? RESTATED[name] : [])].flatMap((own) =>
    fields.filter(({ input }) => input.name === own),
  )[0];
}

/** The field that a function's message is about: the first that it names. */
export function fieldNamedIn(message: string, design: Design): Field | undefined {
  const words = message.replace(/^The (\S+ )?effect cannot|^No .*/, "").match(/\w+/g) ?? [];
  return words.flatMap((word) => fieldCalled(word, design) ?? [])[0];
}

/** Names that are no English words, and so cannot be mistaken for them. */
const SYMBOL = /\b(\w+_\w+|sigma2|sd|cv|rho|theta|pe|icc|cac|iac|df|p0|p1|alpha)\b/g;

/** Advice that the wizard has a control for. */
const ADVICE: [RegExp, string][] = [
  [/^[A-Z]+ needs \w+ \((.*)\):/, "$1 is needed:"],
  [/(,? with |: )(LONG|SW|GEE|XOVER)SIM( with variance md)?\b/g, ", under Confirm by simulation"],
  [/or give it a prior/, "or try Assurance"],
  [/set baseline_exposure to FALSE, and adjust for baseline in the analysis/, "adjust for baseline"],
  [
    /Compare DEX or RS; LONGFIT chooses among them on pilot data/,
    "Try a correlation that fades, or random slopes; Start from data chooses among them",
  ],
  [/ \(CS\)/, ""],
  [/\bCR3 variance/, "jackknife-type robust variance (CR3)"],
  [/; put "" in its place/, ""],
];

export function withLabels(message: string, design: Design): string {
  return message.replace(SYMBOL, (name) => {
    const own = resolve(design).fields.find(({ input }) => input.name === name);
    return own ? `“${own.label}”` : name;
  });
}

export function inPageWords(message: string, design: Design): string {
  return withLabels(
    ADVICE.reduce((text, [pattern, words]) => text.replace(pattern, words), message),
    design,
  );
}

export interface Problem {
  text: string;
  /** Of the field or choice to mend, if it is one's. */
  key?: string;
  /** Something is still to be given, and nothing given is wrong. */
  isMissing: boolean;
}

/** Each field's problem, and the one to deal with first. `message` is the function's refusal, once the fields pass. */
export function problemsOf(
  design: Design,
  message: string | undefined,
): { errors: Record<string, string>; first?: Problem } {
  const { errors } = resolve(design);
  const [key] = Object.keys(errors);
  if (key)
    return {
      errors,
      first: { key, text: errors[key], isMissing: /needed\.$|^Choose |Use selection\.$/.test(errors[key]) },
    };
  if (!message) return { errors };
  const [text, culprit] = [inPageWords(message, design), fieldNamedIn(message, design)?.key];
  return { errors: culprit ? { [culprit]: text } : errors, first: { text, key: culprit, isMissing: false } };
}
