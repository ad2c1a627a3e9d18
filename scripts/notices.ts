import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";

interface Package {
  name: string;
  version: string;
  license?: string;
  licenses?: { type: string }[];
  author?: string | { name: string };
}

/** The licence and notice files of every package that the bundles took a module from. */
export function thirdPartyNotices(modulePaths: string[]): string {
  const folders = new Set(
    modulePaths.flatMap((path) => /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(path) ?? []),
  );
  const holders = new Map<string, Set<string>>();
  for (const folder of [...folders].sort()) {
    const { name, version, license, licenses, author } = JSON.parse(
      readFileSync(join(folder, "package.json"), "utf8"),
    ) as Package;
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
    const kind = license ?? licenses?.[0].type ?? "licence below";
    const owner = typeof author === "object" ? author.name : author;
    const text =
      files.map((file) => readFileSync(join(folder, file), "utf8").trim()).join("\n\n") ||
      `Licensed under ${kind}${owner ? ` by ${owner}` : ""}. The package holds no licence file.`;
    holders.set(text, (holders.get(text) ?? new Set<string>()).add(`${name} ${version} (${kind})`));
  }
  const sections = [...holders].map(([text, names]) => `${[...names].join("\n")}\n\n${text}`);
  return `${["sigmatilde includes the following software.", ...sections].join(`\n\n${"=".repeat(80)}\n\n`)}\n`;
}
