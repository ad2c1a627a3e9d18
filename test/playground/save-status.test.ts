import { expect, test } from "vitest";
import { SaveStatus } from "../../src/playground/save-status";

test("Saved needs the workbook and the draft", async () => {
  const saves = new SaveStatus();
  let finish;
  const draft = saves.follow("draft", new Promise((resolve) => (finish = resolve)));
  await saves.follow("workbook", Promise.resolve());
  expect(saves.state()).toBe("Saving…");
  finish();
  await draft;
  expect(saves.state()).toBe("Saved");
});

test("a write does not cover a change made after it began", async () => {
  const saves = new SaveStatus();
  const writing = saves.follow("workbook", Promise.resolve());
  saves.changed("workbook");
  await writing;
  expect(saves.state()).toBe("Saving…");
});

test("a failure stands until that part is written again", async () => {
  const saves = new SaveStatus();
  await saves.follow("draft", Promise.reject(new Error("The disk is full.")));
  await saves.follow("workbook", Promise.resolve());
  expect(saves.state()).toBe("Not saved");
  await saves.follow("draft", Promise.resolve());
  expect(saves.state()).toBe("Saved");
});
