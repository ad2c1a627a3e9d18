import { Button, MessageBar, MessageBarActions, MessageBarBody } from "@fluentui/react-components";
import { type ReactElement, useEffect, useMemo, useState } from "react";
import type { Workbook } from "../workbook/workbook";
import type { Purpose } from "./analysis/analyses";
import { type Host, HostContext } from "./context";
import type { Design } from "./design/study";
import { sameDesign } from "./sheet/placement";
import { type FoundBlock, UnreadableBlock } from "./sheet/read-block";
import { STUDIES } from "./studies";
import { useSelectedBlock } from "./use-selected-block";
import { AnalysisView } from "./views/AnalysisView";
import { type Draft, DesignView, RESULTS } from "./views/DesignView";
import { StartView } from "./views/StartView";
import { Activities } from "./widgets/Activities";

const SUCCESS_MS = 10_000;

interface Notice {
  intent: "success" | "error" | "info";
  text: string;
  /** A block that the user can choose to load. */
  offer?: FoundBlock;
}

export function App({ workbook }: { workbook: Workbook }): ReactElement {
  const [view, setView] = useState<"start" | "design" | Purpose>("start");
  const [draft, setDraft] = useState<Draft>();
  const [notice, setNotice] = useState<Notice>();

  const host = useMemo<Host>(
    () => ({
      workbook,
      perform(action) {
        setNotice(undefined);
        action().then(
          (text) => text && setNotice({ intent: "success", text }),
          (error: unknown) => setNotice({ intent: "error", text: (error as Error).message }),
        );
      },
    }),
    [workbook],
  );

  useEffect(() => {
    const timer = notice?.intent === "success" ? setTimeout(() => setNotice(undefined), SUCCESS_MS) : undefined;
    return (): void => clearTimeout(timer);
  }, [notice]);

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

  function load({ design, origin }: FoundBlock): void {
    const continuing = view === "design" && draft?.design.question === design.question;
    show("design", { ...(continuing ? draft : { step: RESULTS }), design, block: { origin, design } });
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
    else setNotice({ intent: "info", text: "The selected cells hold a design.", offer: found });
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
          {notice && (
            <MessageBar intent={notice.intent} layout="multiline" shape="square" politeness="polite">
              <MessageBarBody>{notice.text}</MessageBarBody>
              <MessageBarActions
                containerAction={
                  <Button
                    appearance="transparent"
                    size="small"
                    aria-label="Dismiss"
                    icon={<span aria-hidden>×</span>}
                    onClick={() => setNotice(undefined)}
                  />
                }
              >
                {notice.offer && (
                  <Button size="small" onClick={() => load(notice.offer as FoundBlock)}>
                    Open it in the wizard
                  </Button>
                )}
              </MessageBarActions>
            </MessageBar>
          )}
        </div>
      </div>
    </HostContext>
  );
}
