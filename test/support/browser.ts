import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { listen } from "../../src/cli/serve";
import { staticSite } from "../../src/cli/static-site";

const ON_PATH = ["google-chrome", "google-chrome-stable", "chromium", "chromium-browser", "microsoft-edge"];
const INSTALLED = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  ...[process.env.PROGRAMFILES, process.env["PROGRAMFILES(X86)"], process.env.LOCALAPPDATA].flatMap((folder) =>
    folder
      ? [join(folder, "Google/Chrome/Application/chrome.exe"), join(folder, "Microsoft/Edge/Application/msedge.exe")]
      : [],
  ),
];

/** The headless Chromium from npm, where it can run. Unpacking it is not safe in two processes at once. */
export async function bundledBrowser() {
  if (process.platform !== "linux" || process.arch !== "x64") return undefined;
  // On this signal the package also unpacks the system libraries that a bare Linux lacks.
  process.env.AWS_EXECUTION_ENV ??= "AWS_Lambda_nodejs20.x";
  return (await import("@sparticuz/chromium")).default.executablePath();
}

/** SIGMATILDE_BROWSER names a browser, or is "bundled". That one comes first, as it opens a profile much more cheaply. */
async function browserPaths() {
  const chosen = process.env.SIGMATILDE_BROWSER;
  if (chosen && chosen !== "bundled") return [chosen];
  const onPath = ON_PATH.flatMap((name) =>
    (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
  );
  return [await bundledBrowser(), !chosen && [...onPath, ...INSTALLED].find(existsSync)].filter(Boolean);
}

export async function launchBrowser() {
  let cause;
  for (const executablePath of await browserPaths()) {
    try {
      return await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(
    "The browser tests need Chrome, Edge or Chromium. Install one, or set SIGMATILDE_BROWSER to its path.",
    {
      cause,
    },
  );
}

export async function serveFolder(folder) {
  const server = createServer(staticSite(folder));
  const port = await listen(server, 0, "");
  return {
    url: `http://127.0.0.1:${port}`,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
