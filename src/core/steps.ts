import { type ExplainedError, isExplained } from "./errors";

/**
 * A calculation that pauses now and then, so that its caller can keep a page responsive or give up. At a pause it may
 * say what share of it is done. A share below 0 rises from −1 through setting up, before the work can be measured.
 */
export type Steps<T> = Generator<number | void, T, void>;

/** Runs to the end without pausing. */
export function complete<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** A result as steps with no pause. */
// eslint-disable-next-line require-yield
export function* atOnce<T>(result: T): Steps<T> {
  return result;
}

/** A number that may have come at once. */
export function settled(started: number | Steps<number>): Steps<number> {
  return typeof started === "number" ? atOnce(started) : started;
}

export function* mapSteps<From, To>(steps: Steps<From>, convert: (result: From) => To): Steps<To> {
  return convert(yield* steps);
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

/** The entry for a key, calculated on first use. */
export function* rememberedSteps<Key, Value>(store: Map<Key, Value>, key: Key, make: () => Steps<Value>): Steps<Value> {
  if (!store.has(key)) store.set(key, yield* make());
  return store.get(key) as Value;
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
  for (let index = 0; index < job.parts; index++) {
    const steps = job.runPart(index);
    let step = steps.next();
    for (; !step.done; step = steps.next())
      yield step.value === undefined || step.value < 0 ? step.value : (index + step.value) / job.parts;
    parts.push(step.value);
  }
  return job.combine(parts);
}

export function mapJob<From, To, Part>(job: Job<From, Part>, convert: (result: From) => To): Job<To, Part> {
  return { ...job, combine: (parts) => convert(job.combine(parts)) };
}
