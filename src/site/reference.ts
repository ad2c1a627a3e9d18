import { CATALOG } from "../catalog";
import type { CatalogEntry } from "../catalog/function-spec";
import { type Input, shownDefault } from "../catalog/input";

function inputRow(input: Input, leading: boolean): string {
  return `| ${leading ? `**\`${input.name}\`**` : `\`${input.name}\``} | ${shownDefault(input)} | ${input.label}. ${input.help} | ${input.allowed} |`;
}

const HEADING = "| Input | Default | Meaning | Allowed |\n|---|---|---|---|";

/** An input is described once in each family, and after that by name. */
function section(entry: CatalogEntry, describedBy: Map<Input, string>): string {
  const own = [...entry.inputs.values()];
  const fresh = own.filter((input) => entry.leading.includes(input) || !describedBy.has(input));
  const borrowed = new Map<string, string[]>();
  for (const input of own.filter((other) => !fresh.includes(other))) {
    const source = describedBy.get(input) as string;
    borrowed.set(source, [...(borrowed.get(source) ?? []), `\`${input.name}\``]);
  }
  for (const input of fresh) if (!describedBy.has(input)) describedBy.set(input, entry.name);
  return [
    `### ${entry.name}`,
    `\`${entry.name}(${entry.leading.map(({ name }) => name).join(", ")}, options…)\``,
    entry.description,
    [HEADING, ...fresh.map((input) => inputRow(input, entry.leading.includes(input)))].join("\n"),
    ...[...borrowed].map(
      ([source, names]) => `Options as in [${source}](#${source.toLowerCase()}): ${names.join(", ")}.`,
    ),
  ].join("\n\n");
}

/** docs/reference.md, which is also served as each function's help page. */
export function referenceMarkdown(): string {
  const families = [...new Set(CATALOG.map(({ family }) => family))];
  const members = families.map((family) => CATALOG.filter((entry) => entry.family === family));
  const links = (entries: CatalogEntry[]): string =>
    entries.map(({ name }) => `[${name}](#${name.toLowerCase()})`).join(", ");
  return `${[
    "<!-- Generated from src/catalog by `npm run generate`. -->",
    "# Function reference",
    'Inputs in bold are the leading arguments, in order; `""` in their place means "not given". After them come options: pairs of `"name", value`, or two-column blocks of names and values. Any input can be given by name, and the later one wins.',
    families.map(({ title }, f) => `- ${title}: ${links(members[f])}`).join("\n"),
    ...families.flatMap(({ title }, f) => {
      const describedBy = new Map<Input, string>();
      return [`## ${title}`, ...members[f].map((entry) => section(entry, describedBy))];
    }),
  ].join("\n\n")}\n`;
}
