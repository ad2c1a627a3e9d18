import type { ReactElement } from "react";
import type { Design } from "../../wizard/designs/design";
import type { Draft } from "../../wizard/designs/drafts";
import { AssuranceTool } from "./AssuranceTool";
import { CurveTool } from "./CurveTool";
import { ParagraphTool } from "./ParagraphTool";
import { ScenariosTool } from "./ScenariosTool";
import { SensitivityTool } from "./SensitivityTool";
import { ShareTool } from "./ShareTool";
import { SimulationTool } from "./SimulationTool";
import { TolerancesTool } from "./TolerancesTool";
import type { ToolProps } from "./tool";
import { VisitsTool } from "./VisitsTool";

interface Entry {
  title: string;
  digest: string;
  Tool(props: ToolProps): ReactElement | null;
  appliesTo?(design: Design): boolean;
  isOpenAtFirst?(draft: Draft): boolean;
}

const hasBudget = ({ question }: Design): boolean => question === "LONGOPT";

/** What can be done with an answer. */
export const TOOLS: Entry[] = [
  {
    title: "By number of visits",
    digest: "What each schedule gives for the money.",
    Tool: VisitsTool,
    appliesTo: hasBudget,
    isOpenAtFirst: () => true,
  },
  {
    title: "Power curve and other analyses",
    digest: "Power at other sizes, and the answer under another test.",
    Tool: CurveTool,
    isOpenAtFirst: ({ design }) => !hasBudget(design),
  },
  {
    title: "Sensitivity table",
    digest: "The answer over a range of two inputs.",
    Tool: SensitivityTool,
    isOpenAtFirst: ({ table }) => !!table,
  },
  {
    title: "Scenarios",
    digest: "Named versions of this design, side by side.",
    Tool: ScenariosTool,
    isOpenAtFirst: ({ scenarios }) => !!scenarios?.length,
  },
  { title: "How wrong can each input be?", digest: "Before too much power is lost.", Tool: TolerancesTool },
  { title: "Assurance", digest: "Power averaged over what you do not know.", Tool: AssuranceTool },
  { title: "Confirm by simulation", digest: "The size that the planned analysis really needs.", Tool: SimulationTool },
  { title: "Paragraph for the protocol", digest: "The design, assumptions, result and sources.", Tool: ParagraphTool },
  { title: "Report and link", digest: "For a colleague, a funder or a committee.", Tool: ShareTool },
];
