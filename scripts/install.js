// Runs before anything is installed, so it is plain JavaScript with no dependencies.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const STAMP = "node_modules/.sigmatilde-lock";
const wanted = createHash("sha256").update(readFileSync("package-lock.json")).digest("hex");

if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== wanted) {
  console.log("Installing dependencies…");
  execSync("npm ci --ignore-scripts --include=dev --prefer-offline", { stdio: "inherit" });
  writeFileSync(STAMP, wanted);
}
