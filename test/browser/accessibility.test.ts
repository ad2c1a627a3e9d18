import axe from "axe-core";
import { expect, test } from "vitest";
import { withBrowser } from "../support/with-browser";
import { WARDS, answers, plan, state, unfold, valueOf } from "../support/wizard";

const site = withBrowser();

async function findings(p) {
  // Colours are read at rest, off any button.
  await p.page.mouse.move(0, 0);
  await p.page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  const { violations } = await p.page.evaluate(() => window.axe.run("#pane"));
  const serious = violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
  const overflows = await p.pane.locator(".pane-body").evaluate((body) => body.scrollWidth > body.clientWidth);
  return [...serious, ...(overflows ? [`${await p.pane.locator("h2").innerText()} scrolls sideways`] : [])];
}

const unfoldAll = (p) =>
  p.pane.evaluate(async (pane) => {
    for (let folded; (folded = pane.querySelector('[aria-expanded="false"]')); await new Promise(setTimeout))
      folded.click();
    for (const details of pane.querySelectorAll("details")) details.open = true;
  });

const THEMES = [
  { colorScheme: "dark", forcedColors: "none" },
  { colorScheme: "dark", forcedColors: "active" },
  { colorScheme: "light", forcedColors: "none" },
];

test("the pages fit 320 px with no serious finding, in the light, dark and high-contrast themes", async () => {
  const p = await site.openPane({ viewport: { width: 320, height: 700 } });
  await p.page.evaluate(axe.source);
  await p.page.addStyleTag({ content: "* { transition: none !important; }" });
  const found = [];
  async function check(themes = THEMES) {
    await unfoldAll(p);
    for (const theme of themes) {
      await p.page.emulateMedia(theme);
      found.push(...(await findings(p)));
    }
  }
  // The wedge, the data and the home page between them have every control, and are seen in every theme.
  for (const kind of [
    "Randomised trial",
    "Parallel cluster",
    "Another cluster",
    "Crossover or",
    "Cohort whose",
    "Clustered obs",
  ]) {
    await plan(p, kind);
    await check(kind === "Cohort whose" ? THEMES : THEMES.slice(-1));
    await p.click("Home");
  }
  await plan(p, "Stepped wedge", WARDS);
  await unfoldAll(p);
  await p.click("Add a scenario");
  await state(p, { To$: "0.6", "Simulated studies": "50" });
  await p.click("Run the simulation");
  await p.pane
    .getByLabel("Simulation found")
    .getByText(/in all/)
    .waitFor();
  await check();
  await state(p, { Intracluster: "2" });
  await check();
  await p.click("Home");
  await check();

  await p.loadSheet();
  await p.click(/^Start from data/);
  await state(p, { "Kind of study": "A stepped-wedge" });
  await p.click("Try simulated data");
  await p.pane.getByText("The seven variances").waitFor();
  await check();
  expect([...new Set(found)]).toEqual([]);
});

test("at 1280 × 600 the answer stays in view, and leaves most of the pane to the form", async () => {
  const p = await site.openPane({ viewport: { width: 1280, height: 600 } });
  await plan(p, "Stepped wedge", WARDS);
  await p.pane.getByRole("group", { name: "Cautions" }).waitFor();
  const [footer, body] = await Promise.all(["footer", "main"].map((part) => p.pane.locator(part).boundingBox()));
  expect([footer.y + footer.height <= 600, body.height > 330]).toEqual([true, true]);
  await unfold(p, "Analysis");
  await state(p, { Significance: "200" });
  await p.click("Explore");
  await p.click("Go to it");
  expect(await p.page.evaluate(() => document.activeElement.value)).toBe("200");
});

test("a design is stated, drawn and inserted by keyboard alone", async () => {
  const p = await site.open();
  await p.newSheet("Plan");
  const { keyboard } = p.page;
  async function tabTo(name) {
    for (let presses = 0; presses < 80; presses++) {
      const focused = await p.page.evaluate(() =>
        ((own) => own.ariaLabel ?? own.labels?.[0]?.innerText ?? own.innerText)(document.activeElement),
      );
      if (name.test(focused)) return;
      await keyboard.press("Tab");
    }
    throw new Error(`Tab did not reach ${name}`);
  }
  async function press(name) {
    await tabTo(name);
    await keyboard.press("Enter");
  }
  await p.pane.getByRole("button").first().focus();
  await press(/^Stepped wedge/);
  await tabTo(/^Sequence 1, period 1/);
  for (const key of ["ArrowDown", "ArrowRight", "ArrowRight", "Space"]) await keyboard.press(key);
  await press(/^Keep 3 as Clusters/);
  await tabTo(/^People in each/);
  await keyboard.type("25");
  await answers(p, /1,425 people/);
  await press(/^Insert into sheet$/);
  await expect.poll(async () => (await p.values("C1:G40")).some((row) => row.join() === "0,0,.,1,1")).toBe(true);
  expect(await valueOf(p, "placeholders")).toMatch(/^sd = 10/);
});
