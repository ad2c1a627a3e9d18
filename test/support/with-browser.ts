import { mkdirSync } from "node:fs";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { launchBrowser, serveFolder } from "./browser";
import { Playground } from "./playground";

/** A browser and a server of dist/ for one test file. A page error, or a request to another host, fails the test. */
export function withBrowser() {
  const opened = [];
  const site = {
    async open(options, prepare) {
      opened.push(await Playground.open(site.browser, site.server.url, options, prepare));
      return opened.at(-1);
    },
    /** Another tab of the same profile. */
    async openBeside({ page }) {
      opened.unshift(await new Playground(await page.context().newPage(), site.server.url).load());
      return opened[0];
    },
    /** The pane without the spreadsheet, which is most of the cost of opening. */
    openPane: (options, prepare) => site.open({ ...options, sheet: false }, prepare),
  };
  beforeAll(
    async () => Object.assign(site, { browser: await launchBrowser(), server: await serveFolder("dist") }) && undefined,
  );
  afterEach(async ({ task }) => {
    const playgrounds = opened.splice(0);
    for (const playground of playgrounds) {
      mkdirSync("screenshots", { recursive: true });
      await playground.page.screenshot({ path: `screenshots/${task.name.replace(/\W+/g, "-").slice(0, 60)}.png` });
    }
    await Promise.all(playgrounds.map((playground) => playground.close()));
    expect(playgrounds.flatMap(({ faults }) => faults)).toEqual([]);
  });
  afterAll(async () => {
    await site.browser?.close();
    site.server?.close();
  });
  return site;
}
