import { createRequire } from "node:module";
import { resolve } from "node:path";
import { EsbuildPlugin } from "esbuild-loader";
import webpack from "webpack";

const root = import.meta.dirname;
const target = "es2022";
// Its exports lead to one CommonJS file, from which the parts that we never use cannot be dropped.
const matrixModules = resolve(createRequire(import.meta.url).resolve("ml-matrix"), "../src/index.js");

/** @type {import("webpack").Configuration} */
const common = {
  mode: "production",
  context: root,
  resolve: { extensions: [".ts", ".tsx", ".js"], alias: { "ml-matrix$": matrixModules } },
  module: {
    rules: [
      { test: /\.tsx?$/, loader: "esbuild-loader", options: { target } },
      { test: /\.css$/, use: ["style-loader", "css-loader"] },
    ],
  },
  // The default minifier takes minutes over Univer.
  optimization: { minimizer: [new EsbuildPlugin({ target, legalComments: "none" })] },
  performance: false,
};

/** @type {import("webpack").Configuration[]} */
const configurations = [
  {
    // Single files that need no DOM: Excel may run functions.js in a bare engine.
    ...common,
    name: "functions",
    target: "webworker",
    entry: { functions: "./src/functions/functions.ts", worker: "./src/functions/worker.ts" },
    output: { path: resolve(root, "dist"), publicPath: "" },
  },
  {
    ...common,
    name: "pages",
    entry: { taskpane: "./src/taskpane/taskpane.ts", playground: "./src/playground/playground.tsx" },
    output: { path: resolve(root, "dist"), chunkFilename: "chunks/[name].[contenthash:8].js" },
    optimization: {
      ...common.optimization,
      concatenateModules: false,
      splitChunks: {
        cacheGroups: {
          // The size is that of the source. It keeps each script under 2 MB, and the browser parses them side by side.
          univer: {
            test: /node_modules[\\/]@univerjs/,
            chunks: (chunk) => chunk.name === "spreadsheet",
            name: "univer",
            maxSize: 2_000_000,
          },
        },
      },
    },
  },
  {
    // Everything is bundled, so an installed copy has no dependencies.
    ...common,
    name: "package",
    target: "node20",
    entry: { index: "./src/api/index.ts", cli: "./src/cli/main.ts", "cli-worker": "./src/cli/worker.ts" },
    output: {
      path: resolve(root, "lib"),
      filename: "[name].js",
      chunkFilename: "[name].js",
      publicPath: "./",
      module: true,
      library: { type: "module" },
    },
    experiments: { outputModule: true },
    module: { ...common.module, parser: { javascript: { importMeta: false } } },
    optimization: { minimize: false, splitChunks: false },
    plugins: [new webpack.BannerPlugin({ banner: "#!/usr/bin/env node", raw: true, include: "cli.js" })],
  },
];

export default configurations;
