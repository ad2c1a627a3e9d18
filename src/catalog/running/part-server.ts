import { complete } from "../../core/steps";
import { type Call, startJob } from "..";
import type { StagedJob } from "../run";
import { explain } from "./failure";
import { type Reply, type Request, received } from "./protocol";

const REPORT_MS = 200;

/** What a worker does with each request, in a browser or in Node. */
export function partServer(post: (reply: Reply) => void): (request: Request) => void {
  let call: Call | undefined;
  let job: StagedJob | undefined;

  function runPart(part: number): unknown {
    const steps = (job ??= complete(startJob(call as Call))).runPart(part);
    for (let due = 0; ;) {
      const step = steps.next();
      if (step.done) return step.value;
      if (step.value === undefined || (Date.now() < due && step.value !== 0)) continue;
      // A share of 0 marks the start of the work, so it is posted at once.
      post({ share: step.value });
      due = Date.now() + REPORT_MS;
    }
  }

  return (request) => {
    if (!("part" in request)) return void ([call, job] = [received(call, request), undefined]);
    try {
      post({ output: runPart(request.part) });
    } catch (error) {
      post({ failure: explain(error) });
    }
  };
}
