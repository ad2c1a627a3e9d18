import { type LongitudinalModel, isByVisit } from "../../core/longitudinal/study";
import { type Design, type Study, TEST_ITEMS, askedOtherwise } from "../study";

const choosesVisits = ({ question }: Design): boolean => question === "LONGR" || question === "LONGOPT";
const fixesVisits = (design: Design): boolean => !choosesVisits(design);
const hasOneRho = ({ ranges }: Design): boolean => !ranges.rho;
const usesCovariance =
  (kind: string) =>
  (design: Design): boolean =>
    hasOneRho(design) && design.values.covariance === kind;
const isCumulative = ({ values }: Design): boolean => values.model === "cumulative";
const usesPilot = (design: Design): boolean => fixesVisits(design) && design.values["@exposure"] === "pilot";

export const LONGITUDINAL: Study = {
  id: "longitudinal",
  title: "Longitudinal study",
  summary: "People are measured repeatedly. Their exposure may change, or be fixed as in a trial.",
  questions: [
    { name: "LONGN", label: "How many people do I need?", unit: "participants", solves: ["n"] },
    { name: "LONGPOWER", label: "What power will I have?", unit: "power", solves: [] },
    { name: "LONGEFFECT", label: "What effect can I detect?", unit: "detectable effect", solves: ["effect"] },
    { name: "LONGR", label: "How many visits do I need?", unit: "visits after baseline", solves: ["r"] },
    { name: "LONGOPT", label: "What is the best use of a budget?", unit: "participants", solves: ["r", "n"] },
  ],
  powerFunction: "LONGPOWER",
  curveOver: "n",
  simulation: { name: "LONGSIM", inputs: ["runs", "seed"] },
  steps: [
    {
      title: "The effect",
      figure: "models",
      items: [
        "model",
        "effect",
        "n",
        { input: "power", when: ({ question }) => question !== "LONGOPT" },
        {
          id: "@goal",
          label: "What is fixed",
          when: ({ question }) => question === "LONGOPT",
          options: [
            { value: "budget", label: "The budget: find the most power", inputs: ["budget"] },
            { value: "power", label: "The power: find the least cost", inputs: ["power"] },
          ],
        },
        "cost_first",
        "cost_later",
      ],
      more: ["df", ...TEST_ITEMS, "round", ...askedOtherwise("sd")],
    },
    {
      title: "The visits",
      items: [
        "max_r",
        {
          id: "@schedule",
          label: "Timing of the visits",
          options: [
            { value: "spacing", label: "A fixed time apart", inputs: ["spacing", "r"] },
            { value: "duration", label: "Spread over a total follow-up", inputs: ["duration", "r"] },
            { value: "times", label: "At times that I list", inputs: ["times"], when: fixesVisits },
          ],
        },
        {
          id: "@loss",
          label: "Loss to follow-up",
          options: [
            { value: "dropout", label: "At a steady rate", inputs: ["dropout"] },
            {
              value: "retention",
              label: "Listed visit by visit",
              inputs: ["retention", "retention_exposed"],
              when: fixesVisits,
            },
          ],
        },
      ],
    },
    {
      title: "The outcome",
      figure: "correlation",
      items: [
        "sigma2",
        "rho",
        { input: "covariance", when: hasOneRho },
        { input: "theta", when: usesCovariance("DEX") },
        {
          id: "@slopes",
          label: "What I know about the slopes",
          when: usesCovariance("RS"),
          options: [
            { value: "reliability", label: "Their reliability", inputs: ["slope_reliability", "reliability_r"] },
            { value: "variance", label: "Their variance", inputs: ["slope_var"] },
          ],
        },
        { input: "slope_corr", when: usesCovariance("RS") },
      ],
    },
    {
      title: "The exposure",
      figure: "exposure",
      items: [
        {
          id: "@exposure",
          label: "What I know about exposure",
          options: [
            { value: "assumed", label: "How common and how stable it is", inputs: ["pe", "rho_e"] },
            { value: "pilot", label: "I have pilot data in the workbook", inputs: ["pilot"], when: fixesVisits },
          ],
        },
      ],
      more: [
        { input: "entry_sd", when: (design) => !usesPilot(design) },
        { input: "prior_sd", when: (design) => !usesPilot(design) && isCumulative(design) },
        { input: "control", when: usesPilot },
        { input: "pilot_entry", when: usesPilot },
        { input: "pilot_prior", when: (design) => usesPilot(design) && isCumulative(design) },
        {
          input: "baseline_exposure",
          when: (design) => isCumulative(design) || isByVisit(design.values.model as LongitudinalModel),
        },
      ],
    },
  ],
  initial: {
    values: {
      model: "cumulative-within",
      effect: "0.2",
      power: "0.8",
      n: "100",
      r: "4",
      spacing: "1",
      dropout: "0.1",
      sigma2: "1",
      rho: "0.6",
      covariance: "CS",
      theta: "0.3",
      slope_reliability: "0.3",
      pe: "0.3",
      rho_e: "0.5",
      cost_first: "200",
      cost_later: "50",
      budget: "15000",
      max_r: "6",
    },
    ranges: {},
  },
  axes: ["rho", "r", "rho_e", "effect", "sigma2"],
};
