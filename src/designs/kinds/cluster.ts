import { calculate } from "../../catalog";
import type { Cells } from "../../tables/cells";
import { type Study, TEST_ITEMS, askedOtherwise } from "../study";

export const CLUSTER: Study = {
  id: "cluster",
  title: "Stepped-wedge or cluster trial",
  summary: "Clusters are randomised to sequences of control and treatment periods.",
  questions: [
    { name: "SWPOWER", label: "What power will I have?", unit: "power", solves: [] },
    {
      name: "SWCLUSTERS",
      label: "How many clusters do I need?",
      unit: "clusters in each sequence",
      solves: ["clusters"],
    },
    {
      name: "SWSIZE",
      label: "How many people in each cluster?",
      unit: "people in each cluster-period",
      solves: ["size"],
    },
    { name: "SWEFFECT", label: "What effect can I detect?", unit: "detectable effect", solves: ["effect"] },
  ],
  powerFunction: "SWPOWER",
  curveOver: "size",
  simulation: { name: "SWSIM", inputs: ["working", "df", "runs", "seed"] },
  steps: [
    { title: "The design", figure: "layout", items: ["design", "clusters", "size"], more: ["size_cv", "size_method"] },
    {
      title: "The effect",
      items: [
        {
          id: "@outcome",
          label: "Kind of outcome",
          options: [
            { value: "continuous", label: "A measurement", inputs: ["sigma2"] },
            { value: "binary", label: "Yes or no", inputs: ["p0"] },
          ],
        },
        "effect",
        "power",
        "direction",
        "df",
      ],
      more: [
        "time",
        "exposure_weights",
        ...TEST_ITEMS,
        "link",
        ...askedOtherwise(
          "sd",
          "rate",
          "p_treated",
          "odds_ratio",
          "risk_ratio",
          "rate_ratio",
          "cluster_sd",
          "period_sd",
          "subject_sd",
        ),
      ],
    },
    {
      title: "The correlations",
      figure: "iccs",
      items: [
        "icc",
        "cac",
        "correlation",
        {
          id: "@people",
          label: "Who is measured",
          options: [
            { value: "new", label: "Different people in each period" },
            { value: "cohort", label: "The same people (a cohort)", inputs: ["iac", "churn", "iac_decay"] },
          ],
        },
        {
          id: "@variation",
          label: "Does the effect vary between clusters?",
          options: [
            { value: "none", label: "No" },
            { value: "icc", label: "Yes: I know the ICC under treatment", inputs: ["icc_treated", "treatment_corr"] },
            { value: "sd", label: "Yes: I know its SD", inputs: ["treatment_sd", "treatment_corr"] },
          ],
        },
      ],
    },
  ],
  initial: {
    values: {
      clusters: "3",
      size: "20",
      effect: "0.3",
      power: "0.8",
      sigma2: "1",
      p0: "0.3",
      df: "clusters-2",
      icc: "0.05",
      cac: "0.8",
      iac: "0.4",
      icc_treated: "0.1",
    },
    ranges: { design: { cells: calculate("SWDESIGN", { sequences: 4 }) as Cells } },
  },
  axes: ["icc", "cac", "effect"],
  comparisons: () => [
    { label: "Power, normal", name: "SWPOWER", overrides: { df: "normal" }, atAnswer: true },
    { label: "Power, t on clusters − 2 df", name: "SWPOWER", overrides: { df: "clusters-2" }, atAnswer: true },
  ],
};
