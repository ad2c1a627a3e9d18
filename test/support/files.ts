import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readCall } from "../../src/cli/calc";
import { runCall } from "../../src/cli/run-call";
import { isExplained } from "../../src/core/errors";
import { scratchFolder } from "./scratch";

let count = 0;

/** Writes a scratch file, and returns its path. */
export function fileWith(content, ending = "csv") {
  const path = join(scratchFolder(), `${++count}.${ending}`);
  writeFileSync(path, content);
  return path;
}

/** What the command line gives: a result, or the message of its refusal. */
export function command(name, ...assignments) {
  return readCall(name, assignments)
    .then(runCall)
    .catch((error) => {
      if (isExplained(error)) return error.message;
      throw error;
    });
}

/** `outcome=@path:y` and so on, for each input's column. */
export function columnsFrom(path, columns) {
  return Object.entries(columns).map(([input, column]) => `${input}=@${path}:${column}`);
}

export function numbersOf(result) {
  if (!Array.isArray(result)) throw new Error(result);
  return result.flat().filter((cell) => typeof cell === "number");
}
