import { expect, test } from "vitest";
import { gridCharts } from "../../src/playground/grid-charts";
import { overlap, parseReference } from "../../src/hosts/area";
import { sheetOf } from "../support/xlsx";

const at = (address) => parseReference(address, "Plan");
const grid = (value, args, columns) => ({ value, formula: `=STUDYGRID(${args})`, spill: { rows: 3, columns } });
const TYPED = [
  [grid("rho \\ r", '"LONGN", "rho", {0.5;0.8}, "r", {10,14}, A20:B30', 3), 10, 14],
  [0.5, 200, 100],
  [0.8, 81, 44],
];

test("a typed table is charted from its own headings", () => {
  expect(gridCharts(sheetOf("Plan", TYPED))).toMatchObject([
    {
      x: at("A2:A3"),
      numeric: true,
      series: [
        { name: "r = 10", values: at("B2:B3") },
        { name: "r = 14", values: at("C2:C3") },
      ],
      xTitle: "Correlation of the outcome",
      yTitle: "LONGN",
    },
  ]);
});

test("a table headed by logarithms is charted on the scale that the user typed", () => {
  const sheet = sheetOf("Plan", [
    ["Clusters, by odds_ratio"],
    ["odds_ratio values", 1.5, 2],
    [grid("effect", '"GEEN", "effect", IF($B$2:$C$2="","",LN($B$2:$C$2)), "", ""', 2), "GEEN"],
    [Math.log(1.5), 300],
    [Math.log(2), 100],
  ]);
  expect(gridCharts(sheet)).toMatchObject([
    { x: at("B2:C2"), yTitle: "Clusters", series: [{ name: "Clusters", values: at("B4:B5") }] },
  ]);
});

test("charts cover neither cells nor each other, and a table that failed has none", () => {
  const wide = Array.from({ length: 12 }, () => "note");
  const failed = [{ value: "#VALUE!", formula: '=STUDYGRID("LONGN")' }];
  const places = gridCharts(sheetOf("Plan", [...TYPED, ...TYPED, failed, wide])).map(({ place }) => place);
  expect(places).toHaveLength(2);
  expect([overlap(...places), ...places.map((place) => overlap(place, at("A1:L99")))].filter(Boolean)).toEqual([]);
});
