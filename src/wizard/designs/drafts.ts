// Work that is not in a sheet. The stored format is in docs/architecture.md.
import type { Cells } from "../../tables/cells";
import type { Area, Position } from "../../hosts/area";
import type { PriorChoice } from "./assurance";
import type { Design, RangeValue } from "./design";
import { KINDS } from "./kinds";
import { resolve, sameDesign } from "./resolve";
import type { Scenario } from "./scenarios";
import type { TableChoice } from "./sensitivity";

export interface Draft {
  design: Design;
  /** That of an example, or of the data that it came from. */
  title?: string;
  table?: TableChoice;
  scenarios?: Scenario[];
  priors?: PriorChoice[];
  /** Of the simulation and the other tools, as typed. */
  settings?: Record<string, string>;
  /** Whether each section is unfolded, where someone has said, by its title. */
  unfolded?: Record<string, boolean>;
  /** Where the design was last written or read, and what it was then. */
  block?: { origin: Position; design: Design };
  /** It holds something that opening it afresh would not bring back. */
  isEdited?: boolean;
}

export interface Drafts {
  /** The latest first. */
  all: Draft[];
  /** Whether the first is on the page. */
  isOpen: boolean;
}

export const NO_DRAFTS: Drafts = { all: [], isOpen: false };

/** No draft that holds work is ever dropped to make room for another. */
export function opening({ all }: Drafts, draft: Draft, replaced: Draft = draft): Drafts {
  return { all: [draft, ...all.filter((other) => other !== replaced && other.isEdited)], isOpen: true };
}

export function isSameWork(a: Draft, b: Draft): boolean {
  const tools = ({ table, scenarios, priors }: Draft): string => JSON.stringify([table, scenarios, priors]);
  return sameDesign(a.design, b.design) && tools(a) === tools(b);
}

const [FORMAT, VERSION] = ["sigmatilde-drafts", 1];
/** A larger range stays in its sheet alone, and is read from there again. */
const MOST_STORED_CELLS = 2000;

export function serialiseDrafts(drafts: Drafts): string {
  return JSON.stringify({ format: FORMAT, version: VERSION, ...drafts }, (_, value: Partial<RangeValue> | null) =>
    value?.source && value.cells && value.source.rows * value.source.columns > MOST_STORED_CELLS
      ? { source: value.source }
      : value,
  );
}

/** `read` fetches the cells that were not stored. Throws if the text is damaged, or from a later version. */
export async function deserialiseDrafts(text: string, read: (source: Area) => Promise<Cells>): Promise<Drafts> {
  const { format, version, all, isOpen } = JSON.parse(text) as Drafts & { format: unknown; version: unknown };
  if (format !== FORMAT || version !== VERSION) throw new Error("Not a store of drafts that this release knows.");
  for (const design of all.flatMap((draft) => (draft.block ? [draft.design, draft.block.design] : [draft.design]))) {
    for (const range of Object.values(design.ranges))
      range.cells ??= await read(range.source as Area).catch(() => [[""]]);
    if (!KINDS[design.kind].questions.some(({ name }) => name === design.question))
      throw new Error("A draft asks an unknown question.");
    resolve(design);
  }
  return { all, isOpen: isOpen && all.length > 0 };
}
