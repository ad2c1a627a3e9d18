import { type RequestListener, STATUS_CODES, type ServerResponse } from "node:http";
import compression from "compression";
import serveStatic from "serve-static";

type Middleware = (...args: [...Parameters<RequestListener>, next: (error?: unknown) => void]) => void;

function refuse(response: ServerResponse, error?: unknown): void {
  // Once part of a file has gone, only a broken connection tells the client that the rest will not come.
  if (response.headersSent) return void response.destroy();
  const status = error === undefined ? 404 : ((error as { statusCode?: number }).statusCode ?? 500);
  for (const name of response.getHeaderNames()) response.removeHeader(name);
  response.writeHead(status, { "Content-Type": "text/plain" }).end(STATUS_CODES[status]);
}

/** Serves the folder's files, compressed, and nothing outside it. A request that fails ends only itself. */
export function staticSite(folder: string): RequestListener {
  const compress = compression() as Middleware;
  const files: Middleware = serveStatic(folder, {
    // Nothing here is fetched in parts, and a part of a compressed file would be misread.
    acceptRanges: false,
    extensions: ["html"],
    redirect: false,
    setHeaders(response) {
      // Excel on the web fetches functions.json from its own origin.
      response.setHeader("Access-Control-Allow-Origin", "*");
      response.setHeader("X-Content-Type-Options", "nosniff");
      response.setHeader("Cache-Control", "max-age=0");
    },
  });
  return (request, response) => {
    try {
      compress(request, response, () => files(request, response, (error) => refuse(response, error)));
    } catch {
      // Node's parser admits addresses that its URL reader throws on.
      refuse(response, { statusCode: 400 });
    }
  };
}
