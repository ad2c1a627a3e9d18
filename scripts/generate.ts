import { mkdirSync, writeFileSync } from "node:fs";
import { functionsJson } from "../src/site/host-files";
import { referenceMarkdown } from "../src/site/reference";
import { DEVELOPMENT_URL } from "../src/site/settings";

mkdirSync("docs", { recursive: true });
writeFileSync("functions.json", functionsJson(DEVELOPMENT_URL));
writeFileSync("docs/reference.md", referenceMarkdown());
