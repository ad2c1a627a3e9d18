import { Button, ProgressBar } from "@fluentui/react-components";
import { type ReactElement, useSyncExternalStore } from "react";
import { roughly } from "../../core/durations";
import { sharedService } from "../../functions/service";

const MOST_SHOWN = 3;

/** Calculations under way, whether a cell or the pane asked for them. */
export function Activities(): ReactElement | null {
  const { subscribe, activities } = sharedService();
  const running = useSyncExternalStore(subscribe, activities);
  if (running.length === 0) return null;
  return (
    <section className="pane-footer" aria-label="Calculations under way">
      {running.slice(0, MOST_SHOWN).map(({ id, name, progress, secondsLeft, cancel }) => (
        <div className="row" key={id}>
          <span className="quiet">{name}</span>
          <ProgressBar className="grow" value={progress} thickness="large" aria-label={`Progress of ${name}`} />
          {secondsLeft !== undefined && <span className="quiet">{roughly(secondsLeft)} left</span>}
          <Button size="small" onClick={cancel} aria-label={`Cancel ${name}`}>
            Cancel
          </Button>
        </div>
      ))}
      {running.length > MOST_SHOWN && (
        <Button size="small" onClick={() => running.forEach(({ cancel }) => cancel())}>
          Cancel all {running.length}
        </Button>
      )}
    </section>
  );
}
