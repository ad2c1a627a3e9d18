import { readFileSync } from "node:fs";
import { join } from "node:path";

export const OFFICE_URL = "https://appsforoffice.microsoft.com/lib/1/hosted/";
export const OFFICE_FOLDER = "node_modules/@microsoft/office-js/dist";

/** The fake host, as one script to run before office.js. */
export function hostScript(options = {}) {
  const parts = ["sheets", "objects", "bridge"].map((name) => readFileSync(`test/support/office/${name}.js`, "utf8"));
  return [`window.excelOptions = ${JSON.stringify(options)};`, ...parts].join("\n");
}

/** The built task pane under Microsoft's office.js. It can reach only the test's own server. Panes that are given one `profile` share their storage. */
export async function openInExcel({ browser, server, profile }, options = {}, prepare = () => {}) {
  const page = await (profile ?? browser).newPage();
  await page.setViewportSize({ width: 360, height: 900 });
  const faults = [];
  page.setDefaultTimeout(30_000);
  page.on("pageerror", (error) => faults.push(error.stack));
  await page.route(
    ({ href }) => !href.startsWith(server.url),
    (route) => {
      const url = route.request().url();
      return url.startsWith(OFFICE_URL)
        ? route.fulfill({ path: join(OFFICE_FOLDER, new URL(url).pathname.split("/hosted/")[1]) })
        : route.abort();
    },
  );
  await page.addInitScript(hostScript(options));
  await prepare(page);
  await page.goto(`${server.url}/taskpane.html`);
  await page.waitForFunction(() => excel.isReady());
  return {
    page,
    faults: async () => [...faults, ...(await page.evaluate(() => excel.faults))],
    /** Calls a method of the user's side of the host. */
    act: (method, ...args) => page.evaluate(([name, given]) => excel[name](...given), [method, args]),
    set: (state) => page.evaluate((given) => void Object.assign(excel, given), state),
    click: (name) =>
      page
        .getByRole("button", { name, exact: typeof name === "string" })
        .first()
        .click(),
    sees: (text) => page.getByText(text).first().waitFor(),
    answer: () => page.getByRole("status", { name: "Answer" }).innerText(),
  };
}
