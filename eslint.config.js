import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

/** The folders of src that each may import. Data flows one way: cells, catalog, core, and back. */
const LAYERS = {
  core: [],
  catalog: ["core"],
  files: ["core", "catalog"],
  functions: ["core", "catalog"],
  site: ["core", "catalog"],
  api: ["core", "catalog"],
  cli: ["core", "catalog", "files", "site"],
  workbook: [],
  taskpane: ["core", "catalog", "functions", "workbook"],
  playground: ["catalog", "files", "workbook", "taskpane"],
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
    files: ["src/{core,catalog}/**"],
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
