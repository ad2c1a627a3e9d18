// Everything about a plan that a colleague or a funder needs, whatever it is then written to.
import { VERSION } from "../../catalog/version";
import { extent } from "../../core/numerics/arrays";
import * as answer from "../designs/answer";
import type { Design, Inputs } from "../designs/design";
import type { Draft } from "../designs/drafts";
import { KINDS, questionOf } from "../designs/kinds";
import { withLabels } from "../designs/messages";
import { type Point, heatColour } from "../designs/plot";
import { type Ask, about, asTable, messageOf } from "../designs/requests";
import { scenarioCells, scenarioRows, scenariosRequest } from "../designs/scenarios";
import * as sensitivity from "../designs/sensitivity";
import { type Sketch, sketchOf } from "../designs/sketch";
import { answerFormula, assumptionRows } from "./assumptions";
import { referencesIn } from "./references";
import type { Report, ReportPart } from "./report";

type Picture = Omit<Extract<ReportPart, { kind: "picture" }>, "kind" | "description">;

/** Pictures need a canvas, which only a page has. */
export interface Painter {
  sketch(sketch: Sketch): Picture;
  powerCurve(points: Point[], label: string, at: number): Picture;
}

const paragraph = (text: string): ReportPart => ({ kind: "paragraph", text });

function assumptionsTable(design: Design): ReportPart {
  const rows = assumptionRows(design);
  const columns = rows.some(([, , source]) => source) ? 3 : 2;
  return {
    kind: "table",
    header: ["Input", "Value", "Source"].slice(0, columns),
    rows: rows.map((row) => row.slice(0, columns)),
  };
}

async function curveParts(design: Design, completed: Inputs, ask: Ask, painter: Painter): Promise<ReportPart[]> {
  const curve = answer.powerCurve(design, completed);
  const points = curve ? answer.curvePoints(asTable(await ask(curve.request)), curve.at) : [];
  if (!curve || points.length < 2) return [];
  return [
    { kind: "picture", ...painter.powerCurve(points, curve.label, curve.at), description: answer.curveWords(points) },
    paragraph("The dot marks the study as planned."),
  ];
}

async function sensitivityParts({ design, table }: Draft, ask: Ask): Promise<ReportPart[]> {
  const choice =
    sensitivity.canHave(design, table) && sensitivity.axesOf(table, design)
      ? table
      : await sensitivity.suggestedTable(design, ask);
  const axes = choice && sensitivity.axesOf(choice, design);
  const grid = axes && asTable(await ask(sensitivity.gridRequest(design, axes, choice.ratioTo)));
  if (!axes || !grid) return [];
  const [values, words, title] = [
    sensitivity.gridValues(grid),
    sensitivity.cellWords(design, choice.ratioTo),
    sensitivity.tableTitle(design, choice.ratioTo),
  ];
  const range = extent(values.flat());
  return [
    paragraph(
      `${title}, by “${axes[0].field.label}” down the rows${axes[1] ? ` and “${axes[1].field.label}” across the columns` : ""}. The other inputs are as planned.`,
    ),
    {
      kind: "table",
      numeric: true,
      header: ["", ...(axes[1]?.labels ?? [title])],
      rows: values.map((row, j) => [
        axes[0].labels[j],
        ...row.map((value) => (Number.isNaN(value) ? "none" : words(value))),
      ]),
      fills: values.map((row) => [
        undefined,
        ...row.map((value) => (Number.isNaN(value) ? undefined : heatColour(value, range))),
      ]),
    },
  ];
}

async function scenarioParts({ design, scenarios = [] }: Draft, ask: Ask): Promise<ReportPart[]> {
  const cells = scenarioCells(design, scenarios);
  const table = cells && asTable(await ask(scenariosRequest(design, cells)));
  if (!table) return [];
  const words = (cell: unknown): string =>
    typeof cell === "number" ? answer.formatNumber(cell) : typeof cell === "string" ? cell : "none";
  return [
    {
      kind: "table",
      numeric: true,
      header: table[0].map(words),
      rows: scenarioRows(design, scenarios, table).map((row) => row.map(words)),
    },
  ];
}

async function comparisonParts(design: Design, ask: Ask): Promise<ReportPart[]> {
  const items: string[] = [];
  for (const { label, changes } of answer.comparisonsOf(design)) {
    const lines = answer.sentencesOf(await ask(answer.sentencesRequest(design, changes)));
    if (lines) items.push(`${label}: ${lines[0]}.`);
  }
  return items.length > 0 ? [{ kind: "list", items }] : [];
}

export async function planReport(draft: Draft, prefix: string, ask: Ask, painter: Painter): Promise<Report> {
  const { design } = draft;
  const [outcome, text] = [await ask(answer.answerRequest(design)), await ask(about("STUDYTEXT", design))];
  const [completed, lines] = [
    answer.completedInputs(design, outcome),
    answer.sentencesOf(await ask(answer.sentencesRequest(design))),
  ];
  const checked = await ask(about("STUDYCHECK", design));
  if (!completed || !lines || typeof text !== "string" || !asTable(checked))
    throw new Error(
      `There is no report without an answer. ${[outcome, text, checked].map(messageOf).find(Boolean) ?? ""}`,
    );
  const [sketch, cautions] = [
    sketchOf(design, completed),
    answer.cautionSentences(asTable(checked)).map((caution) => withLabels(caution, design)),
  ];
  const references = referencesIn(text);
  const sections: [string, ReportPart[]][] = [
    ["Sample size and power", [paragraph(text)]],
    ["Assumptions", [assumptionsTable(design)]],
    [
      "Design",
      sketch
        ? [
            {
              kind: "picture",
              ...painter.sketch(sketch),
              description: `${sketch.rows.join(", ")}, by ${sketch.across.toLowerCase()}.`,
            },
          ]
        : [],
    ],
    ["Power curve", await curveParts(design, completed, ask, painter)],
    ["Sensitivity", await sensitivityParts(draft, ask)],
    ["Scenarios", await scenarioParts(draft, ask)],
    ["Under other analyses", await comparisonParts(design, ask)],
    ["Cautions", [cautions.length > 0 ? { kind: "list", items: cautions } : paragraph("The checks found none.")]],
    ["References", references.length > 0 ? [{ kind: "list", items: references }] : []],
    [
      "To reproduce the answer",
      [
        paragraph(
          `Enter this in Excel with the sigmatilde add-in (version ${VERSION}), or in its playground. It gives: ${questionOf(design).answer.toLowerCase()}${typeof outcome === "number" ? `, ${answer.formatNumber(outcome)}` : ""}.`,
        ),
        { kind: "code", text: answerFormula(design, prefix) },
      ],
    ],
  ];
  return {
    title: draft.title ?? KINDS[design.kind].title,
    subtitle: `${lines[0]}. ${lines[1]}.`,
    sections: sections.filter(([, parts]) => parts.length > 0).map(([heading, parts]) => ({ heading, parts })),
  };
}
