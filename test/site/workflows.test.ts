// The workflows cannot run here. These checks keep them in step with the commands and settings that they use.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const read = (path) => readFileSync(path, "utf8");
const [TEST, PUBLISH] = ["test", "publish"].map((name) => read(`.github/workflows/${name}.yml`));

test("the workflows run the tests and the build, by scripts that exist", () => {
  const used = [...(TEST + PUBLISH).matchAll(/run: npm (?:run )?(\S+)/g)].map(([, script]) => script);
  expect(used).toEqual(["test", "test:ooxml", "build"]);
  expect(Object.keys(JSON.parse(read("package.json")).scripts)).toEqual(expect.arrayContaining(used));
});

test("publishing sets each variable that the build reads, and names no address of its own", () => {
  const variables = (text) => new Set(text.match(/SIGMATILDE_\w+/g));
  expect(variables(PUBLISH)).toEqual(variables(read("scripts/build.ts")));
  expect(TEST + PUBLISH).not.toMatch(/https?:|github\.io/);
});
