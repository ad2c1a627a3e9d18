import { partServer } from "../catalog/running/part-server";
import type { Request } from "../catalog/running/protocol";

const serve = partServer((reply) => self.postMessage(reply));
self.onmessage = ({ data }: MessageEvent<Request>): void => serve(data);
