import * as inputs from "../../../catalog/families/cluster/inputs";
import { clusterSd, periodSd } from "../../../catalog/families/cluster/outcome-inputs";
import { type Item, type Kind, called, choice, field, fix } from "../kind";
import * as clusters from "../parts/clusters";
import { ARMS, unitField } from "../parts/question";

export const PARALLEL: Kind = {
  id: "parallel",
  title: "Parallel cluster trial",
  summary: "Clinics, schools or villages are randomised to arms, and measured once.",
  questions: clusters.clusterQuestions("arm", "cluster"),
  sections: [
    clusters.CLUSTER_QUESTION,
    {
      title: "Arms and clusters",
      items: [
        called("Layout: a control arm and a treated one", fix(inputs.design, "{0;1}")),
        ...ARMS,
        ...clusters.sizeItems(
          "arm",
          { label: "People in each cluster", help: "The mean, if it varies.", example: "40" },
          "15",
        ),
        clusters.ONE_PERIOD,
      ],
    },
    clusters.CLUSTER_OUTCOME,
    clusters.clusterAnalysis(clusters.ONE_PERIOD),
  ],
  size: inputs.clusters,
  uncertain: [inputs.icc, clusterSd],
  comparisons: clusters.clusterComparisons,
};

const SEQUENCES = field(inputs.sequences, {
  help: "The groups of clusters that switch at different times.",
  example: "4",
});
const TRANSITION = field(inputs.transition, {
  help: "Periods at each switch that are not analysed, for training or washout.",
});
const BEFORE = field(inputs.extraBefore, { label: "Extra periods before the switch", help: "" });
const AFTER = field(inputs.extraAfter, { label: "Extra periods at the end", help: "" });

function overPeriods(about: Pick<Kind, "id" | "title" | "summary">, layout: Item[], example: string): Kind {
  const [count, power, ...others] = clusters.clusterQuestions("sequence", "cluster and period");
  return {
    ...about,
    questions: [power, count, ...others],
    sections: [
      clusters.CLUSTER_QUESTION,
      {
        title: "Sequences and clusters",
        figure: "information",
        items: [...layout, ...clusters.sizeItems("sequence", clusters.PERIOD_SIZE, example)],
      },
      clusters.CLUSTER_OUTCOME,
      clusters.PERIOD_CLUSTERING,
      { ...clusters.PERIOD_ANALYSIS, items: [...clusters.PERIOD_ANALYSIS.items, unitField("Periods are")] },
    ],
    size: inputs.clusters,
    uncertain: [inputs.icc, inputs.cac, clusterSd, periodSd],
    comparisons: clusters.clusterComparisons,
  };
}

export const WEDGE = overPeriods(
  { id: "wedge", title: "Stepped wedge", summary: "Clusters switch from control to treatment at randomised times." },
  clusters.layoutItems("stepped", SEQUENCES, TRANSITION, BEFORE, AFTER),
  "3",
);

export const LAYOUT = overPeriods(
  {
    id: "layout",
    title: "Another cluster design",
    summary: "With a baseline period, a cluster crossover, a staircase, or a layout that you draw.",
  },
  [
    choice("layout", "Start from", [
      {
        value: "baseline",
        label: "Parallel arms after a baseline period",
        items: [...clusters.layoutItems("baseline", TRANSITION, BEFORE, AFTER), ...ARMS],
      },
      { value: "crossover", label: "A cluster crossover", items: clusters.layoutItems("crossover", TRANSITION, AFTER) },
      {
        value: "staircase",
        label: "A staircase",
        items: clusters.layoutItems("staircase", SEQUENCES, TRANSITION, BEFORE, AFTER),
      },
      {
        value: "parallel",
        label: "Parallel arms over several periods",
        items: [
          ...clusters.layoutItems("parallel", {
            ...AFTER,
            key: "more_periods",
            label: "Periods after the first",
            example: "2",
          }),
          ...ARMS,
        ],
      },
    ]),
  ],
  "8",
);
