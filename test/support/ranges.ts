import { readFileSync } from "node:fs";

/** Columns of a fixture, with their headers, as a range. */
export function fixtureRange(file, ...columns) {
  const rows = readFileSync(`test/fixtures/${file}`, "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const picked = (columns.length > 0 ? columns : rows[0]).map((name) => rows[0].indexOf(name));
  return rows.map((row) =>
    picked.map((c) => (row[c] === "" || Number.isNaN(Number(row[c])) ? row[c] : Number(row[c]))),
  );
}
