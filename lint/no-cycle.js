// The usual plugins pass over imports of types, which tie files together just the same.
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

const known = new Map();

function fileFor(from, specifier) {
  if (!specifier.startsWith(".")) return undefined;
  return [".ts", ".tsx", "/index.ts"].map((ending) => resolve(dirname(from), specifier) + ending).find(existsSync);
}

function importsOf(file) {
  const { mtimeMs } = statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, "utf8"));
    known.set(file, { mtimeMs, files: importedFiles.flatMap(({ fileName }) => fileFor(file, fileName) ?? []) });
  }
  return known.get(file).files;
}

/** The shortest chain of imports from `start` to `goal`, if there is one. */
function chain(start, goal) {
  const chains = new Map([[start, [start]]]);
  for (const [file, way] of chains) {
    if (file === goal) return way;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...way, next]);
  }
  return undefined;
}

export const noCycle = {
  meta: { type: "problem", schema: [] },
  create(context) {
    function check({ source }) {
      const imported = typeof source?.value === "string" && fileFor(context.filename, source.value);
      const way = imported && chain(imported, context.filename);
      if (way) {
        const names = way.map((file) => relative(context.cwd, file));
        context.report({ node: source, message: `This import leads back here: ${names.join(" → ")}.` });
      }
    }
    return {
      ImportDeclaration: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
      ImportExpression: check,
    };
  },
};
