// Excel on the Mac uses WebKit. This runs the built functions and pane in WebKitGTK, on the fake host.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { setTimeout as pause } from "node:timers/promises";
import { calculate } from "../../src/catalog";
import { listen } from "../../src/cli/serve";
import { staticSite } from "../../src/cli/static-site";
import { OFFICE_FOLDER, OFFICE_URL, hostScript } from "../support/office";
import { fixtureRange } from "../support/ranges";

const [dist, office] = [staticSite("dist"), staticSite(OFFICE_FOLDER)];
// WebDriver has no way to run a script first or to answer for another host, so the page is served with both changed.
const server = createServer((request, response) => {
  if (request.url.startsWith("/office/"))
    return office(Object.assign(request, { url: request.url.slice(7) }), response);
  if (request.url !== "/taskpane.html") return dist(request, response);
  const first = `<script>window.errors = []; onerror = (text) => errors.push(text); ${hostScript({ platform: "Mac" })}</script>`;
  response.setHeader("Content-Type", "text/html");
  response.end(
    readFileSync("dist/taskpane.html", "utf8").replace(
      `<script src="${OFFICE_URL}`,
      () => `${first}<script src="office/`,
    ),
  );
});
const port = await listen(server, 0, "");
const spare = createServer();
const driverPort = await listen(spare, 0, "");
spare.close();
const driver = spawn("WebKitWebDriver", [`--port=${driverPort}`], { stdio: "ignore" });
driver.on("error", () => {
  console.error("WebKitWebDriver is missing. On Debian, install webkit2gtk-driver, and run this under xvfb-run.");
  process.exit(1);
});

async function command(path, body, method = body ? "POST" : "GET") {
  const { value } = await (
    await fetch(`http://127.0.0.1:${driverPort}${path}`, { method, body: JSON.stringify(body) })
  ).json();
  if (value?.error && value.stacktrace !== undefined) throw new Error(`${value.error}: ${value.message}`);
  return value;
}

async function eventually(attempt) {
  for (let tries = 0; ; tries++, await pause(200)) {
    try {
      return await attempt();
    } catch (error) {
      if (tries === 100) throw error;
    }
  }
}

let session;
try {
  await eventually(() => command("/status"));
  const { sessionId, capabilities } = await command("/session", { capabilities: {} });
  session = `/session/${sessionId}`;
  await command(`${session}/timeouts`, { script: 300_000 });
  const inPage = (script, ...args) => command(`${session}/execute/sync`, { script: `return ${script}`, args });
  const click = (text) =>
    eventually(async () => {
      const element = await command(`${session}/element`, {
        using: "xpath",
        value: `//button[starts-with(normalize-space(), "${text}")]`,
      });
      await command(`${session}/element/${Object.values(element)[0]}/click`, {});
    });
  const sees = (text) =>
    eventually(async () => assert.ok((await inPage("document.body.innerText")).includes(text), text));
  await command(`${session}/window/rect`, { width: 400, height: 1000 });
  await command(`${session}/url`, { url: `http://127.0.0.1:${port}/taskpane.html` });
  await sees("What are you planning?");

  const metadata = JSON.parse(readFileSync("dist/functions.json", "utf8")).functions;
  const asRange = (value) =>
    value.file
      ? fixtureRange(value.file, ...(value.columns ?? []))
      : !Array.isArray(value)
        ? [[value]]
        : Array.isArray(value[0])
          ? value
          : [value];
  const cases = readdirSync("test/fixtures/cases")
    .flatMap((file) => JSON.parse(readFileSync(`test/fixtures/cases/${file}`, "utf8")))
    .filter(({ inputs, expect }) => inputs && !expect.error);
  const calls = cases.map(({ function: name, inputs }) => {
    const named = Object.entries(inputs)
      .filter(([, value]) => value !== "")
      .map(([input, value]) => [input, asRange(value)]);
    const blanks = metadata
      .find(({ id }) => id === name)
      .parameters.slice(1)
      .map(() => [[""]]);
    return {
      name,
      named: Object.fromEntries(named),
      args: [...blanks, ...named.flatMap(([input, range]) => [[[input]], range])],
    };
  });
  const results = JSON.parse(
    await inPage(
      "Promise.all(JSON.parse(arguments[0]).map(([name, args]) => excel.callFunction(name, args))).then(JSON.stringify)",
      JSON.stringify(calls.map(({ name, args }) => [name, args])),
    ),
  );
  let worst = 0;
  calls.forEach(({ name, named }, i) => {
    const own = results[i].flat();
    [calculate(name, named)].flat(2).forEach((expected, j) => {
      if (typeof expected !== "number")
        return assert.equal(own[j].error ?? own[j], expected.error ?? expected, `${name} ${cases[i].id}`);
      const gap = Math.abs(own[j] - expected) / Math.max(Math.abs(expected), 1e-3);
      assert.ok(gap < 1e-5, `${name} ${cases[i].id}: ${JSON.stringify(own[j])} against ${expected}`);
      worst = Math.max(worst, gap);
    });
  });

  await click("Examples from the papers");
  await click("Cleaning sprays");
  await click("Insert into sheet");
  await sees("Inserted at Sheet1!A1");
  assert.deepEqual(await inPage('excel.values("A3")'), [["28 participants"]]);
  await click("Sensitivity table");
  await click("Insert table");
  await sees("Inserted at Sheet1!A5");
  await click("Put picture in sheet");
  await sees("The picture is in the sheet");
  mkdirSync("screenshots", { recursive: true });
  writeFileSync("screenshots/webkit.png", await command(`${session}/screenshot`), "base64");
  await click("Confirm by simulation");
  await click("Run the simulation");
  await sees("Simulated power");
  assert.deepEqual(await inPage("[...errors, ...excel.faults]"), []);
  console.log(
    `WebKit ${capabilities.browserVersion}: the pane works, and ${calls.length} cases are within ${worst.toExponential(0)} of Node's results.`,
  );
} finally {
  if (session) await command(session, undefined, "DELETE");
  driver.kill();
  server.closeAllConnections();
  server.close();
}
