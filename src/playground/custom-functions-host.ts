import type { Metadata } from "../catalog/metadata";

export type Handler = (...args: unknown[]) => unknown;

export class HostError {
  constructor(
    readonly code: string,
    readonly message: string = "",
  ) {}
}

export interface AddIn {
  metadata: Metadata;
  handlers: Map<string, Handler>;
}

/** Stands in for Excel's runtime, and loads the very functions.js and functions.json that Excel does. */
export async function loadAddIn(): Promise<AddIn> {
  const handlers = new Map<string, Handler>();
  const associate = (id: string, handler: Handler): void => void handlers.set(id, handler);
  Object.assign(globalThis, {
    CustomFunctions: { associate, Error: HostError, ErrorCode: { invalidValue: "#VALUE!", notAvailable: "#N/A" } },
  });
  const loaded = new Promise((onload, reject) => {
    const onerror = (): void => reject(new Error("functions.js could not be loaded."));
    document.head.append(Object.assign(document.createElement("script"), { src: "functions.js", onload, onerror }));
  });
  const [metadata] = await Promise.all([
    fetch("functions.json").then((response) => response.json() as Promise<Metadata>),
    loaded,
  ]);
  return { metadata, handlers };
}
