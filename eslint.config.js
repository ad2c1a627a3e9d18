import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { noCycle } from "./lint/no-cycle.js";

/** The folders of src that each may import. Data flows one way: cells, catalog, core, and back. */
const LAYERS = {
  core: [],
  tables: ["core"],
  files: ["core", "tables"],
  catalog: ["core", "tables"],
  functions: ["core", "tables", "catalog"],
  site: ["core", "tables", "catalog"],
  api: ["core", "catalog"],
  workbook: [],
  designs: ["core", "tables", "catalog", "workbook"],
  analyses: ["core", "tables", "catalog", "workbook", "designs"],
  blocks: ["core", "tables", "catalog", "workbook", "designs", "analyses"],
  report: ["core", "tables", "catalog", "workbook", "designs", "blocks"],
  xlsx: ["core", "tables", "files", "workbook"],
  cli: ["core", "tables", "catalog", "files", "site", "workbook", "designs", "blocks", "xlsx"],
  taskpane: ["core", "tables", "catalog", "functions", "workbook", "designs", "analyses", "blocks", "report"],
  playground: ["tables", "catalog", "files", "workbook", "blocks", "xlsx", "taskpane"],
};

const FAMILIES = ["longitudinal", "gee", "cluster", "crossover"];
/** The folders of the core that the families build on, and the others that each may not import. */
const FOUNDATIONS = { numerics: ["mixed", "simulation"], mixed: [], simulation: [] };

function forbidding(folder, patterns) {
  return { files: [`src/${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
}

function upward(folders, message) {
  return { regex: `^(\\.\\./)+(${folders.join("|")})(/|$)`, message };
}

function outside(layer) {
  const allowed = LAYERS[layer];
  const forbidden = Object.keys(LAYERS).filter((other) => other !== layer && !allowed.includes(other));
  return upward(forbidden, `src/${layer} may import only: ${allowed.join(", ") || "libraries"}.`);
}

const importDirection = [
  ...Object.keys(LAYERS).map((layer) => forbidding(layer, [outside(layer)])),
  ...Object.entries(FOUNDATIONS).map(([folder, above]) =>
    forbidding(`core/${folder}`, [outside("core"), upward([...FAMILIES, ...above], `That builds on core/${folder}.`)]),
  ),
  {
    files: ["src/**"],
    plugins: { local: { rules: { "no-cycle": noCycle } } },
    rules: { "local/no-cycle": "error" },
  },
];

export default defineConfig(
  { ignores: ["dist", "lib"] },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } }, rules: { eqeqeq: "error" } },
  {
    files: ["{src,scripts,bench}/**/*.{ts,tsx}"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/explicit-module-boundary-types": "error",
      // Steps<void> and generators that yield nothing are the point here.
      "@typescript-eslint/no-invalid-void-type": "off",
    },
  },
  {
    files: ["src/{core,tables,catalog,designs,analyses,blocks}/**"],
    rules: {
      "no-restricted-globals": [
        "error",
        "document",
        "window",
        "Office",
        "Excel",
        "CustomFunctions",
        "fetch",
        "process",
      ],
    },
  },
  { files: ["src/{taskpane,playground}/**"], ...reactHooks.configs.flat.recommended },
  importDirection,
);
