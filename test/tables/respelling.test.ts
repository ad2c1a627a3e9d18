// Each change is a way in which people write the same table. It must give the clean result or a refusal, never another number.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { isExplained } from "../../src/core/errors";
import { readDelimited } from "../../src/files/delimited";
import { calculate, expectClose } from "../support/calls";
import { columnsFrom, command, fileWith, numbersOf } from "../support/files";

const recordsOf = (file) =>
  Papa.parse(readFileSync(`test/fixtures/inputs/${file}`, "utf8").trim(), { header: true }).data;
const pad = (value) => String(value).padStart(2, "0");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** Spellings of a date, from its year, month and day. */
const DATES = [
  (y, m, d) => `${y}-${pad(m)}-${pad(d)}`,
  (y, m, d) => `${pad(d)}/${pad(m)}/${y}`,
  (y, m, d) => `${m}/${d}/${y % 100}`,
  (y, m, d) => `${pad(y % 100)}-${pad(m)}-${pad(d)}`,
  (y, m, d) => `${pad(d)}.${pad(m)}.${y}`,
  (y, m, d) => `${y}${pad(m)}${pad(d)}`,
  (y, m, d) => `${pad(d)}${pad(m)}${y}`,
  (y, m, d) => `${d}-${MONTHS[m - 1]}-${y % 100}`,
  (y, m, d) => `${MONTHS[m - 1]} ${d}, ${y}`,
];
const MONTHLY = [
  ...DATES,
  (y, m) => `${pad(m)}/${y % 100}`,
  (y, m) => `${y % 100}/${pad(m)}`,
  (y, m) => `${y}.${m}`,
  (y, m) => `${y}.${pad(m)}`,
  (y, m) => `${y}${pad(m)}`,
  (y, m) => `${m}/${y}`,
  (y, m) => `${MONTHS[m - 1]}-${y % 100}`,
  (y, m) => MONTHS[m - 1],
];

const start = fc.record({
  year: fc.integer({ min: 2010, max: 2030 }),
  month: fc.nat(11),
  day: fc.integer({ min: 1, max: 28 }),
});
const spelt = (spell, date) => spell(date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate());
/** One spelling, or two that alternate by row. */
const spellings = (list) =>
  fc.oneof(
    fc.constantFrom(...list).map((one) => [one, one]),
    fc.constantFrom(...list).map((one) => [one, one]),
    fc.tuple(fc.constantFrom(...list), fc.constantFrom(...list)),
  );

const periods = fc.oneof(
  fc.tuple(start, spellings(MONTHLY), fc.constantFrom(1, 3)).map(
    ([{ year, month, day }, two, step]) =>
      (period, row) =>
        spelt(two[row % 2], new Date(Date.UTC(year, month + step * period, day))),
  ),
  spellings([(p) => p, (p) => `P${p}`, (p) => `Period ${p}`, (p) => `step_${p}_arm_1`, (p) => `0${p}`]).map(
    (two) => (period, row) => two[row % 2](period),
  ),
);
const times = fc.oneof(
  fc.tuple(start, spellings(DATES)).map(
    ([{ year, month, day }, two]) =>
      (time, row) =>
        spelt(two[row % 2], new Date(Date.UTC(year, month, day + +time))),
  ),
  spellings([
    (t) => `Month ${t}`,
    (t) => `${t} mo`,
    (t) => (+t ? `month_${t}_arm_1` : "baseline_arm_1"),
    (t) => (+t === 12 ? "1 year" : `${t} months`),
    (t) => `M${t - 0}`,
  ]).map((two) => (time, row) => two[row % 2](time)),
);
const identifiers = fc.constantFrom(
  (n) => `1.${n}`,
  (n) => "0".repeat(n % 3) + Math.floor(n / 3),
  (n, row) => (row % 2 ? `O’Neé ${n}`.normalize("NFD") : `o'neé\u200b ${n} `),
  (n) => `9007199254740992${n}`,
  (n) => n,
);
const layout = fc.record({
  delimiter: fc.constantFrom(",", ";", "\t", "|", " "),
  decimalComma: fc.boolean(),
  preamble: fc.constantFrom(
    [],
    ["Export of 3 May 2024", ""],
    ["Study,17", "Rows,48"],
    Array.from({ length: 300 }, (_, i) => `# note ${i}, see also 2`),
  ),
  rowNames: fc.boolean(),
  footer: fc.constantFrom([], ["Mean", "SD"], ["N", "Total"]),
  merged: fc.boolean(),
  stacked: fc.boolean(),
  gap: fc.constantFrom("NA", "n/a", "NULL", ".z", "-", "nan", "#NULL!", "-999", "?"),
});

function write(records, { delimiter, decimalComma, preamble, rowNames, footer, merged, stacked, gap }) {
  const names = Object.keys(records[0]);
  const rows = records.map((record) =>
    names.map((name) => (name === "y" && decimalComma ? record.y.replace(".", ",") : String(record[name]))),
  );
  rows.splice(6, 0, rows[5].with(-1, gap));
  if (merged) for (let i = rows.length - 1; i > 0; i--) if (rows[i][0] === rows[i - 1][0]) rows[i][0] = "";
  if (stacked && !rowNames) rows.splice(25, 0, names);
  rows.push(...footer.map((label) => [label, ...names.slice(1).map(() => "1")]));
  const table = [names, ...rows.map((row, i) => (rowNames ? [i + 1, ...row] : row))];
  return [
    ...preamble,
    Papa.unparse(table, { delimiter, newline: "\n", quotes: (cell) => delimiter === " " && cell === "" }),
  ].join("\n");
}

function fromCells(name, text, columns, options) {
  try {
    const sheet = readDelimited(Buffer.from(text), "data");
    const [rows, header] = [sheet.withNumbers(), sheet.rows[sheet.top.header]];
    const ranges = Object.entries(columns).map(([input, column]) => [
      input,
      rows.map((row) => [row[header.indexOf(column)]]),
    ]);
    return calculate(name, { ...Object.fromEntries(ranges), ...options });
  } catch (error) {
    if (isExplained(error)) return error.message;
    throw error;
  }
}

test.each([
  [
    "SWFIT",
    "trial.csv",
    { outcome: "y", cluster: "site", period: "period", treatment: "treated" },
    { working: "decay" },
    periods,
  ],
  [
    "LONGFIT",
    "visits.csv",
    { outcome: "y", subject: "id", time: "month" },
    { covariance: "AR1", show: "inputs" },
    times,
  ],
])(
  "%s reads a respelt table as the clean one, from a file and from cells, or refuses it",
  async (name, file, columns, options, spellTimes) => {
    const records = recordsOf(file);
    const [unit, time] = Object.keys(records[0]);
    const units = [...new Set(records.map((record) => record[unit]))];
    const run = (path, extra) =>
      command(
        name,
        ...columnsFrom(path, columns),
        ...Object.entries({ ...options, ...extra }).map((pair) => pair.join("=")),
      );
    const clean = numbersOf(await run(`test/fixtures/inputs/${file}`));
    const [runs, refusals] = [Number(process.env.SIGMATILDE_FUZZ ?? 400), []];
    await fc.assert(
      fc.asyncProperty(spellTimes, identifiers, layout, fc.boolean(), async (spellTime, spellUnit, form, declare) => {
        const text = write(
          records.map((record, row) => ({
            ...record,
            [unit]: spellUnit(3 * units.indexOf(record[unit]) + 1, row),
            [time]: spellTime(record[time], row),
          })),
          form,
        );
        const extra = declare ? { missing: "-999; ?" } : {};
        const results = [await run(fileWith(text), extra), fromCells(name, text, columns, { ...options, ...extra })];
        for (const result of results) if (Array.isArray(result)) expectClose(numbersOf(result), clean, 1e-5, 1e-7);
        if (!Array.isArray(results[0])) refusals.push(results[0]);
        expect(Array.isArray(results[1]), String(results[1])).toBe(Array.isArray(results[0]));
      }),
      { seed: 1, numRuns: runs },
    );
    // Refusing everything would pass the property too.
    expect(refusals.length).toBeLessThan(runs / 2);
  },
);
