import { expect } from "vitest";

const starting = (label) => new RegExp(`^${label}`);

/** Types or chooses each of these, found by the start of its label. A choice is the start of its option's label. */
export async function state(p, answers) {
  for (const [label, text] of Object.entries(answers)) {
    const control = p.pane
      .getByRole("textbox", { name: starting(label) })
      .or(p.pane.getByRole("combobox", { name: starting(label) }))
      .first();
    const options = await control.evaluate(
      (element) => element.options && [...element.options].map(({ label: own }) => own),
    );
    await (options
      ? control.selectOption({ index: options.findIndex((option) => option.startsWith(text)) })
      : control.fill(text));
  }
}

export async function plan(p, kind, answers = {}) {
  await p.click(starting(kind));
  await state(p, answers);
}

export async function openExample(p, title) {
  await p.click("Examples from the papers");
  await p.click(starting(title));
}

export const unfold = (p, title) => p.pane.getByRole("button", { name: starting(title), expanded: false }).click();
export const answers = (p, text) => expect.poll(() => p.answer()).toMatch(text);
export const reads = (locator, text) => expect.poll(() => locator.innerText()).toMatch(text);

/** The number of the first row that has this label or name, or 0. */
export const rowWith = async (p, label) => (await p.values("A1:B250")).findIndex((row) => row.includes(label)) + 1;
export const valueCell = async (p, label) => `C${await rowWith(p, label)}`;
export const valueOf = async (p, label) =>
  (await rowWith(p, label)) > 0 ? p.value(await valueCell(p, label)) : undefined;

export const DEPRESSION = {
  "Power wanted": "90",
  "Visit times": "0, 3, 6 and 12",
  Dropout: "20%",
  "SD of": "8",
  "Difference to detect": "3",
  "Correlation between": "0.5",
};

export const WARDS = {
  Sequences: "5",
  Transition: "1",
  "Clusters in each": "4",
  "People in each": "30",
  "Kind of outcome": "Yes or no",
  "Risk under control": "12%",
  "The effect is given as": "An odds ratio",
  "Odds ratio": "0.7",
  Intracluster: "0.03",
  "Cluster autocorrelation": "0.8",
};
