import { type ExplainedError, isExplained } from "./errors";

/** A calculation that pauses now and then, so that its caller can keep a page responsive or give up. */
export type Steps<T> = Generator<void, T, void>;

/** In multiplications, or the like: about a millisecond. */
export const WORK_BETWEEN_PAUSES = 5e5;

/** Counts work, and says when a pause is due. */
export function pacer(): (work: number) => boolean {
  let done = 0;
  return (work) => {
    if ((done += work) < WORK_BETWEEN_PAUSES) return false;
    done = 0;
    return true;
  };
}

/** Runs to the end without pausing. */
export function complete<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Returns an explained error in place of throwing it, for searches in which some candidates are impossible. */
export function* attempt<T>(start: () => Steps<T>): Steps<T | ExplainedError> {
  try {
    return yield* start();
  } catch (error) {
    if (isExplained(error)) return error;
    throw error;
  }
}

/** Work in independent parts, which any thread can run in any order. A part's output must survive postMessage. */
export interface Job<Result, Part = unknown> {
  parts: number;
  runPart(index: number): Steps<Part>;
  combine(parts: Part[]): Result;
}

const MOST_PARTS = 100;

/** The items of each part depend on their number alone, so a seed gives the same digits on any number of workers. */
export function partition<Part>(
  count: number,
  runPart: (from: number, to: number) => Steps<Part>,
): Pick<Job<unknown, Part>, "parts" | "runPart"> {
  const length = Math.ceil(count / MOST_PARTS);
  return {
    parts: Math.ceil(count / length),
    runPart: (index) => runPart(index * length, Math.min(count, (index + 1) * length)),
  };
}

export function* inOrder<Result, Part>(job: Job<Result, Part>): Steps<Result> {
  const parts: Part[] = [];
  for (let index = 0; index < job.parts; index++) parts.push(yield* job.runPart(index));
  return job.combine(parts);
}

export function mapJob<From, To, Part>(job: Job<From, Part>, convert: (result: From) => To): Job<To, Part> {
  return { ...job, combine: (parts) => convert(job.combine(parts)) };
}
