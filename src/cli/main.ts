import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { InputError, isExplained } from "../core/errors";
import { siteSettings } from "../site/settings";
import { readCall } from "./calc";
import { USAGE, functionHelp } from "./help";
import { asJson, asText, printable } from "./print";
import { runCall } from "./run-call";
import { serve } from "./serve";

const PACKAGE_FOLDER = join(dirname(fileURLToPath(import.meta.url)), "..");

const TEXT = { type: "string" } as const;
const FLAGS = {
  port: TEXT,
  url: TEXT,
  prefix: TEXT,
  revision: TEXT,
  support: TEXT,
  xlsx: TEXT,
  "load-add-in": { type: "boolean" },
  "values-only": { type: "boolean" },
  json: { type: "boolean" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean" },
} as const;

/** A mistake that the usage, printed after it, explains. */
class UsageError extends InputError {}

/** Inputs are not flags, but people write them so. */
function checkInputsAreNotFlags(args: string[]): void {
  const at = args.findIndex(
    (arg) => /^--?[a-z]/i.test(arg) && arg !== "-h" && !Object.hasOwn(FLAGS, arg.slice(2).split("=")[0]),
  );
  if (args[0] !== "calc" || at < 0) return;
  const bare = args[at].replace(/^-+/, "");
  const next = args.at(at + 1);
  const value = next === undefined || /^--|=/.test(next) ? "value" : next;
  throw new InputError(
    `${args[at]} is not an option of calc. Write an input without dashes, as ${bare.includes("=") ? bare : `${bare}=${value}`}`,
  );
}

const FLAGS_OF: Record<string, string[] | undefined> = {
  serve: ["port"],
  calc: ["json", "xlsx", "values-only", "prefix", "load-add-in"],
  export: ["url", "prefix", "revision", "support"],
};

async function run(args: string[]): Promise<string> {
  checkInputsAreNotFlags(args);
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options: FLAGS });
  const [command = "serve", subject, ...rest] = positionals;
  if (values.help || command === "help") {
    const isOfFunction = subject && (command === "calc" || (command === "help" && !Object.hasOwn(FLAGS_OF, subject)));
    return isOfFunction ? functionHelp(subject) : USAGE;
  }
  if (values.version)
    return (JSON.parse(readFileSync(join(PACKAGE_FOLDER, "package.json"), "utf8")) as { version: string }).version;
  if (!Object.hasOwn(FLAGS_OF, command)) throw new UsageError(`There is no command "${command}".`);
  const stray = Object.keys(values).find((flag) => !FLAGS_OF[command]?.includes(flag));
  if (stray) throw new InputError(`--${stray} is not an option of ${command}.`);

  if (command === "serve") {
    if (subject) throw new InputError(`serve takes no argument; to choose a port, write --port ${subject}.`);
    return serve(join(PACKAGE_FOLDER, "dist"), values.port ?? "3000");
  }
  if (command === "export") {
    if (!subject || rest.length > 0 || !values.url)
      throw new InputError("export needs one folder and its address: sigmatilde export DIR --url https://…");
    const { exportSite } = await import(/* webpackChunkName: "export-site" */ "./export-site");
    return exportSite(
      PACKAGE_FOLDER,
      subject,
      siteSettings(values.url, values.prefix, values.revision, values.support),
    );
  }
  if (!subject) throw new UsageError("calc needs a function's name.");
  const loose = ["values-only", "prefix", "load-add-in"].find((flag) => flag in values && values.xlsx === undefined);
  if (loose) throw new InputError(`--${loose} is an option of calc only with --xlsx.`);
  if (values["values-only"] && values["load-add-in"])
    throw new InputError("A file of values needs no add-in. Give --values-only or --load-add-in, and not both.");
  const files = values.xlsx === undefined ? undefined : await import(/* webpackChunkName: "plan-file" */ "./plan-file");
  files?.checkNewFile(values.xlsx as string);
  const call = await readCall(subject, rest);
  const result = await runCall(call);
  await files?.writePlanFile(values.xlsx as string, call, result, {
    prefix: siteSettings(undefined, values.prefix).prefix,
    valuesOnly: !!values["values-only"],
    manifest: values["load-add-in"] ? readFileSync(join(PACKAGE_FOLDER, "manifest.xml"), "utf8") : undefined,
  });
  return values.json ? asJson(result) : asText(result);
}

try {
  console.log(await run(process.argv.slice(2)));
} catch (error) {
  // Node's own errors, such as an unknown flag or a folder that cannot be written, carry a code and a usable message.
  if (!isExplained(error) && !(error as NodeJS.ErrnoException).code) throw error;
  console.error(printable((error as Error).message) + (error instanceof UsageError ? `\n\n${USAGE}` : ""));
  process.exitCode = 1;
}
