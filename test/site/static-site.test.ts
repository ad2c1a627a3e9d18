import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { serveFolder } from "../support/browser";

const SCRIPT = "console.log('sigmatilde');\n".repeat(20_000);
const parent = mkdtempSync(join(tmpdir(), "sigmatilde-"));
const folder = join(parent, "site");
let server;

beforeAll(async () => {
  mkdirSync(join(folder, "chunks"), { recursive: true });
  const files = { "index.html": "home", "a.js": SCRIPT, "empty.js": "", ".hidden": "no", "../outside.txt": "no" };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  server = await serveFolder(folder);
});
afterAll(() => {
  server.close();
  rmSync(parent, { recursive: true });
});

function send(path, options = {}) {
  return new Promise((resolve, reject) =>
    request(server.url, { path, agent: false, ...options }, resolve)
      .on("error", reject)
      .end(),
  );
}

async function ask(path, options) {
  const response = await send(path, options);
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

test.each([
  ["gzip", gunzipSync],
  ["br", brotliDecompressSync],
])("a script goes compressed with %s", async (encoding, unpack) => {
  const { headers, body } = await ask("/a.js", { headers: { "Accept-Encoding": encoding } });
  expect(headers).toMatchObject({ "content-encoding": encoding, "access-control-allow-origin": "*" });
  expect(body.length).toBeLessThan(SCRIPT.length / 10);
  expect(String(unpack(body))).toBe(SCRIPT);
});

test("a file that the browser has is not sent again", async () => {
  const { headers } = await ask("/a.js");
  expect((await ask("/a.js", { headers: { "If-None-Match": headers.etag } })).status).toBe(304);
});

test.each(["bytes=5-2", "bytes=-1", "bytes=9999999-", "bytes=1-2,4-3", "bytes=1e99--4", "lines"])(
  "Range: %s gets the whole file",
  async (Range) => {
    const [script, empty] = [
      await ask("/a.js", { headers: { Range } }),
      await ask("/empty.js", { headers: { Range } }),
    ];
    expect([script.status, String(script.body), empty.status]).toEqual([200, SCRIPT, 200]);
  },
);

test.each([
  ["/../outside.txt"],
  ["/%2e%2e/outside.txt"],
  ["/..%5coutside.txt"],
  ["/.hidden"],
  ["/chunks"],
  ["/chunks/"],
  ["/a.js/b"],
  ["/%"],
  ["/%00"],
  [`/${"a".repeat(5000)}`],
  ["http://[/"],
  ["*", { method: "OPTIONS" }],
  ["/a.js", { method: "DELETE" }],
  ["/a.js", { headers: { "If-Match": '"other"' } }],
])("odd request %# is refused, and the server goes on", async (path, options) => {
  expect((await ask(path, options)).status).toBeOneOf([400, 404, 412]);
  expect(String((await ask("/")).body)).toBe("home");
});

test("the server outlives a client that leaves, and follows a folder that is rebuilt", async () => {
  (await send("/a.js", { headers: { "Accept-Encoding": "gzip" } })).destroy();
  writeFileSync(join(folder, "b.js"), "new");
  expect(String((await ask("/b.js")).body)).toBe("new");
  rmSync(join(folder, "b.js"));
  expect((await ask("/b.js")).status).toBe(404);
});
