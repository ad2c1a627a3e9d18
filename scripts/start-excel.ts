import { createServer } from "node:https";
import { resolve } from "node:path";
import { getHttpsServerOptions } from "office-addin-dev-certs";
import { listen } from "../src/cli/serve";
import { staticSite } from "../src/cli/static-site";
import { DEVELOPMENT_URL } from "../src/site/settings";

const manifest = resolve("dist/manifest.xml");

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

Windows
  1. Copy the manifest into a folder, and share that folder (Properties > Sharing).
  2. In File > Options > Trust Center > Trust Center Settings > Trusted Add-in Catalogs, add the
     folder's network path, tick Show in Menu, and restart Excel.
  3. Choose Home > Add-ins > Advanced > Shared Folder > sigmatilde.

Mac
  1. Copy the manifest into ~/Library/Containers/com.microsoft.Excel/Data/Documents/wef
     (create wef if it is missing).
  2. Restart Excel, and choose Home > Add-ins > sigmatilde.

Web
  1. Open a workbook, and choose Home > Add-ins > More Settings > Upload My Add-in.
  2. Choose the manifest.

Then choose Home > Plan a study. Press Ctrl+C here to stop.`);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
