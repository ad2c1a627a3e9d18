import { execSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { calculate, expectClose, lookUp } from "../support/calls";

const folder = mkdtempSync(join(tmpdir(), "sigmatilde-"));
const installed = join(folder, "node_modules/sigmatilde");
const CLEANERS = [
  "effect=5",
  "power=0.9",
  "model=cumulative-within",
  "r=14",
  "sigma2=4570",
  "rho=0.88",
  "pe=0.35;0.45",
  "rho_e=0.13",
  "theta=0.12",
];
const TRIAL = readFileSync("test/fixtures/data/sw-unbalanced-simulated.csv", "utf8");

const node = (...args) => spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
const cli = (...args) => node(join(installed, "lib/cli.js"), ...args);

beforeAll(() => {
  execSync(`npm pack --ignore-scripts --pack-destination "${folder}"`, { stdio: "ignore" });
  const [archive] = readdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  execSync(`npm install --offline --no-audit ./${archive}`, { cwd: folder, stdio: "ignore" });
});
afterAll(() => rmSync(folder, { recursive: true }));

test("an installed copy has no dependencies, and carries its licences", () => {
  expect(readdirSync(join(folder, "node_modules")).filter((name) => !name.startsWith("."))).toEqual(["sigmatilde"]);
  expect(existsSync(join(installed, "LICENSE"))).toBe(true);
  const notices = readFileSync(join(installed, "dist/THIRD-PARTY-NOTICES.txt"), "utf8");
  for (const name of ["@univerjs/core", "ml-matrix", "jstat", "react", "chart.js", "papaparse"])
    expect(notices).toContain(`\n${name} `);
});

test("a simulation on the installed copy's workers has the digits of one thread", () => {
  const inputs = {
    effect: 0.3,
    design: 4,
    clusters: 3,
    size: 10,
    size_cv: 0.5,
    icc: 0.05,
    working: "decay",
    runs: 5000,
  };
  const { stdout, stderr } = cli("calc", "SWSIM", "--json", ...Object.entries(inputs).map((pair) => pair.join("=")));
  expect(existsSync(join(installed, "lib/cli-worker.js"))).toBe(true);
  expect([JSON.parse(stdout), stderr]).toEqual([calculate("SWSIM", inputs), ""]);
});

test("the library exports little, and is typed", () => {
  writeFileSync(
    join(folder, "use.ts"),
    `import { InputError, type Range, calculate, calculateAsync } from "sigmatilde";
    export const n: number = calculate("XOVERN", { effect: 1, power: 0.8, p: 2, p1: 1, sigma2: 4, rho: 0.5 });
    const design = calculate("SWDESIGN", { sequences: 3 });
    export const power: number = calculate("SWPOWER", { design, clusters: Int32Array.of(2, 2, 3), alpha: undefined });
    declare const range: Range;
    const fit = calculate("SWFIT", { outcome: new Float64Array(9), cluster: range, period: "", treatment: [1, undefined] });
    calculate("SWPOWER", { ...Object.fromEntries(fit), effect: 1 });
    calculate("LONGFIT", { time: [new Date()], covariates: [new Float64Array(2)] });
    calculate("LONGN", { rho_e: "" });
    calculate("STUDYTEXT", { function: "SWPOWER", design });
    export const later: Promise<number> = calculateAsync("SWPOWER", { design }, {
      signal: AbortSignal.timeout(1),
      onProgress: (share) => share.toFixed(),
    });
    export const faulty = (error: unknown): string | undefined => (error instanceof InputError ? error.input : "");
    // @ts-expect-error: not a model
    calculate("LONGN", { model: "linear" });
    // @ts-expect-error: only a leading input may be blank
    calculate("LONGN", { alpha: "" });`,
  );
  const strictly = ["--noEmit", "--strict", "--exactOptionalPropertyTypes", "--module", "nodenext"];
  expect(node(resolve("node_modules/typescript/bin/tsc"), ...strictly, "use.ts").stdout).toBe("");
  const script =
    'import * as api from "sigmatilde"; console.log(Object.keys(api).join(), api.calculate("XOVERN", { effect: 1, power: 0.8, p: 2, p1: 1, sigma2: 4, rho: 0.5 }))';
  expect(node("--input-type=module", "-e", script).stdout).toMatch(
    /^InputError,NoSolutionError,calculate,calculateAsync,functionNames \S*34/,
  );
});

describe("calc", () => {
  test("prints a number alone, through npx", () => {
    expect(
      execSync(`npx --offline sigmatilde calc LONGN ${CLEANERS.map((pair) => `"${pair}"`).join(" ")}`, {
        cwd: folder,
        encoding: "utf8",
      }),
    ).toBe("28\n");
  });

  test("aligns a table, or prints JSON", () => {
    expect(cli("calc", "exposuredist", "r=1", "pe=0.25", "rho_e=0").stdout).toBe(
      "exposed_periods  probability\n0                     0.5625\n1                      0.375\n2                     0.0625\n",
    );
    expect(cli("calc", "SWDESIGN", "sequences=2", "transition=1", "--json").stdout).toBe('[[0,".",1,1],[0,0,".",1]]\n');
  });

  test.each([
    ["a clean file", TRIAL],
    [
      "a spreadsheet's export",
      Buffer.from(
        `\ufeffTrial export\n\n${TRIAL.replaceAll(",", ";").replaceAll(".", ",").replace("score", " Score ").replaceAll("\n", "\r\n")}`,
        "utf16le",
      ),
    ],
  ])("reads columns from %s", (_, content) => {
    writeFileSync(join(folder, "trial.csv"), content);
    const columns = Object.entries({
      outcome: "score",
      cluster: "site",
      period: "period",
      treatment: "treated",
      covariates: "age",
    }).map(([name, column]) => `${name}=@trial.csv:${column}`);
    // lme4 with clubSandwich
    expectClose(
      lookUp(JSON.parse(cli("calc", "SWFIT", ...columns, "--json").stdout), "CR3", "se"),
      0.284951387123585,
      1e-4,
    );
  });

  test("reads standard input, once for all of its columns, and a workbook with code that it loads only then", () => {
    const args = ["calc", "LONGFIT", "outcome=@-:y", "subject=@-:id", "time=@-:month", "covariance=CS", "show=inputs"];
    const [text, workbook] = ["csv", "xlsx"].map((ending) =>
      spawnSync(process.execPath, [join(installed, "lib/cli.js"), ...args], {
        input: readFileSync(`test/fixtures/inputs/visits.${ending}`),
        encoding: "utf8",
      }),
    );
    expect([text.stdout, workbook.stdout]).toEqual([expect.stringMatching(/^covariance +CS\nsigma2/), text.stdout]);
    const holdsReader = (file) => readFileSync(join(installed, file), "utf8").includes("sharedStrings");
    expect(["lib/xlsx.js", "lib/cli.js", "dist/functions.js", "dist/playground.js"].map(holdsReader)).toEqual([
      true,
      false,
      false,
      false,
    ]);
  });

  test("lists a function's inputs", () => {
    expect(cli("calc", "longn", "--help").stdout).toMatch(
      /calc LONGN.*Main inputs:\n {2}effect\n.*Options:.*alpha \(default 0.05\)/s,
    );
  });

  test("reads a matrix from a file or from braces", () => {
    writeFileSync(join(folder, "design.csv"), "first,second\n1,0\n0,1\n");
    const rest = ["clusters=7;6", "size=1", "icc=0.8", "sigma2=5"];
    // SteppedPower
    for (const design of ["@design.csv", "{1,0;0,1}"])
      expectClose(Number(cli("calc", "SWSE", `design=${design}`, ...rest).stdout), 0.3933978962347216);
  });

  test.each([
    [["calc", "LONGN", ...CLEANERS, "rho=2"], /^rho is "2"/],
    [["calc", "LONGM"], /Did you mean LONGN/],
    [["calc", "LONGN", "effect"], /name=value/],
    [["calc", "EXPOSURESTATS", "exposure=@absent.csv"], /no such file/],
    [
      ["calc", "EXPOSURESTATS", `exposure=@${resolve("test/fixtures/data/generated-trial.csv")}:treatd`],
      /Did you mean treated/,
    ],
    [["calc", "LONGN", "--port", "1"], /--port is not an option of calc/],
    [["--colour"], /--colour/],
    [["calc", "LONGN", "--effect=5"], /without dashes, as effect=5/],
    [["calc", "LONGN", "--effect", "-5"], /without dashes, as effect=-5/],
    [["calc", "SWFIT", "outcome=trial.csv:score"], /put @ before its name: outcome=@trial.csv:score/],
    [["calc", "SWFIT", "outcome=score"], /outcome=@data.csv:score/],
    [["calc", "LONGN", "model=\u001b[2Jx\ny"], /^model is "\\u001b\[2Jx y"/],
  ])("fails on standard error for %j", (args, message) => {
    expect(cli(...args)).toMatchObject({ status: 1, stdout: "", stderr: expect.stringMatching(message) });
  });
});

test("export writes a site for its host, and overwrites nothing", () => {
  expect(cli("export", "site", "--url", "https://example.org/st/").status).toBe(0);
  for (const file of ["manifest.xml", "functions.json"]) {
    const content = readFileSync(join(folder, "site", file), "utf8");
    expect([content.includes("https://example.org/st/reference.html"), content.includes("localhost")]).toEqual([
      true,
      false,
    ]);
  }
  expect(cli("export", "site", "--url", "https://example.org").stderr).toMatch(/not an empty folder/);
});

test("the server gives its own files alone, and explains a busy port", async () => {
  const server = spawn(process.execPath, [join(installed, "lib/cli.js"), "--port", "0"], { cwd: folder });
  try {
    const port = /127\.0\.0\.1:(\d+)/.exec(String(await once(server.stdout, "data")))[1];
    const status = (path) =>
      new Promise((done) => get({ host: "127.0.0.1", port, path }, (response) => done(response.resume().statusCode)));
    expect(
      await Promise.all(["/", "/functions.js", "/../package.json", "/%2e%2e/lib/cli.js", "/%"].map(status)),
    ).toEqual([200, 200, 404, 404, 404]);
    expect(cli("--port", port)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`Port ${port} is already in use`),
    });
  } finally {
    server.kill();
  }
});
