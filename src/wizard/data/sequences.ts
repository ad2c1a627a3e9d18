import type { ReadData } from "./read-data";

export interface Sequence {
  /** The arm in each period, or null where none of its members was seen. */
  course: (number | null)[];
  members: number;
}

/** The courses of treatment that were followed, earliest switch first. One with gaps joins a fuller one that it agrees with. */
export function observedSequences({ rows: { cluster }, periods, arms }: ReadData): Sequence[] {
  const courses = cluster.labels.map(() => new Array<number | null>(periods?.labels.length ?? 1).fill(null));
  cluster.codes.forEach((unit, row) => {
    const period = periods?.codes[row] ?? 0;
    courses[unit][period] = Math.max(courses[unit][period] ?? 0, arms?.codes[row] ?? 0);
  });
  const seen = (course: Sequence["course"]): number => course.filter((arm) => arm !== null).length;
  const sequences: Sequence[] = [];
  for (const course of courses.sort((a, b) => seen(b) - seen(a))) {
    const same = sequences.find((own) =>
      course.every((arm, j) => arm === null || own.course[j] === null || arm === own.course[j]),
    );
    if (!same) sequences.push({ course, members: 1 });
    else Object.assign(same, { course: same.course.map((arm, j) => arm ?? course[j]), members: same.members + 1 });
  }
  // Arms that never switch lead with the control.
  const firstTreated = ({ course }: Sequence): number => course.findIndex(Boolean);
  return sequences.sort(
    (a, b) => firstTreated(a) - firstTreated(b) || String(a.course).localeCompare(String(b.course)),
  );
}
