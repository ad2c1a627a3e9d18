import axe from "axe-core";
import { expect, test } from "vitest";
import { withBrowser } from "../support/with-browser";

const site = withBrowser();

async function findings(p) {
  // Colours are read at rest: off any button, and after its transition.
  await p.page.mouse.move(0, 0);
  await p.page.waitForTimeout(400);
  const { violations } = await p.page.evaluate(() => window.axe.run("#pane"));
  const serious = violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
  const overflows = await p.pane.locator(".pane-body").evaluate((body) => body.scrollWidth > body.clientWidth);
  return [...serious, ...(overflows ? [`${await p.pane.locator("h2").innerText()} scrolls sideways`] : [])];
}

test.each([
  ["light", { colorScheme: "light" }],
  ["dark", { colorScheme: "dark" }],
  ["high-contrast", { colorScheme: "dark", forcedColors: "active" }],
])("every page fits 320 px with no serious finding in the %s theme", async (_, theme) => {
  const p = await site.open({ ...theme, viewport: { width: 320, height: 700 } });
  await p.page.evaluate(axe.source);
  const found = await findings(p);
  for (const example of [/^Cleaning sprays/, /^Arsenic/, /^A stepped wedge/, /^A crossover/]) {
    await p.click(example);
    for (const tab of ["Summary", "Sensitivity", "Text", "Simulate"]) {
      await p.tab(tab);
      found.push(...(await findings(p)));
    }
    for (const step of await p.pane.getByRole("button", { name: /^Step/ }).all()) {
      await step.click();
      found.push(...(await findings(p)));
    }
    await p.click("Home");
  }
  await p.click(/^Analyse a trial/);
  await p.click("Try simulated data");
  await p.pane.getByText("Inputs for planning").waitFor();
  expect([...new Set([...found, ...(await findings(p))])]).toEqual([]);
});

test("a design is drawn and inserted by keyboard alone", async () => {
  const p = await site.open();
  await p.newSheet("Plan");
  const { keyboard } = p.page;
  async function tabTo(name) {
    for (let presses = 0; presses < 40; presses++) {
      if (name.test(await p.page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.innerText)))
        return;
      await keyboard.press("Tab");
    }
    throw new Error(`Tab did not reach ${name}`);
  }
  async function press(name) {
    await tabTo(name);
    await keyboard.press("Enter");
  }
  await p.pane.getByRole("button").first().focus();
  await press(/^Stepped-wedge/);
  await press(/^Next$/);
  await tabTo(/^Sequence 1, period 1/);
  for (const key of ["ArrowDown", "ArrowRight", "ArrowRight", "Space"]) await keyboard.press(key);
  for (let step = 0; step < 3; step++) await press(/^Next$/);
  await press(/^Insert into sheet$/);
  await expect.poll(() => p.values("A14:E14")).toEqual([[0, 0, ".", 1, 1]]);
});
