import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";

/** The text of each part of an .xlsx or .docx file. */
export function partsOf(bytes) {
  return Object.fromEntries(Object.entries(unzipSync(bytes)).map(([name, part]) => [name, strFromU8(part)]));
}

/** The file with some parts rewritten, each by a function of its text. */
export function edited(bytes, edits) {
  const parts = unzipSync(bytes);
  for (const [name, edit] of Object.entries(edits)) parts[name] = strToU8(edit(parts[name] && strFromU8(parts[name])));
  return Buffer.from(zipSync(parts));
}
