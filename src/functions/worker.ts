import { jobFor } from "../catalog";
import type { Result } from "../catalog/results";
import { type Job, complete } from "../core/steps";
import { explain } from "./failure";
import { type PartReply, type PartRequest, unpack } from "./protocol";

let job: Job<Result> | undefined;

function answer({ call, part }: PartRequest): PartReply {
  try {
    if (call) job = jobFor(unpack(call));
    return { output: complete((job as Job<Result>).runPart(part)) };
  } catch (error) {
    return { failure: explain(error) };
  }
}

self.onmessage = ({ data }: MessageEvent<PartRequest>): void => self.postMessage(answer(data));
