import type { Design, Question, Study, StudyId } from "../study";
import { CLUSTER } from "./cluster";
import { CROSSOVER } from "./crossover";
import { GEE } from "./gee";
import { LONGITUDINAL } from "./longitudinal";

export const STUDIES: Record<StudyId, Study> = {
  longitudinal: LONGITUDINAL,
  gee: GEE,
  cluster: CLUSTER,
  crossover: CROSSOVER,
};

export function questionOf({ study, question }: Design): Question {
  return STUDIES[study].questions.find(({ name }) => name === question) as Question;
}

export function newDesign(study: StudyId): Design {
  return { study, question: STUDIES[study].questions[0].name, ...STUDIES[study].initial, pinned: [] };
}
