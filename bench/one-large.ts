// Runs one workload through dist/functions.js with no Worker, the hardest case for the main thread.
import { readFileSync } from "node:fs";
import { runInThisContext } from "node:vm";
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
const start = performance.now();
let [last, longestBlock] = [start, 0];
function tick(): void {
  longestBlock = Math.max(longestBlock, performance.now() - last);
  last = performance.now();
}
const watch = setInterval(tick, 1);
await handlers.get(name)?.(
  ...leading,
  Object.entries(inputs)
    .filter(([, value]) => value !== undefined)
    .flat(),
  {},
);
tick();
clearInterval(watch);
console.log(
  JSON.stringify({
    milliseconds: last - start,
    longestBlock,
    peakMegabytes: process.resourceUsage().maxRSS / 1024,
  } satisfies LargeResult),
);
