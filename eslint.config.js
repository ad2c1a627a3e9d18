import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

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
  xlsx: ["core", "tables", "files", "workbook"],
  cli: ["core", "tables", "catalog", "files", "site", "workbook", "designs", "blocks", "xlsx"],
  taskpane: ["core", "tables", "catalog", "functions", "workbook", "designs", "analyses", "blocks"],
  playground: ["tables", "catalog", "files", "workbook", "blocks", "xlsx", "taskpane"],
};

const importDirection = Object.entries(LAYERS).map(([layer, allowed]) => {
  const forbidden = Object.keys(LAYERS).filter((other) => other !== layer && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${forbidden.join("|")})(/|$)`,
      message: `src/${layer} may import only: ${allowed.join(", ") || "libraries"}.`,
    },
  ];
  return { files: [`src/${layer}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
});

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
    files: ["src/{core,tables,catalog}/**"],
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
