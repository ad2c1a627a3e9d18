import { type RequestListener, type Server, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import sirv from "sirv";
import { InputError } from "../core/errors";

/** sirv lists the folder's files once and answers only for those, so no path can lead outside it. */
export function staticSite(folder: string): RequestListener {
  return sirv(folder, {
    etag: true,
    setHeaders(response) {
      // Excel on the web fetches functions.json from its own origin.
      response.setHeader("Access-Control-Allow-Origin", "*");
      response.setHeader("X-Content-Type-Options", "nosniff");
      response.setHeader("Cache-Control", "max-age=0");
    },
  });
}

/** Listens on loopback alone, and returns the port, which matters where 0 asked for any. */
export function listen(server: Server, port: number, remedy: string): Promise<number> {
  return new Promise((resolve, reject) => {
    server.once("error", (error: NodeJS.ErrnoException) => {
      const reason =
        error.code === "EADDRINUSE"
          ? "is already in use"
          : error.code === "EACCES"
            ? "needs more rights than you have"
            : undefined;
      reject(reason ? new InputError(`Port ${port} ${reason}. ${remedy}`) : error);
    });
    server.listen(port, "127.0.0.1", () => resolve((server.address() as AddressInfo).port));
  });
}

export async function serve(folder: string, portText: string): Promise<string> {
  if (!/^\d+$/.test(portText) || Number(portText) > 65535)
    throw new InputError(`The port is "${portText}"; it must be a whole number up to 65535.`);
  const port = await listen(
    createServer(staticSite(folder)),
    Number(portText),
    "Stop the program that has it, or choose another with --port.",
  );
  return `sigmatilde is running at http://127.0.0.1:${port}/\nPress Ctrl+C to stop.`;
}
