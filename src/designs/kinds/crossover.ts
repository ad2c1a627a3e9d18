import { type Study, TEST_ITEMS, askedOtherwise } from "../study";

export const CROSSOVER: Study = {
  id: "crossover",
  title: "Crossover study",
  summary: "Each person has both treatments, on two or more occasions.",
  questions: [
    { name: "XOVERN", label: "How many people do I need?", unit: "subjects", solves: ["n"] },
    { name: "XOVERPOWER", label: "What power will I have?", unit: "power", solves: [] },
    { name: "XOVEREFFECT", label: "What effect can I detect?", unit: "detectable effect", solves: ["effect"] },
  ],
  powerFunction: "XOVERPOWER",
  curveOver: "n",
  simulation: { name: "XOVERSIM", inputs: ["runs", "seed"] },
  steps: [
    { title: "The effect", items: ["effect", "n", "power"], more: ["df", ...TEST_ITEMS] },
    {
      title: "The occasions",
      items: ["p", "p1", "sigma2", "rho"],
      more: ["sequence", "se", ...askedOtherwise("design", "sd", "sd_within", "cv", "ratio")],
    },
  ],
  initial: { values: { effect: "0.5", n: "30", power: "0.8", p: "2", p1: "1", sigma2: "1", rho: "0.5" }, ranges: {} },
  axes: ["rho", "effect", "sigma2"],
  // The two agree when every variance and every correlation is the same.
  comparisons: ({ ranges, values }) =>
    ranges.rho || ranges.sigma2 || /;|,\s|,.*[,.]/.test(values.sigma2)
      ? [
          {
            label: "Standard error that the model reports",
            name: "XOVERSE",
            overrides: { se: "model" },
            atAnswer: true,
          },
          { label: "Actual standard error", name: "XOVERSE", overrides: { se: "actual" }, atAnswer: true },
        ]
      : [],
};
