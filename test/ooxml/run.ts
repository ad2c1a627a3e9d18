// Checks the workbooks that we write with Microsoft's Open XML SDK. `npm run test:ooxml` fetches it.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { workbookFile } from "../../src/files/xlsx/write";
import { SIDES } from "../../src/hosts/plain-sheet";
import { gridCharts } from "../../src/playground/grid-charts";
import { removeScratchFolder, scratchFolder } from "../support/scratch";
import { addInNames, open, sheetOf } from "../support/xlsx";

const TRIAL = "LONGN effect=3 power=0.9 model=final times=0;3;6;12 sd=8 rho=0.5 pe=0.5 rho_e=1";
const FONT = { font: "Arial", size: 9, bold: true, italic: true, underline: true, strike: true, colour: "#112233" };
const borders = SIDES.map((side) => ({ side, line: "thin", colour: "#445566" }));
const EVERY_LOOK = { ...FONT, fill: "#778899", align: "center", wrap: true, numberFormat: "0.0%", borders };

function fromCommandLine(name, call) {
  const path = join(scratchFolder(), name);
  execFileSync(process.execPath, ["lib/cli.js", "calc", ...call.split(" "), "--xlsx", path]);
  return path;
}

/** A plan with its table and chart, and a sheet with every format, as the playground saves them. */
async function fromPlayground() {
  const { sheets } = await open(readFileSync("test/fixtures/workbooks/saved-v1.xlsx"));
  const extras = { frozen: { rows: 1, columns: 1 }, rows: [{ pixels: 40 }], hidden: true };
  const all = [
    ...sheets.map((sheet) => ({ ...sheet, charts: gridCharts(sheet) })),
    sheetOf("Looks", [[{ value: 1, look: EVERY_LOOK }, true, { value: "#N/A", formula: "=LONGN(1)" }]], extras),
  ];
  const path = join(scratchFolder(), "playground.xlsx");
  writeFileSync(path, (await workbookFile(all, { addInNames })).bytes);
  return path;
}

for (const path of [
  fromCommandLine("plan.xlsx", TRIAL),
  fromCommandLine("values.xlsx", `${TRIAL} --values-only`),
  fromCommandLine("matrix.xlsx", "SWDESIGN sequences=3"),
  fromCommandLine("tied.xlsx", `${TRIAL} --load-add-in`),
  await fromPlayground(),
  "dist/sigmatilde-start.xlsx",
])
  if (spawnSync(`ooxml-validator "${path}"`, { shell: true, stdio: "inherit" }).status !== 0) process.exitCode = 1;
removeScratchFolder();
