import { type Server, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError } from "../core/errors";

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
  const { staticSite } = await import(/* webpackChunkName: "static-site" */ "./static-site");
  const port = await listen(
    createServer(staticSite(folder)),
    Number(portText),
    "Stop the program that has it, or choose another with --port.",
  );
  return `sigmatilde is running at http://127.0.0.1:${port}/\nPress Ctrl+C to stop.`;
}
