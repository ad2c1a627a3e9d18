import { expect, test } from "vitest";
import { answerRequest } from "../../../src/wizard/designs/answer";
import { EXAMPLES } from "../../../src/wizard/designs/examples";
import { KINDS, newDesign } from "../../../src/wizard/designs/kinds";
import { about } from "../../../src/wizard/designs/requests";
import { isComplete } from "../../../src/wizard/designs/resolve";
import { argumentsOf, parseLiteral } from "../../../src/wizard/blocks/formula";
import { planReport } from "../../../src/wizard/report/plan-report";
import { referencesIn } from "../../../src/wizard/report/references";
import { tokensOf, unquoted } from "../../../src/hosts/formula-syntax";
import { matrixIn } from "../../../src/tables/number-text";
import { expectClose, formula } from "../../support/calls";
import { DEPRESSION, WARDS, ask, edited, everyPath, stated } from "../../support/designs";

const blank = () => ({ png: "", width: 1, height: 1 });
const reportOf = (draft, sketch = blank) => planReport(draft, "", ask, { sketch, powerCurve: blank });
const partsOf = ({ sections }, heading) => sections.find((section) => section.heading === heading)?.parts ?? [];

test.each([
  ...Object.values(KINDS).flatMap(({ id, questions }) =>
    questions.map(({ name }) => [`${id} ${name}`, () => newDesign(id, name)]),
  ),
  ...EXAMPLES.map(({ title, design }) => [title, design]),
  ["100 listed visits", () => edited(DEPRESSION, { times: Array.from({ length: 100 }, (_, i) => i).join(", ") })],
])("the report of %s has a formula that gives its answer, and no stray word", async (_, make) => {
  const design = make();
  const drawn = [];
  const report = await reportOf({ design }, (sketch) => drawn.push(sketch) && blank());
  const args = argumentsOf(partsOf(report, "To reproduce the answer")[1].text, "STUDYCALC");
  const quotations = args.flatMap(tokensOf).filter(({ kind }) => kind === "text");
  expect(Math.max(...quotations.map((token) => unquoted(token).length))).toBeLessThanOrEqual(255);
  expectClose(
    formula("STUDYCALC", ...args.map((argument) => parseLiteral(argument) ?? matrixIn("", [[argument]]))),
    await ask(answerRequest(design)),
  );
  expect(JSON.stringify([report, drawn.map(({ rows, columns, words }) => [rows, columns, words])])).not.toMatch(
    /NaN|undefined|\[object/,
  );
  for (const { rows, columns, words } of drawn)
    expect([words.length, words[0].length]).toEqual([rows.length, columns.length]);
});

test("it gives assumptions as they were asked, with their source, and the scenarios", async () => {
  const design = edited(WARDS, { "@aim": "superiority" });
  const report = await reportOf({
    design: { ...design, sources: { icc: "pilot", cac: "placeholder" } },
    scenarios: [{ name: "Hopeful", changes: [{ input: "odds_ratio", text: "0.6" }] }],
  });
  expect(partsOf(report, "Assumptions")[0].rows).toEqual(
    expect.arrayContaining([
      ["Odds ratio to detect", "0.7 (12% → 8.7%)", ""],
      ["Intracluster correlation (ICC)", "0.03", "Pilot data"],
      [expect.stringMatching(/^Cluster autocorrelation/), expect.stringMatching(/^0.8/), "Placeholder"],
    ]),
  );
  expect(partsOf(report, "Cautions")[0].items[0]).toMatch(/CAC.*still a placeholder/);
  expect(partsOf(report, "Scenarios")[0].header).toEqual(["", "As planned", "Hopeful"]);
});

test("its references are those that the paragraph cites, whatever the design", async () => {
  expect(
    partsOf(await reportOf({ design: edited(DEPRESSION, { arms: "3" }) }), "References")[0].items.map(
      (item) => item.split(". ")[0],
    ),
  ).toEqual(["Dunnett (1955)", "Lu, Mehrotra and Liu (2009)"]);
  for (const design of everyPath().filter((own, i) => i % 4 === 0 && isComplete(own))) {
    const text = await ask(about("STUDYTEXT", design));
    if (typeof text === "string") expect(referencesIn(text), text).toHaveLength(text.match(/\(\d{4}\)/g)?.length ?? 0);
  }
});

test("there is none without an answer", async () => {
  await expect(
    reportOf({ design: stated("parallel", { question: "SWSIZE", clusters: "2", icc: "0.5" }) }),
  ).rejects.toThrow(/no report without an answer.*clusters/s);
});
