import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { isExplained } from "../../../src/core/errors";
import { answerRequest } from "../../../src/wizard/designs/answer";
import { withRange } from "../../../src/wizard/designs/design";
import {
  NO_DRAFTS,
  deserialiseDrafts,
  hiddenRows,
  isSameWork,
  opening,
  serialiseDrafts,
} from "../../../src/wizard/designs/drafts";
import { EXAMPLES } from "../../../src/wizard/designs/examples";
import { KINDS, newDesign } from "../../../src/wizard/designs/kinds";
import { draftFromLink, fragmentFor } from "../../../src/wizard/designs/link";
import { resolve } from "../../../src/wizard/designs/resolve";
import { scenarioCells } from "../../../src/wizard/designs/scenarios";
import { expectClose } from "../../support/calls";
import { DEPRESSION, WARDS, ask, stated } from "../../support/designs";

const unread = () => Promise.reject(new Error("read"));
const SCENARIOS = [{ name: "Größer", changes: [{ input: "sd", text: "9" }] }];
const withPilot = (rows) =>
  withRange(stated("cohort", { "@exposure": "pilot", r: "1" }), "pilot", {
    source: { sheet: "Data", row: 0, column: 0, rows, columns: 2 },
    cells: Array.from({ length: rows }, (_, i) => [i % 2, Number(i % 3 > 0)]),
  });

describe("drafts", () => {
  test("that hold work are kept when another is opened, and untouched ones are not", () => {
    const [worked, looked, next] = [
      { design: DEPRESSION, isEdited: true },
      { design: WARDS },
      { design: newDesign("cohort") },
    ];
    expect([worked, looked, next].reduce((drafts, draft) => opening(drafts, draft), NO_DRAFTS).all).toEqual([
      next,
      worked,
    ]);
  });

  test.each([3, 300, 5000])("leave a range of %i rows in its sheet, and read it again", async (rows) => {
    const design = withPilot(rows);
    const drafts = { all: [{ design, block: { origin: design.ranges.pilot.source, design } }], isOpen: true };
    const text = serialiseDrafts(drafts);
    expect([text.includes('"cells"'), hiddenRows(text)]).toEqual([false, undefined]);
    expect(await deserialiseDrafts(text, async () => design.ranges.pilot.cells)).toEqual(drafts);
  });

  test("hold no cells that were picked for the wrong field or have no address, but keep a typed matrix", () => {
    const { source } = withPilot(2).ranges.pilot;
    const cells = [["PATIENT-1"], ["PATIENT-2"]];
    const ranges = {
      rho_e: { source, cells },
      pilot: { cells },
      "other:pilot_entry": { cells },
      rho: { cells: [[1]] },
    };
    const text = serialiseDrafts({ all: [{ design: { ...newDesign("cohort"), ranges } }], isOpen: true });
    expect(JSON.parse(text).all[0].design.ranges).toEqual({ rho_e: { source }, rho: { cells: [[1]] } });
  });

  // Written by release 0.2.0, which copied the rows. Never regenerate it.
  test("of version 1 that hold rows open whole, and lose nothing but the rows when those are removed", async () => {
    const { stored, answer } = JSON.parse(readFileSync("test/fixtures/drafts-v1-with-rows.json", "utf8"));
    const whole = await deserialiseDrafts(JSON.stringify(stored), unread);
    expect(await ask(answerRequest(whole.all[0].design))).toBe(answer);
    const { count, textWithout } = hiddenRows(JSON.stringify(stored));
    expect([count, textWithout.includes("PATIENT")]).toEqual([13, false]);
    expect(await deserialiseDrafts(textWithout, async () => stored.all[0].design.ranges.patterns.cells)).toEqual(whole);
  });

  test.each([
    '{"format":"sigmatilde-drafts","version":2,"all":[]}',
    '{"format":"sigmatilde-drafts","version":1,"all":[{}]}',
    "{",
  ])("are not read from %s", async (text) => {
    await expect(deserialiseDrafts(text, unread)).rejects.toThrow();
  });

  // Written by version 1, and must load in every later release. Never regenerate it.
  test("of version 1 give the answers that they gave", async () => {
    const { stored, answers } = JSON.parse(readFileSync("test/fixtures/drafts-v1.json", "utf8"));
    const { all, isOpen } = await deserialiseDrafts(JSON.stringify(stored), unread);
    expectClose(await Promise.all(all.map(({ design }) => ask(answerRequest(design)))), answers, 1e-7);
    expect([isOpen, scenarioCells(all[0].design, all[0].scenarios)[1]]).toEqual([true, ["dropout", "", 0.3]]);
  });
});

describe("a link", () => {
  const linkOf = (content) => `#design=1.${Buffer.from(JSON.stringify(content)).toString("base64url")}`;
  const GOOD = { kind: "trial", question: "LONGN", inputs: resolve(DEPRESSION).inputs };

  test("opens the same design, with its placeholders and scenarios", () => {
    for (const design of [
      DEPRESSION,
      WARDS,
      ...Object.keys(KINDS).map((kind) => newDesign(kind)),
      ...EXAMPLES.map((example) => example.design()),
    ]) {
      const draft = { design, scenarios: SCENARIOS };
      expect(isSameWork(draftFromLink(`https://example.org/index.html${fragmentFor(draft)}`), draft)).toBe(true);
    }
  });

  test("holds no pilot data, going out or coming in", () => {
    expect(() => fragmentFor({ design: withPilot(6) })).toThrow(/no rows of data.*Pilot exposures/);
    expect(() => draftFromLink(linkOf({ ...GOOD, inputs: { pilot: [[0, 1]] } }))).toThrow(
      /“pilot” that a link cannot hold/,
    );
  });

  test.each([
    ["cut short", linkOf(GOOD).slice(0, -30), /damaged or incomplete/],
    ["from a later version", "#design=2.e30", /newer sigmatilde/],
    ["too long", linkOf({ ...GOOD, padding: "x".repeat(20_000) }), /longer than the 16,000/],
    ["for another function", linkOf({ ...GOOD, question: "LONGSIM" }), /damaged/],
    ["with a formula as a number", linkOf({ ...GOOD, inputs: { sd: '=HYPERLINK("x")' } }), /sd is "=HYPERLINK/],
    ["with a formula as an object", linkOf({ ...GOOD, inputs: { outcome_name: { formula: "=1" } } }), /damaged/],
    [
      "with a reference to the workbook",
      linkOf({ ...GOOD, inputs: { rho: { cells: [[1]], source: { sheet: "Secret" } } } }),
      /damaged/,
    ],
    ["with a value out of range", linkOf({ ...GOOD, inputs: { r: 1e6 } }), /r is 1000000; it must be/],
    [
      "with an inherited name",
      `#design=1.${btoa('{"kind":"trial","question":"LONGN","inputs":{"__proto__":1}}').replaceAll("=", "")}`,
      /cannot hold/,
    ],
  ])("%s is refused", (_, link, message) => expect(() => draftFromLink(link)).toThrow(message));

  test("with anything in any part opens, or is refused in words", () => {
    const part = fc.constantFrom(
      "kind",
      "question",
      "inputs",
      "table",
      "scenarios",
      "priors",
      ...Object.keys(GOOD.inputs),
    );
    fc.assert(
      fc.property(part, fc.jsonValue({ maxDepth: 2 }), (name, value) => {
        const content =
          name in GOOD.inputs ? { ...GOOD, inputs: { ...GOOD.inputs, [name]: value } } : { ...GOOD, [name]: value };
        try {
          return !!resolve(draftFromLink(linkOf(content)).design);
        } catch (error) {
          return isExplained(error);
        }
      }),
      { numRuns: 300, seed: 1 },
    );
  });

  // Written by version 1, and must open in every later release. Never regenerate them.
  test.each(JSON.parse(readFileSync("test/fixtures/links-v1.json", "utf8")))(
    "of version 1 to a $kind gives its answer",
    async ({ kind, link, answer }) => {
      const { design } = draftFromLink(link);
      expectClose([design.kind, await ask(answerRequest(design))], [kind, answer], 1e-7);
    },
  );
});
