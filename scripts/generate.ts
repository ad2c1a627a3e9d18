import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { functionsJson } from "../src/site/host-files";
import { manifestFor } from "../src/site/manifest";
import { referenceMarkdown } from "../src/site/reference";
import { DEVELOPMENT_URL, siteSettings } from "../src/site/settings";

mkdirSync("docs", { recursive: true });
writeFileSync("functions.json", functionsJson(DEVELOPMENT_URL));
writeFileSync("manifest.xml", manifestFor(readFileSync("manifest.xml", "utf8"), siteSettings()));
writeFileSync("docs/reference.md", referenceMarkdown());
