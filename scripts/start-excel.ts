import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { resolve } from "node:path";
import { getHttpsServerOptions } from "office-addin-dev-certs";
import { listen } from "../src/cli/serve";
import { staticSite } from "../src/cli/static-site";
import { STARTER_FILE, loadingSteps } from "../src/site/loading-steps";
import { manifestId } from "../src/site/manifest";
import { DEVELOPMENT_URL } from "../src/site/settings";

const manifest = resolve("dist/manifest.xml");
const steps = Object.entries(loadingSteps(manifestId(readFileSync(manifest, "utf8")))).map(([platform, { add }]) =>
  [platform, ...add.map((step) => (typeof step === "string" ? `  - ${step}` : `      ${step.command}`))].join("\n"),
);

try {
  // The first run asks the system to trust a certificate for localhost.
  const server = createServer(await getHttpsServerOptions(), staticSite("dist"));
  await listen(
    server,
    Number(new URL(DEVELOPMENT_URL).port),
    "The manifest names that port, so stop the program that has it, such as npm start.",
  );
  console.log(`
The add-in is served at ${DEVELOPMENT_URL}. Leave this running, and load its manifest into Excel:
  ${manifest}
The starter workbook for Windows is beside it:
  ${resolve("dist", STARTER_FILE)}

${steps.join("\n\n")}

Then choose Home > Plan a study. To remove it again, see ${DEVELOPMENT_URL}/add-to-excel.html.
Press Ctrl+C here to stop.`);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
