// Errors, cautions and notes as data, so that a cell, the wizard and a program can each present them in their own way.

/** What each remedy needs to be put into words. A formula names an option where the wizard names a control. */
interface Actions {
  "leave-blank": object;
  "widen-search": object;
  "give-prior": object;
  "adjust-for-baseline": object;
  "compare-covariances": object;
  simulate: { by: string };
  "plan-for-analysis": { name: string };
  "plan-as-trial": { how: string };
}

type Action = { [Name in keyof Actions]: { action: Name } & Actions[Name] }[keyof Actions];

/** A sentence that suits every front end, or an action that each one words for itself. */
export type Remedy = string | Action;

export type RemedyWords = { [Name in keyof Actions]: (details: Actions[Name]) => string };

export interface Remark {
  /**
   * The first three stop a calculation: an input is wrong, is still needed, or no design reaches the target. A warning
   * is about a plan, a sensitivity is routine doubt about an estimate, and a note is about a fit or its data.
   */
  kind: "invalid" | "missing" | "unreachable" | "warning" | "sensitivity" | "note";
  /** The input at fault, where there is one. */
  input?: string;
  /** Whole sentences, which name inputs as a formula does. */
  problem: string;
  remedies?: Remedy[];
}

/** A doubt about a fit or its data. `input` is the one to look at first. */
export function noteOn(input: string | undefined, problem: string, ...remedies: Remedy[]): Remark {
  return { kind: "note", input, problem, remedies };
}

export const FORMULA_WORDS: RemedyWords = {
  "leave-blank": () => 'Put "" in its place.',
  "widen-search": () => "Widen low and high, or change target.",
  "give-prior": () => "Check it against data, plan for the worse value, or give it a prior.",
  "adjust-for-baseline": () =>
    "If the arms are randomised, set baseline_exposure to FALSE, and adjust for baseline in the analysis.",
  "compare-covariances": () => "Compare DEX or RS; LONGFIT chooses among them on pilot data.",
  "plan-for-analysis": ({ name }) => `Set analysis to ${name}, and find the size again.`,
  "plan-as-trial": ({ how }) => `If this is a randomised trial, plan it with TRIALN and ${how}.`,
  simulate: ({ by }) => `Check the power by simulation, with ${by}.`,
};

export function adviceOf({ remedies = [] }: Remark, words: RemedyWords = FORMULA_WORDS): string {
  return remedies
    .map((remedy) => (typeof remedy === "string" ? remedy : words[remedy.action](remedy as never)))
    .filter(Boolean)
    .join(" ");
}

export function remarkWords(remark: Remark, words: RemedyWords = FORMULA_WORDS): string {
  return `${remark.problem} ${adviceOf(remark, words)}`.trim();
}
