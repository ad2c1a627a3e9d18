import { useEffect, useEffectEvent, useState } from "react";
import { namedInputs } from "../catalog/named-inputs";
import { remembered } from "../core/numerics/arrays";
import type { Ask, Request } from "../wizard/designs/requests";
import { type Reply, type Pending, isPending, sharedService } from "../functions/service";

/** Large ranges are told apart by identity, which is cheaper than by content. */
const identities = new WeakMap<object, number>();
let lastIdentity = 0;

function start({ name, inputs }: Request): Reply | Pending {
  return sharedService().start({ name, inputs: namedInputs(inputs) });
}

function keyOf(subject: unknown): string {
  return JSON.stringify(subject, (_, value: unknown) =>
    Array.isArray(value) && value.length > 200 ? `#${remembered(identities, value, () => ++lastIdentity)}` : value,
  );
}

export interface Replies {
  /** One for each request; nothing while it is calculating. */
  replies: (Reply | undefined)[];
  /** The replies of the requests before these, to keep a picture from blinking. Never shown as a number. */
  lingering: (Reply | undefined)[];
}

/** Calculates through the service that the cells use, so long work goes to workers and is cancelled when outdated. */
export function useReplies(requests: (Request | undefined)[]): Replies {
  const key = keyOf(requests);
  const [state, setState] = useState<{ key: string; replies: (Reply | undefined)[] }>({ key: "", replies: [] });
  const startAll = useEffectEvent(() => requests.map((request) => request && start(request)));

  useEffect(() => {
    let current = true;
    const started = startAll();
    const replies = started.map((each) => (each !== undefined && isPending(each) ? undefined : each));
    const publish = (): void => {
      if (current) setState({ key, replies: [...replies] });
    };
    const pending = started.map((each) => (each !== undefined && isPending(each) ? each : undefined));
    pending.forEach((each, index) => void each?.reply.then((reply) => (replies[index] = reply)).then(publish));
    queueMicrotask(publish);
    return (): void => {
      current = false;
      for (const each of pending) each?.cancel();
    };
  }, [key]);

  return { replies: state.key === key ? state.replies : [], lingering: state.replies };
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
    return started.reply.finally(() => running.delete(started));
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
