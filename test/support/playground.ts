import { parseReference } from "../../src/hosts/area";

const VIEWPORT = { width: 1280, height: 900 };

/** The playground as a person uses it. The grid is a canvas, so cells alone are read through its API. */
export class Playground {
  faults = [];

  /** `sheet: false` holds the spreadsheet back until `loadSheet()`. `hash` is the fragment of a link, with its #. */
  static async open(browser, url, { sheet, hash, ...options } = {}, prepare = async () => {}) {
    const context = await browser.newContext({
      viewport: VIEWPORT,
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    await prepare(context);
    return new Playground(await context.newPage(), url).start({ sheet, hash });
  }

  constructor(page, url) {
    Object.assign(this, { page, url, pane: page.locator("#pane") });
    page.setDefaultTimeout(30_000);
    page.on("pageerror", (error) => this.faults.push(error.stack));
    page.on(
      "request",
      (request) =>
        !/^(data|blob):/.test(request.url()) &&
        !request.url().startsWith(url) &&
        this.faults.push(`request to ${request.url()}`),
    );
  }

  async start({ sheet = true, hash = "" } = {}) {
    if (!sheet) {
      const released = new Promise((release) => (this.releaseSheet = release));
      await this.page.route(/chunks\/univer/, (route) => released.then(() => route.continue()));
    }
    return this.load(hash);
  }

  /** Goes to a file of the same site, which keeps the browser's process and the scripts that it has compiled. */
  leave() {
    return this.page.goto(`${this.url}/assets/icon.svg`);
  }

  /** Empties the profile, and returns its tab for another test. */
  async vacate() {
    const { page } = this;
    await Promise.all(
      page
        .context()
        .pages()
        .map((other) => other !== page && other.close()),
    );
    await this.leave();
    await page.evaluate(async () => {
      localStorage.clear();
      sessionStorage.clear();
      for (const { name } of await indexedDB.databases())
        await new Promise((onsuccess, onerror) =>
          Object.assign(indexedDB.deleteDatabase(name), { onsuccess, onerror }),
        );
    });
    await Promise.all([page, page.context()].map((routed) => routed.unrouteAll({ behavior: "ignoreErrors" })));
    await page.setViewportSize(VIEWPORT);
    await page.emulateMedia({ media: null, colorScheme: "light", forcedColors: null, reducedMotion: null });
    await page.mouse.move(0, 0);
    for (const event of ["pageerror", "request", "dialog", "download", "console"]) page.removeAllListeners(event);
    return page;
  }

  /** Loads the page afresh. */
  async load(hash = "") {
    // A change of the fragment alone would not load anything.
    if (hash) await this.page.goto("about:blank");
    await this.page.goto(`${this.url}/${hash}`, { waitUntil: "commit" });
    return this.ready();
  }

  /** Waits for the pane and the toolbar, and for the sheet unless it is held back. */
  async ready() {
    await this.pane.locator("h2").first().waitFor();
    await this.page.locator("#toolbar button").first().waitFor();
    if (!this.releaseSheet) await this.page.locator('#sheet[aria-busy="false"]').waitFor();
    return this;
  }

  loadSheet() {
    this.releaseSheet();
    this.releaseSheet = undefined;
    return this.ready();
  }

  /** Waits until the workbook and the draft are both stored. */
  saved() {
    return this.page.getByRole("note", { name: "Storage" }).getByText("Saved", { exact: true }).waitFor();
  }

  close() {
    return this.page.context().close();
  }

  async area(address) {
    return parseReference(address, (await this.page.evaluate(() => playground.workbook.selection())).sheet);
  }

  async values(address) {
    return this.page.evaluate((area) => playground.workbook.values(area), await this.area(address));
  }

  async value(address) {
    return (await this.values(address))[0][0];
  }

  async formula(address) {
    return (await this.page.evaluate((area) => playground.workbook.formulas(area), await this.area(address)))[0][0];
  }

  /** The number of the first row at or below `from` whose first cell is `label`. */
  async rowOf(label, from = 1) {
    return (await this.values(`A${from}:A200`)).findIndex(([cell]) => cell === label) + from;
  }

  async beside(label) {
    const row = await this.rowOf(label);
    return row > 0 ? (await this.values(`B${row}:C${row}`))[0].find((cell) => cell !== "") : undefined;
  }

  /** Selects through the name box. */
  async select(address) {
    const nameBox = this.page.locator('#sheet [data-u-comp="defined-name"] input');
    await nameBox.click();
    await nameBox.fill(address);
    await nameBox.press("Enter");
    await this.page.waitForTimeout(150);
  }

  /** Univer parses and redraws a formula at every key, so all but the first and the last go in at once. */
  async type(address, text, { keyByKey = text.length < 8 } = {}) {
    const { keyboard } = this.page;
    await this.select(address);
    await keyboard.type(keyByKey ? text : text[0], { delay: 5 });
    if (!keyByKey) {
      await keyboard.insertText(text.slice(1, -1));
      await keyboard.type(text.at(-1));
    }
    await this.page.keyboard.press("Enter");
  }

  async paste(address, text) {
    await this.select(address);
    await this.page.evaluate((content) => navigator.clipboard.writeText(content), text);
    await this.page.keyboard.press("ControlOrMeta+V");
  }

  async newSheet(name) {
    await this.page.evaluate(async (sheet) => {
      const area = { sheet, row: 0, column: 0, rows: 1, columns: 1 };
      await playground.workbook.write({ area, contents: [[""]], styles: [], addsSheet: true });
      await playground.workbook.select(area);
    }, name);
  }

  openFile(name, buffer) {
    return this.page.locator("#toolbar input[type=file]").setInputFiles({ name, mimeType: "text/csv", buffer });
  }

  click(name) {
    return this.page.locator("#pane, #toolbar, [role=dialog]").getByRole("button", { name }).first().click();
  }

  fill(label, text) {
    return this.pane.getByRole("textbox", { name: label }).first().fill(text);
  }

  choose(label, value) {
    return this.pane.getByRole("combobox", { name: label }).first().selectOption(value);
  }

  answer() {
    return this.pane.getByRole("status", { name: "Answer" }).innerText();
  }

  cellMessage() {
    return this.page.locator("#cell-message").innerText();
  }
}
