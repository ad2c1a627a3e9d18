import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

let folder;

/** A folder that lasts until the end of the test file. */
export const scratchFolder = () => (folder ??= mkdtempSync(join(tmpdir(), "sigmatilde-")));

export function removeScratchFolder() {
  if (folder) rmSync(folder, { recursive: true });
  folder = undefined;
}
