import { useEffect, useEffectEvent, useState } from "react";
import { namedInputs } from "../catalog/named-inputs";
import { remembered } from "../core/numerics/arrays";
import type { Ask, Request } from "../wizard/designs/requests";
import { type Outcome, type Pending, isPending, sharedService } from "../functions/service";

/** Large ranges are told apart by identity, which is cheaper than by content. */
const identities = new WeakMap<object, number>();
let lastIdentity = 0;

function start({ name, inputs }: Request): Outcome | Pending {
  return sharedService().start({ name, inputs: namedInputs(inputs) });
}

function keyOf(subject: unknown): string {
  return JSON.stringify(subject, (_, value: unknown) =>
    Array.isArray(value) && value.length > 200 ? `#${remembered(identities, value, () => ++lastIdentity)}` : value,
  );
}

export interface Outcomes {
  /** One for each request; nothing while it is calculating. */
  outcomes: (Outcome | undefined)[];
  /** The outcomes of the requests before these, to keep a picture from blinking. Never shown as a number. */
  lingering: (Outcome | undefined)[];
}

/** Calculates through the service that the cells use, so long work goes to workers and is cancelled when outdated. */
export function useOutcomes(requests: (Request | undefined)[]): Outcomes {
  const key = keyOf(requests);
  const [state, setState] = useState<{ key: string; outcomes: (Outcome | undefined)[] }>({ key: "", outcomes: [] });
  const startAll = useEffectEvent(() => requests.map((request) => request && start(request)));

  useEffect(() => {
    let current = true;
    const started = startAll();
    const outcomes = started.map((each) => (each !== undefined && isPending(each) ? undefined : each));
    const publish = (): void => {
      if (current) setState({ key, outcomes: [...outcomes] });
    };
    const pending = started.map((each) => (each !== undefined && isPending(each) ? each : undefined));
    pending.forEach((each, index) => void each?.outcome.then((outcome) => (outcomes[index] = outcome)).then(publish));
    queueMicrotask(publish);
    return (): void => {
      current = false;
      for (const each of pending) each?.cancel();
    };
  }, [key]);

  return { outcomes: state.key === key ? state.outcomes : [], lingering: state.outcomes };
}

/** Runs `work`, whose calls stop when it is outdated. */
export function asking<T>(work: (ask: Ask) => Promise<T>): { done: Promise<T>; cancel(): void } {
  const running = new Set<Pending>();
  let isCancelled = false;
  const ask: Ask = async (request) => {
    if (isCancelled) return { error: "#N/A", message: "It was cancelled." };
    const started = start(request);
    if (!isPending(started)) return started;
    running.add(started);
    return started.outcome.finally(() => running.delete(started));
  };
  function cancel(): void {
    isCancelled = true;
    for (const each of running) each.cancel();
  }
  return { done: work(ask), cancel };
}

/** The result of several calls in turn, made again whenever `subject` changes; nothing without one. */
export function useAsking<T>(subject: unknown, work: (ask: Ask) => Promise<T>): { value?: T; lingering?: T } {
  const key = subject === undefined ? undefined : keyOf(subject);
  const [state, setState] = useState<{ key: string; value: T }>();
  const begin = useEffectEvent(() => asking(work));
  useEffect(() => {
    if (key === undefined) return;
    let current = true;
    const { done, cancel } = begin();
    void done.then((value) => current && setState({ key, value }));
    return (): void => {
      current = false;
      cancel();
      // An earlier result must not pass for that of a run which starts again.
      setState((latest) => latest && { ...latest, key: "" });
    };
  }, [key]);
  return { value: state?.key === key ? state?.value : undefined, lingering: state?.value };
}
