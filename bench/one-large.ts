// Runs one workload through dist/functions.js with no Worker, the hardest case for the main thread.
import { readFileSync } from "node:fs";
import { runInThisContext } from "node:vm";
import { processorTime } from "./processor-time";
import { LARGE } from "./workloads";

export interface LargeResult {
  milliseconds: number;
  longestBlock: number;
  peakMegabytes: number;
}

const handlers = new Map<string, (...args: unknown[]) => unknown>();
class CellError extends Error {
  constructor(_: string, message: string) {
    super(message);
  }
}
Object.assign(globalThis, {
  self: globalThis,
  CustomFunctions: { associate: handlers.set.bind(handlers), Error: CellError, ErrorCode: {} },
});
runInThisContext(readFileSync("dist/functions.js", "utf8"));
const { functions } = JSON.parse(readFileSync("functions.json", "utf8")) as {
  functions: { name: string; parameters: unknown[] }[];
};

const [name, inputs] = LARGE[process.argv[2]]();
const leading = new Array<null>((functions.find((entry) => entry.name === name)?.parameters.length ?? 1) - 1).fill(
  null,
);
const [start, startUsed] = [performance.now(), processorTime()];
let [last, lastUsed, longestBlock] = [start, startUsed, 0];
/** The clock counts other programs' turns, and processor time counts other threads, so the less of the two is taken. */
function tick(): void {
  longestBlock = Math.max(longestBlock, Math.min(performance.now() - last, processorTime() - lastUsed));
  [last, lastUsed] = [performance.now(), processorTime()];
}
const watch = setInterval(tick, 1);
const calculate = handlers.get(name) as (...args: unknown[]) => unknown;
// A refusal counts as a result: it too must come without a block.
await Promise.resolve(
  calculate(
    ...leading,
    Object.entries(inputs)
      .filter(([, value]) => value !== undefined)
      .flat(),
    {},
  ),
).catch((error: Error) => /the limit is/.test(error.message) || Promise.reject(error));
tick();
clearInterval(watch);
console.log(
  JSON.stringify({
    milliseconds: Math.min(last - start, lastUsed - startUsed),
    longestBlock,
    peakMegabytes: process.resourceUsage().maxRSS / 1024,
  } satisfies LargeResult),
);
