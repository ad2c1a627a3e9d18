import { entryNamed } from "../../../catalog";
import type { Input } from "../../../catalog/input";
import type { Design, KindId } from "../design";
import type { Field, Item, Kind, Question } from "../kind";
import { LAYOUT, PARALLEL, WEDGE } from "./cluster-trials";
import { CLUSTERED } from "./clustered";
import { COHORT } from "./cohort";
import { CROSSOVER } from "./crossover";
import { TRIAL } from "./trial";

export const KINDS: Record<KindId, Kind> = {
  trial: TRIAL,
  parallel: PARALLEL,
  wedge: WEDGE,
  layout: LAYOUT,
  crossover: CROSSOVER,
  cohort: COHORT,
  clustered: CLUSTERED,
};

export function kindsAsking(question: string): Kind[] {
  return Object.values(KINDS).filter(({ questions }) => questions.some(({ name }) => name === question));
}

export function questionOf({ kind, question }: Design): Question {
  return KINDS[kind].questions.find(({ name }) => name === question) as Question;
}

/** The inputs of the power function that the answer supplies. */
export function solvedBy({ question }: Design): Input[] {
  return entryNamed(question).solves ?? [];
}

export function powerFunctionOf({ question }: Design): string {
  return entryNamed(question).family.planning?.powerFunction as string;
}

/** Every field that the kind could ever show. */
export function everyField({ sections }: Kind): Field[] {
  const within = (item: Item): Field[] =>
    item.is === "choice"
      ? item.options.flatMap(({ items = [] }) => items.flatMap(within))
      : item.is === "field"
        ? [item]
        : [];
  return sections.flatMap(({ items }) => items.flatMap(within));
}

export function newDesign(kind: KindId, question: string = KINDS[kind].questions[0].name): Design {
  const design: Design = { kind, question, values: {}, ranges: {}, sources: {}, others: [] };
  for (const { key, example, usual } of everyField(KINDS[kind])) {
    if (key in design.values || (example ?? usual) === undefined) continue;
    design.values[key] = (example ?? usual) as string;
    if (example) design.sources[key] = "placeholder";
  }
  return design;
}
