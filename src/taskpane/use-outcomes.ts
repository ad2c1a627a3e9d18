import { useEffect, useEffectEvent, useState } from "react";
import { namedInputs } from "../catalog/named-inputs";
import { type Table, isCellError } from "../catalog/results";
import { remembered } from "../core/numerics/arrays";
import { type Outcome, isPending, sharedService } from "../functions/service";

export interface Request {
  name: string;
  inputs: Record<string, unknown>;
}

/** Large ranges are told apart by identity, which is cheaper than by content. */
const identities = new WeakMap<object, number>();
let lastIdentity = 0;

function keyOf(requests: (Request | undefined)[]): string {
  return JSON.stringify(requests, (_, value: unknown) =>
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
  const startAll = useEffectEvent(() =>
    requests.map(
      (request) => request && sharedService().start({ name: request.name, inputs: namedInputs(request.inputs) }),
    ),
  );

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

export function asTable(outcome: Outcome | undefined): Table | undefined {
  return Array.isArray(outcome) ? outcome : undefined;
}

export function messageOf(outcome: Outcome | undefined): string | undefined {
  return isCellError(outcome) ? outcome.message : undefined;
}
