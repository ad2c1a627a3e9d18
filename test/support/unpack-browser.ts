import { bundledBrowser } from "./browser";

/** Runs before the workers start, so that none of them launches a browser that another is still unpacking. */
export async function setup() {
  if ((process.env.SIGMATILDE_BROWSER || "bundled") === "bundled") await bundledBrowser();
}
