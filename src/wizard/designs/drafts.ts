// Work that is not in a sheet. The stored format is in docs/architecture.md.
import type { Cells } from "../../tables/cells";
import type { Area, Position } from "../../hosts/area";
import type { PriorChoice } from "./assurance";
import type { Design, RangeValue } from "./design";
import { inputOf } from "./form";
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

function designsOf({ design, block }: Draft): Design[] {
  return block ? [design, block.design] : [design];
}

/** Any cells of a sheet may be participants' data, whichever field they were picked for. A typed or drawn matrix is not. */
function mayHoldData({ question }: Design, [key, { source }]: [string, RangeValue]): boolean {
  return !!source || inputOf(question, key.replace(/^other:/, ""))?.form === "data";
}

function withAddressesOnly(design: Design): object {
  const ranges = Object.entries(design.ranges).flatMap(([key, range]): [string, Partial<RangeValue>][] => {
    if (!mayHoldData(design, [key, range])) return [[key, range]];
    return range.source ? [[key, { source: range.source }]] : [];
  });
  return { ...design, ranges: Object.fromEntries(ranges) };
}

/** Cells of a sheet are stored by their address alone, so that clearing them leaves no copy. */
export function serialiseDrafts({ all, isOpen }: Drafts): string {
  const stored = all.map(({ design, block, ...rest }) => ({
    design: withAddressesOnly(design),
    block: block && { ...block, design: withAddressesOnly(block.design) },
    ...rest,
  }));
  return JSON.stringify({ format: FORMAT, version: VERSION, all: stored, isOpen });
}

function parseDrafts(text: string): Drafts {
  const { format, version, all, isOpen } = JSON.parse(text) as Drafts & { format: unknown; version: unknown };
  if (format !== FORMAT || version !== VERSION) throw new Error("Not a store of drafts that this release knows.");
  return { all, isOpen };
}

/** Release 0.2.0 stored small ranges whole. This counts the rows that such a text holds, and gives it without them. */
export function hiddenRows(text: string): { count: number; textWithout: string } | undefined {
  try {
    const drafts = parseDrafts(text);
    const copies = drafts.all
      .flatMap(designsOf)
      .flatMap((design) =>
        Object.entries(design.ranges).filter((entry) => entry[1].cells && mayHoldData(design, entry)),
      );
    // A draft and its block usually hold the same range.
    const distinct = new Map(copies.map(([, { cells }]) => [JSON.stringify(cells), cells.length]));
    const count = [...distinct.values()].reduce((total, rows) => total + rows, 0);
    return count > 0 ? { count, textWithout: serialiseDrafts(drafts) } : undefined;
  } catch {
    // Drafts that cannot be read are reported when they are opened, and left as they are.
    return undefined;
  }
}

/** `read` fetches the cells that were not stored. Throws if the text is damaged, or from a later version. */
export async function deserialiseDrafts(text: string, read: (source: Area) => Promise<Cells>): Promise<Drafts> {
  const { all, isOpen } = parseDrafts(text);
  for (const design of all.flatMap(designsOf)) {
    for (const range of Object.values(design.ranges))
      range.cells ??= await read(range.source as Area).catch(() => [[""]]);
    if (!KINDS[design.kind].questions.some(({ name }) => name === design.question))
      throw new Error("A draft asks an unknown question.");
    resolve(design);
  }
  return { all, isOpen: isOpen && all.length > 0 };
}
