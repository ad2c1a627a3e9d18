import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { CATALOG } from "../catalog";
import { InputError, isExplained } from "../core/errors";
import { siteSettings } from "../site/settings";
import { asText, calc } from "./calc";
import { exportSite } from "./export-site";
import { serve } from "./serve";

const PACKAGE_FOLDER = join(dirname(fileURLToPath(import.meta.url)), "..");

const USAGE = `Usage:
  sigmatilde [serve] [--port 3000]                serve the playground on this machine
  sigmatilde calc FUNCTION name=value … [--json]  calculate without a spreadsheet
  sigmatilde export DIR --url https://… [--prefix ST]
                                                  write the add-in's static site and manifest

A value is a number, a word, a list ("pe=0.35;0.45"), a matrix ("design={0,1,1;0,0,1}"),
a CSV or TSV file (pilot=@stress.csv) or columns of one (outcome=@trial.csv:score).
"sigmatilde calc STUDYINPUTS function=LONGN" lists a function's inputs.

Functions:
${CATALOG.map(({ name }) => name)
  .join(" ")
  .replace(/(.{1,88})(?: |$)/g, "  $1\n")
  .trimEnd()}`;

const FLAGS_OF: Record<string, string[] | undefined> = { serve: ["port"], calc: ["json"], export: ["url", "prefix"] };

async function run(args: string[]): Promise<string> {
  const text = { type: "string" } as const;
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      port: text,
      url: text,
      prefix: text,
      json: { type: "boolean" },
      help: { type: "boolean", short: "h" },
      version: { type: "boolean" },
    },
  });
  const [command = "serve", subject, ...rest] = positionals;
  if (values.help || command === "help") return USAGE;
  if (values.version)
    return (JSON.parse(readFileSync(join(PACKAGE_FOLDER, "package.json"), "utf8")) as { version: string }).version;
  if (!Object.hasOwn(FLAGS_OF, command)) throw new InputError(`There is no command "${command}".\n\n${USAGE}`);
  const stray = Object.keys(values).find((flag) => !FLAGS_OF[command]?.includes(flag));
  if (stray) throw new InputError(`--${stray} is not an option of ${command}.`);

  if (command === "serve") {
    if (subject) throw new InputError(`serve takes no argument; to choose a port, write --port ${subject}.`);
    return serve(join(PACKAGE_FOLDER, "dist"), values.port ?? "3000");
  }
  if (command === "export") {
    if (!subject || rest.length > 0 || !values.url)
      throw new InputError("export needs one folder and its address: sigmatilde export DIR --url https://…");
    return exportSite(PACKAGE_FOLDER, subject, siteSettings(values.url, values.prefix));
  }
  if (!subject) throw new InputError(`calc needs a function's name.\n\n${USAGE}`);
  const result = calc(subject, rest);
  return values.json ? JSON.stringify(result) : asText(result);
}

try {
  console.log(await run(process.argv.slice(2)));
} catch (error) {
  // Node's own errors, such as an unknown flag or a folder that cannot be written, carry a code and a usable message.
  if (!isExplained(error) && !(error as NodeJS.ErrnoException).code) throw error;
  console.error((error as Error).message);
  process.exitCode = 1;
}
