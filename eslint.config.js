import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { noCycle } from "./lint/no-cycle.js";

const CALCULATION = ["core", "tables", "catalog"];
/** The folders of src that each may import. Data flows one way: cells, catalog, core, and back. */
const LAYERS = {
  core: [],
  tables: ["core"],
  catalog: ["core", "tables"],
  functions: CALCULATION,
  site: CALCULATION,
  api: CALCULATION,
  hosts: [],
  files: ["core", "tables", "hosts"],
  wizard: [...CALCULATION, "hosts"],
  cli: [...CALCULATION, "files", "site", "hosts", "wizard"],
  taskpane: [...CALCULATION, "functions", "hosts", "wizard"],
  playground: ["tables", "catalog", "files", "hosts", "wizard", "taskpane"],
};

const FAMILIES = ["longitudinal", "cluster", "crossover"];
/** Folders within a layer, and the neighbours that build on each and that it therefore may not import. */
const FOUNDATIONS = {
  "core/numerics": ["outcomes", "analyses", "simulation", "gee", ...FAMILIES],
  "core/simulation": ["analyses", "gee", ...FAMILIES],
  "core/outcomes": ["analyses", "gee", ...FAMILIES],
  "core/analyses": FAMILIES,
  "wizard/designs": ["data", "blocks", "report"],
  "wizard/data": ["blocks", "report"],
  "wizard/blocks": ["report"],
};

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
    forbidding(folder, [outside(folder.split("/")[0]), upward(above, `That builds on ${folder}.`)]),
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
    files: ["src/{core,tables,catalog,wizard/designs,wizard/data,wizard/blocks}/**"],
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
