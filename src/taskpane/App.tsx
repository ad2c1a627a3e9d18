import { type ReactElement, useMemo, useState } from "react";
import type { Setup } from "../wizard/data/setup";
import { type Draft, isSameWork, opening } from "../wizard/designs/drafts";
import { draftFromLink } from "../wizard/designs/link";
import type { DraftStore, Workbook } from "../hosts/workbook";
import { type Host, HostContext } from "./context";
import { DataView } from "./data/DataView";
import { DesignView } from "./design/DesignView";
import { HomeView } from "./HomeView";
import { useBlockFollowing } from "./use-block-following";
import { useDrafts } from "./use-drafts";
import { useLink } from "./use-link";
import { useNotices } from "./use-notices";
import { Activities } from "./widgets/Activities";
import { HiddenRows } from "./widgets/HiddenRows";
import { NoticeBar } from "./widgets/NoticeBar";
import { Recovery } from "./widgets/Recovery";
import { Note } from "./widgets/Note";

export function App({ workbook, store }: { workbook: Workbook; store?: DraftStore }): ReactElement {
  const { drafts, setDrafts, problem, readCellsAgain } = useDrafts(store, workbook);
  const [showsData, setShowsData] = useState(false);
  const [setup, setSetup] = useState<Setup>();
  /** Counts the drafts opened, so that each starts at the top with no result of another's. */
  const [opened, setOpened] = useState(0);
  const { notice, setNotice, change, forgetChange, perform } = useNotices(workbook);
  const host = useMemo<Host>(() => ({ workbook, perform }), [workbook, perform]);
  const draft = drafts?.isOpen ? drafts.all[0] : undefined;

  function open(next: Draft, replaced?: Draft): void {
    setNotice(undefined);
    setShowsData(false);
    if (!replaced || replaced !== draft) setOpened((count) => count + 1);
    setDrafts((latest) => opening(latest, next, replaced));
  }
  function amend(change: Partial<Draft>): void {
    setDrafts(({ all: [first, ...others], isOpen }) => ({ all: [{ ...first, ...change }, ...others], isOpen }));
  }
  function leave(toData: boolean): void {
    setNotice(undefined);
    setShowsData(toData);
    setDrafts(({ all }) => ({ all, isOpen: false }));
  }
  function carry(next: Draft): void {
    open(next);
    setNotice({
      intent: "success",
      text: "What the data showed is marked “pilot”. Now enter the effect that would matter.",
    });
  }
  /** A link opens as one more draft, so it replaces nothing. */
  function follow(address: string): void {
    perform(async () => {
      const linked = draftFromLink(address);
      const same = drafts?.all.find((own) => isSameWork(own, linked));
      open(same ?? linked);
      return drafts?.all.some((own) => own !== same && own.isEdited)
        ? "This design came from a link. Your own drafts are under Home."
        : "This design came from a link.";
    });
  }
  useLink(!!drafts, follow);
  useBlockFollowing({ host, drafts, isBusy: showsData, open, amend, setNotice });

  return (
    <HostContext value={host}>
      <div className="pane">
        <Recovery
          key={`${opened} ${showsData} ${!draft}`}
          onLeave={() => {
            setSetup(undefined);
            leave(false);
          }}
        >
          {drafts && !draft && !showsData && (
            <HomeView
              drafts={drafts.all}
              onOpen={open}
              onDiscard={(gone) => setDrafts({ all: drafts.all.filter((other) => other !== gone), isOpen: false })}
              onData={() => leave(true)}
              onLink={follow}
            />
          )}
          {draft && <DesignView key={opened} draft={draft} onChange={amend} onLeave={() => leave(false)} />}
          {showsData && <DataView setup={setup} onChange={setSetup} onDesign={carry} onLeave={() => leave(false)} />}
        </Recovery>
        <Activities />
        <div role="status">
          <Note intent="warning" text={problem} />
          {drafts && store?.embedded && <HiddenRows embedded={store.embedded} onRemoved={readCellsAgain} />}
          {change && <NoticeBar notice={change} onDismiss={forgetChange} />}
          {notice && <NoticeBar notice={notice} onDismiss={() => setNotice(undefined)} />}
        </div>
      </div>
    </HostContext>
  );
}
