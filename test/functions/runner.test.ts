import { describe, expect, test, vi } from "vitest";
import { entryNamed } from "../../src/catalog";
import { fromWorksheet, namedInputs } from "../../src/catalog/named-inputs";
import { partServer } from "../../src/catalog/running/part-server";
import { messagesOf, received } from "../../src/catalog/running/protocol";
import { WorkerPool } from "../../src/catalog/running/worker-pool";
import { Runner } from "../../src/functions/runner";
import { isPending } from "../../src/functions/service";
import { CLEANERS, calculate, refusal } from "../support/calls";

const SIMULATION = { effect: 0.3, design: 4, clusters: 2, size: 10, icc: 0.05, working: "decay-ri", runs: 2000 };
const ENDLESS = { ...SIMULATION, runs: 100_000 };
const call = (name, inputs) => ({ name, inputs: namedInputs(inputs) });

/** Workers that answer on this thread, through the real messages. */
function fakePool(size, loads = true) {
  const log = { parts: 0, ended: 0 };
  const start = (onReply, onFailure) => {
    const serve = partServer((reply) => onReply(structuredClone(reply)));
    return {
      terminate: () => log.ended++,
      post(request) {
        const copy = structuredClone(request);
        setTimeout(() => {
          if (!loads) return onFailure();
          if ("part" in copy) log.parts++;
          serve(copy);
        });
      },
    };
  };
  return [new WorkerPool(start, size), log];
}

const finished = (started) => (isPending(started) ? started.reply : started);

test("a formula and its error are answered without a worker", async () => {
  const runner = new Runner();
  expect(await finished(runner.start(call("LONGN", CLEANERS)))).toBe(28);
  expect(runner.start(call("LONGN", { ...CLEANERS, rho: 2 }))).toMatchObject({
    error: "#VALUE!",
    message: expect.stringMatching(/^rho is 2/),
  });
});

test.each([
  ["no Worker", () => undefined],
  ["one worker", () => fakePool(1)[0]],
  ["three workers", () => fakePool(3)[0]],
  ["workers that fail to load", () => fakePool(2, false)[0]],
])("a simulation gives the same digits with %s", async (_, pool) =>
  expect(await finished(new Runner(pool()).start(call("SWSIM", SIMULATION)))).toEqual(calculate("SWSIM", SIMULATION)),
);

test("unchanged inputs are not run again, at the same time or later", async () => {
  const [pool, log] = fakePool(2);
  const runner = new Runner(pool);
  const [first, second] = await Promise.all([1, 2].map(() => finished(runner.start(call("SWSIM", SIMULATION)))));
  expect(log.parts).toBeLessThanOrEqual(100);
  expect([second, runner.start(call("SWSIM", SIMULATION))]).toEqual([first, first]);
});

test("a worker's error reaches the cell with its message", async () => {
  const column = new Array(60_000).fill([1]);
  const started = new Runner(fakePool(1)[0]).start(
    call("SWFIT", { outcome: column, cluster: column, period: column, treatment: column }),
  );
  expect(await started.reply).toMatchObject({
    error: "#VALUE!",
    remark: { input: "cluster" },
    message: expect.stringMatching(/cluster has only one value/),
  });
});

describe.each([
  ["on workers", () => fakePool(2)[0]],
  ["in slices", () => undefined],
])("cancelling %s", (_, pool) => {
  test("from the pane ends the work, after it has shown progress", async () => {
    const runner = new Runner(pool());
    const { reply } = runner.start(call("STUDYCALC", { ...ENDLESS, function: "swsim" }));
    await vi.waitFor(() => expect(runner.activities()[0].progress).toBeGreaterThan(0), 60_000);
    expect(runner.activities()[0].name).toBe("SWSIM");
    runner.activities()[0].cancel();
    expect([await reply, runner.activities()]).toEqual([
      { error: "#N/A", message: expect.stringMatching(/cancelled/) },
      [],
    ]);
  });

  test("by one of two cells leaves the other its result", async () => {
    const runner = new Runner(pool());
    const [one, other] = [1, 2].map(() => runner.start(call("SWSIM", { ...SIMULATION, runs: 2500 })));
    one.cancel();
    expect(await other.reply).toHaveLength(8);
  });

  test("by the only cell ends it", async () => {
    const started = new Runner(pool()).start(call("SWSIM", ENDLESS));
    started.cancel();
    expect((await started.reply).error).toBe("#N/A");
  });
});

describe("a search on a simulation", () => {
  const SEARCH = { ...SIMULATION, function: "SWSIM", input: "clusters", target: 0.6, low: 1, high: 40 };

  test("shares each simulation among the workers, and its progress only rises", async () => {
    const [pool, log] = fakePool(2);
    const runner = new Runner(pool);
    const shown = [];
    runner.subscribe(() => shown.push(...runner.activities().map(({ progress = 0 }) => progress)));
    expect(await finished(runner.start(call("STUDYSOLVE", SEARCH)))).toBe(calculate("STUDYSOLVE", SEARCH));
    expect(log.parts).toBeGreaterThanOrEqual(200);
    expect(shown).toEqual(shown.toSorted((a, b) => a - b));
    // It needs two simulations, of the four that a search expects.
    expect([shown[0], shown.at(-1)]).toEqual([0, 0.5]);
  });

  test("can be cancelled", async () => {
    const runner = new Runner();
    const started = runner.start(call("STUDYSOLVE", { ...SEARCH, runs: 100_000 }));
    runner.activities()[0].cancel();
    expect((await started.reply).message).toMatch(/cancelled/);
  });
});

test.each([
  [{ row_values: "0.01;0.1" }, 200],
  [{ row_values: "0.01;2;0.1", column_input: "size", column_values: 12, ratio_to: "first_row" }, 200],
  [{ row_values: "0.01;0.1", result: "no such row" }, 200],
  [{ row_values: "0.01;0.02;0.03;0.04" }, 4],
])("a grid with fewer simulations than workers shares each among them: %o", async (axes, most) => {
  const [pool, log] = fakePool(4);
  const grid = { ...SIMULATION, function: "SWSIM", row_input: "icc", ...axes };
  const outcome = await finished(new Runner(pool).start(call("STUDYGRID", grid)));
  expect(outcome).toMatchObject(
    axes.result ? { error: "#VALUE!", message: refusal("STUDYGRID", grid) } : calculate("STUDYGRID", grid),
  );
  expect([log.parts > most / 2, log.parts <= most]).toEqual([true, true]);
});

test("a worker learns which typed input a block overrode", () => {
  const inputs = fromWorksheet(entryNamed("STUDYCHECK"), ["LONGN"], ["r", 10, [["r", 2]]]);
  expect([...messagesOf({ name: "STUDYCHECK", inputs })].reduce(received, undefined).inputs.get("r").overrides).toBe(
    "10",
  );
});

test("a large range reaches a worker in small messages, with what its file showed", () => {
  const cells = Array.from({ length: 60_000 }, (_, i) => [i, `row ${i}`, null]);
  const source = { header: 0, start: 1, summaries: [7], mark: () => "," };
  const inputs = new Map([["covariates", { name: "Covariates", cells, source }]]);
  const messages = [...messagesOf({ name: "SWFIT", inputs })].map((message) => structuredClone(message));
  expect(Math.max(...messages.slice(1).map((message) => message.cells.length))).toBeLessThan(51_000);
  const arrived = messages.reduce(received, undefined).inputs.get("covariates");
  expect(JSON.stringify(arrived.cells)).toBe(JSON.stringify(cells));
  expect([arrived.source.summaries, arrived.source.mark()]).toEqual([[7], ","]);
});

test("a grid of one simulation shows progress before its cell is done, and then the time left", async () => {
  const runner = new Runner();
  const grid = { ...ENDLESS, function: "SWSIM", row_input: "icc", row_values: 0.1, clusters: 30, size_cv: 0.5 };
  const { reply } = runner.start(call("STUDYGRID", grid));
  await vi.waitFor(() => expect(runner.activities()[0].secondsLeft).toBeGreaterThan(0), 60_000);
  const [{ progress, cancel }] = runner.activities();
  cancel();
  await reply;
  expect([progress > 0, progress < 1]).toEqual([true, true]);
});
