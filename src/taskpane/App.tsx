import { type ReactElement, useMemo, useState } from "react";
import type { Workbook } from "../workbook/workbook";
import type { Purpose } from "../analyses/analyses";
import { type Host, HostContext } from "./context";
import type { Design } from "../designs/study";
import { guardPatches, isGuarded } from "../blocks/guard";
import { sameDesign } from "../blocks/placement";
import { type FoundBlock, UnreadableBlock, readBlock } from "../blocks/read-block";
import { STUDIES } from "../designs/kinds";
import { MANUAL_CALCULATION, useNotices } from "./use-notices";
import { useSelectedBlock } from "./use-selected-block";
import { AnalysisView } from "./views/AnalysisView";
import { type Draft, DesignView, RESULTS } from "./views/DesignView";
import { StartView } from "./views/StartView";
import { Activities } from "./widgets/Activities";
import { NoticeBar } from "./widgets/NoticeBar";

export function App({ workbook }: { workbook: Workbook }): ReactElement {
  const [view, setView] = useState<"start" | "design" | Purpose>("start");
  const [draft, setDraft] = useState<Draft>();
  const { notice, setNotice, change, forgetChange, perform } = useNotices(workbook);
  const host = useMemo<Host>(() => ({ workbook, perform }), [workbook, perform]);

  function show(next: typeof view, opened: Draft | undefined = draft): void {
    setNotice(undefined);
    setDraft(opened);
    setView(next);
  }

  function carry(design: Design): void {
    const step = 1 + STUDIES[design.study].steps.findIndex(({ title }) => title === "The effect");
    show("design", { design, step });
    setNotice({
      intent: "success",
      text: "The fitted inputs are in this design. Enter the effect to detect, and check the other steps.",
    });
  }

  /** The block is read again, since it may have moved while the offer stood. */
  async function guard({ origin }: FoundBlock): Promise<string> {
    const block = await readBlock(workbook, origin);
    if (!block) throw new Error("The block has moved. Select a cell in it again.");
    await workbook.write(...(await guardPatches(workbook, block)));
    return "The block is guarded: an empty input now gives an error.";
  }

  function load(found: FoundBlock): void {
    const { design, origin } = found;
    const continuing = view === "design" && draft?.design.question === design.question;
    show("design", { ...(continuing ? draft : { step: RESULTS }), design, block: { origin, design } });
    if (!isGuarded(found))
      return setNotice({
        intent: "warning",
        text: "Some builds of Excel read an empty input of this older block as 0, and give a wrong answer with no error.",
        action: { label: "Guard its formulas", run: () => perform(() => guard(found)) },
      });
    workbook.isCalculatedManually?.().then(
      (isManual) => isManual && setNotice(MANUAL_CALCULATION),
      () => undefined,
    );
  }

  useSelectedBlock(workbook, (found) => {
    if (found === undefined) return setNotice((shown) => (shown?.intent === "info" ? undefined : shown));
    if (found instanceof UnreadableBlock) return setNotice({ intent: "info", text: found.message });
    if (draft && view === "design" && sameDesign(draft.design, found.design))
      return setDraft({ ...draft, block: { origin: found.origin, design: found.design } });
    // The sheet is the only store, so a design that is not in it yet must not be replaced unasked.
    const safe =
      view === "start" || (view === "design" && !!draft?.block && sameDesign(draft.design, draft.block.design));
    if (safe) load(found);
    else
      setNotice({
        intent: "info",
        text: "The selected cells hold a design.",
        action: { label: "Open it in the wizard", run: () => load(found) },
      });
  });

  return (
    <HostContext value={host}>
      <div className="pane">
        {view === "start" && (
          <StartView unfinished={draft} onDesign={(opened) => show("design", opened)} onAnalyse={show} />
        )}
        {view === "design" && draft && (
          <DesignView
            draft={draft}
            onChange={(change) => setDraft((latest) => latest && { ...latest, ...change })}
            onStep={() => setNotice(undefined)}
            onLeave={() => show("start")}
          />
        )}
        {(view === "analyse" || view === "pilot") && (
          <AnalysisView purpose={view} onDesign={carry} onLeave={() => show("start")} />
        )}
        <Activities />
        <div role="status">
          {change && <NoticeBar notice={change} onDismiss={forgetChange} />}
          {notice && <NoticeBar notice={notice} onDismiss={() => setNotice(undefined)} />}
        </div>
      </div>
    </HostContext>
  );
}
