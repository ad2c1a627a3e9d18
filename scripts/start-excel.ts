import { createServer } from "node:https";
import { resolve } from "node:path";
import { getHttpsServerOptions } from "office-addin-dev-certs";
import { listen } from "../src/cli/serve";
import { staticSite } from "../src/cli/static-site";
import { LOADING_STEPS } from "../src/site/loading-steps";
import { DEVELOPMENT_URL } from "../src/site/settings";

const manifest = resolve("dist/manifest.xml");
const steps = Object.entries(LOADING_STEPS).map(([platform, own]) =>
  [platform, ...own.map((step, index) => `  ${index + 1}. ${step}`)].join("\n"),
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

${steps.join("\n\n")}

Then choose Home > Plan a study. Press Ctrl+C here to stop.`);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
