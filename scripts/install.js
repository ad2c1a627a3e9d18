// Runs before anything is installed, so it is plain JavaScript with no dependencies.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const STAMP = "node_modules/.sigmatilde-lock";
const wanted = createHash("sha256").update(readFileSync("package-lock.json")).digest("hex");

if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== wanted) {
  // As the prepare script of an install, everything is already there. Output stays off stdout, where npm pack names its file.
  if (!["install", "ci"].includes(process.env.npm_command)) {
    console.error("Installing dependencies…");
    execSync("npm ci --ignore-scripts --include=dev --prefer-offline --no-dry-run", { stdio: ["ignore", 2, 2] });
  }
  writeFileSync(STAMP, wanted);
}
