import { readFileSync } from "node:fs";
import axe from "axe-core";
import { beforeAll, describe, expect, test } from "vitest";
import { calculate } from "../support/calls";
import { withBrowser } from "../support/with-browser";

const site = withBrowser();
const RUNTIME = "node_modules/@microsoft/office-js/dist/custom-functions-runtime.js";
const { functions } = JSON.parse(readFileSync("functions.json", "utf8"));
const CLEANERS = [5, 0.9, "cumulative-within", 14, 4570, 0.88, "0.35; 0.45", 0.13];
/** The codes that the runtime sends to Excel. */
const [NOT_AVAILABLE, INVALID_VALUE] = [1, 7];

/** A page that may reach only the test's own server. */
async function isolatedPage(options) {
  const page = await site.browser.newPage(options);
  await page.route(
    (url) => !url.href.startsWith(site.server.url),
    (route) => route.abort(),
  );
  return page;
}

describe("in Microsoft's custom-functions runtime", () => {
  let page;
  let lastId = 0;

  beforeAll(async () => {
    page = await isolatedPage();
    await page.goto(`${site.server.url}/reference.html`);
    // The runtime keeps its dispatcher private, but binds that object's methods as it loads.
    await page.evaluate(() => {
      const { bind } = Function.prototype;
      Function.prototype.bind = function (target, ...rest) {
        if (target?._batchInvocationEntries) window.dispatcher = target;
        return bind.call(this, target, ...rest);
      };
    });
    // It also checks the name of its own file.
    await page.route("**/custom-functions-runtime.js", (route) => route.fulfill({ path: RUNTIME }));
    await page.addScriptTag({ url: "custom-functions-runtime.js" });
    await page.addScriptTag({ url: "functions.js" });
    await page.evaluate(() => {
      window.dispatcher._ensureSetResultsTaskIsScheduled = () => {};
    });
  });

  /** Sends the message that Excel sends for a cancelable function that accepts errors. */
  async function invoke(functionName, leading, options) {
    const matrix = (value) => (Array.isArray(value) ? value : [[value]]);
    const parameterValues = [...leading.map(matrix), ...(options ? [options.map(matrix)] : [])];
    const message = { invocationId: ++lastId, functionName, parameterValues, flags: 1 + 4 };
    await page.evaluate(
      (sent) =>
        window.dispatcher
          ._batchInvocationEntries([{ message: sent }])
          .forEach((batch) => window.dispatcher._invokeFunctionAndSetResult(batch)),
      message,
    );
    return lastId;
  }
  async function resultOf(id) {
    const result = await page.waitForFunction(
      (wanted) => JSON.stringify(window.dispatcher._resultEntryBuffer[wanted]?.result),
      id,
      { timeout: 120_000 },
    );
    return JSON.parse(await result.jsonValue());
  }

  test("every function of functions.json is registered", async () => {
    expect(await page.evaluate(() => Object.keys(CustomFunctions._association.mappings))).toEqual(
      functions.map(({ id }) => id),
    );
  });

  test("LONGN gives 28, and works with no options", async () => {
    expect((await resultOf(await invoke("LONGN", CLEANERS, ["theta", 0.12]))).value).toEqual([[28]]);
    expect((await resultOf(await invoke("XOVERN", [1, 0.8, 2, 1, 4, 0.5]))).value).toEqual([[34]]);
  });

  test("both kinds of error keep their message", async () => {
    expect(await resultOf(await invoke("LONGN", CLEANERS.with(5, 1.2), []))).toMatchObject({
      failed: true,
      errorCode: INVALID_VALUE,
      value: expect.stringMatching(/^rho is 1.2/),
    });
    expect(await resultOf(await invoke("SWSIZE", [0.2, 0.8, 3, 1, 0.08], ["cac", 0.5]))).toMatchObject({
      failed: true,
      errorCode: NOT_AVAILABLE,
      value: expect.stringMatching(/More clusters/),
    });
  });

  test("an error inside a grid, or given as an input, is the runtime's own kind", async () => {
    const block = functions
      .find(({ id }) => id === "LONGN")
      .parameters.slice(0, -1)
      .map(({ name }, i) => [name, CLEANERS[i]]);
    const { value } = await resultOf(await invoke("STUDYGRID", ["LONGN", "theta", [[0.12, 7]], "", ""], [block]));
    expect([value[1][1], JSON.stringify(value[2][1])]).toEqual([
      28,
      expect.stringMatching(/#VALUE!.*theta is 7|theta is 7.*#VALUE!/),
    ]);
    const input = await page.evaluate(() => {
      try {
        return CustomFunctions._association.mappings.SWICC(
          [[new CustomFunctions.Error(CustomFunctions.ErrorCode.notAvailable)]],
          [],
          {},
        );
      } catch (error) {
        return error.message;
      }
    });
    expect(input).toMatch(/^icc is the error #N\/A/);
  });

  test("a simulation runs on workers to the digits of one thread, and can be cancelled", async () => {
    const workers = [];
    page.on("worker", (worker) => workers.push(worker));
    const options = (runs) => ["working", "decay", "runs", runs];
    const endless = await invoke("SWSIM", [0.3, 4, 2, 10, 0.05], options(100_000));
    await page.evaluate(
      (id) => window.dispatcher._handleCancellationEntries([{ message: { invocationId: id } }]),
      endless,
    );
    expect(await resultOf(endless)).toMatchObject({
      errorCode: NOT_AVAILABLE,
      value: expect.stringMatching(/cancelled/),
    });

    const { value } = await resultOf(await invoke("SWSIM", [0.3, 4, 2, 10, 0.05], options(1000)));
    expect(workers.length).toBeGreaterThan(0);
    const shares = (table) => table.map((row) => row.slice(0, 3));
    expect(shares(value)).toEqual(
      shares(
        calculate("SWSIM", { effect: 0.3, design: 4, clusters: 2, size: 10, icc: 0.05, working: "decay", runs: 1000 }),
      ),
    );
  });
});

test("the task pane's page registers the functions at once, and loads the wizard only when it is shown", async () => {
  const page = await isolatedPage();
  const chunks = [];
  page.on("request", (request) => request.url().includes("/chunks/") && chunks.push(request.url()));
  await page.addInitScript(() => {
    Object.defineProperty(document, "visibilityState", { value: "hidden" });
    window.registered = [];
    window.CustomFunctions = { associate: (id) => window.registered.push(id) };
    window.Office = {
      onReady: (ready) => ready({ host: "Excel" }),
      VisibilityMode: { taskpane: "Taskpane" },
      EventType: {},
      addin: { onVisibilityModeChanged: (listener) => (window.show = () => listener({ visibilityMode: "Taskpane" })) },
      context: {
        requirements: { isSetSupported: () => true },
        officeTheme: { bodyBackgroundColor: "#262626" },
        document: { addHandlerAsync() {} },
      },
    };
  });
  await page.goto(`${site.server.url}/taskpane.html`);
  expect([await page.evaluate(() => window.registered.length), chunks]).toEqual([functions.length, []]);
  await page.evaluate(() => window.show());
  await page.getByRole("button", { name: /^Cleaning sprays/ }).click();
  await expect.poll(() => page.getByRole("status", { name: "Answer" }).innerText()).toBe("28 participants");
  expect(await page.locator(".pane").evaluate((pane) => getComputedStyle(pane).color)).toBe("rgb(255, 255, 255)");
  await page.evaluate(axe.source);
  expect((await page.evaluate(() => window.axe.run())).violations.map(({ id }) => id)).toEqual([]);
});
