import { mkdirSync } from "node:fs";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { launchBrowser, serveFolder } from "./browser";
import { Playground } from "./playground";

/** A browser and a server of dist/ for one test file. A page error, or a request to another host, fails the test. */
export function withBrowser() {
  const opened = [];
  // A new profile costs twice what a reload does, so each test leaves its first plain tab, emptied, to the next.
  let [spareTab, reusable] = [];
  const site = {
    /** Any option of Playwright's, a `prepare`, or a second call in one test gives a new profile. */
    async open({ sheet, hash, ...options } = {}, prepare = undefined) {
      const [tab, isPlain] = [spareTab, !prepare && Object.keys(options).length === 0];
      if (isPlain) spareTab = undefined;
      const playground = await (isPlain && tab
        ? new Playground(tab, site.server.url).start({ sheet, hash })
        : Playground.open(site.browser, site.server.url, { sheet, hash, ...options }, prepare));
      if (isPlain) reusable ??= playground;
      opened.push(playground);
      return playground;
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
    const kept = task.result?.state === "fail" || reusable?.page.isClosed() ? undefined : reusable;
    reusable = undefined;
    mkdirSync("screenshots", { recursive: true });
    for (const { page } of playgrounds.filter(({ page }) => !page.isClosed()))
      await page.screenshot({ path: `screenshots/${task.name.replace(/\W+/g, "-").slice(0, 60)}.png` });
    for (const playground of playgrounds)
      if (playground.page.context() !== kept?.page.context()) await playground.close();
    if (kept) spareTab = await kept.vacate();
    expect(playgrounds.flatMap(({ faults }) => faults)).toEqual([]);
  });
  afterAll(async () => {
    await site.browser?.close();
    site.server?.close();
  });
  return site;
}
