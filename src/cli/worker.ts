import { parentPort } from "node:worker_threads";
import { partServer } from "../catalog/running/part-server";

parentPort?.on(
  "message",
  partServer((reply) => parentPort?.postMessage(reply)),
);
