import { exposedPeriodsDistribution } from "../../../core/longitudinal/plan/exposure-distribution";
import {
  checkPrevalence,
  exposureBounds,
  exposureMoments,
  intraclassCorrelation,
} from "../../../core/longitudinal/plan/exposure-moments";
import { sampleMoments } from "../../../core/longitudinal/plan/pilot-moments";
import { prevalenceByVisit } from "../../../core/longitudinal/schedule";
import { clamp, mean, tabulate } from "../../../core/numerics/arrays";
import { portion } from "../../../core/progress";
import { noteOn } from "../../../core/remarks";
import type { Steps } from "../../../core/steps";
import type { Arguments } from "../../arguments";
import { showInput } from "../../common-inputs";
import { READING, control, equals, missing, rangeOf, readReading, subject, where } from "../../fits/inputs";
import { readLongPilot, readWidePilot } from "../../fits/pilot";
import type { FunctionSpec, Work } from "../../function-spec";
import { type Result, block, table } from "../../results";
import * as inputs from "./inputs";
import { readPilot } from "./read-pilot";
import { readExposure, readTimes } from "./read-study";

const OPTIONS = [...inputs.SCHEDULE, inputs.pilot, control, missing];
const showStats = showInput(
  "inputs gives r, pe and rho_e; prevalence the share at each visit; correlation the matrix; diagnostics the people used and left out.",
  "inputs",
  "prevalence",
  "correlation",
  "diagnostics",
);

export const EXPOSURE_FUNCTIONS: FunctionSpec[] = [
  {
    name: "EXPOSUREBOUNDS",
    description:
      "The values that rho_e can take with this prevalence: lower to upper for exchangeable exposure, and upper_any for any process.",
    returns: "table",
    leading: [inputs.visits, inputs.prevalence],
    options: OPTIONS,
    says: "The intraclass correlation of exposure can lie from {:lower} to {:upper}.",
    headline: ["upper"],
    run(args: Arguments): Work {
      const pilot = readPilot(args);
      const prevalence = pilot
        ? exposureMoments(pilot).mean
        : prevalenceByVisit(args.get(inputs.prevalence), readTimes(args));
      checkPrevalence(prevalence);
      const { lower, upper, upperAny } = exposureBounds(prevalence);
      return block({ lower, upper, upper_any: upperAny });
    },
  },
  {
    name: "EXPOSUREDIST",
    description: "The distribution of a person's number of exposed periods that pe and rho_e imply.",
    returns: "table",
    leading: [inputs.visits, inputs.prevalence, inputs.exposureCorrelation],
    options: OPTIONS,
    run(args: Arguments): Work {
      const pilot = readPilot(args);
      const shares = exposedPeriodsDistribution(
        readExposure(args, readTimes(args, pilot && pilot.visits.length - 1), pilot),
      );
      return table(
        ["exposed_periods", "probability"],
        shares.map((share, periods) => [periods, share]),
      );
    },
  },
  {
    name: "EXPOSURESTATS",
    description: "r, pe and rho_e from pilot data on exposure, as a block that the other functions accept.",
    returns: "table",
    leading: [inputs.exposure],
    options: [subject, inputs.time, control, showStats, ...READING, where, equals],
    says: "In the pilot data, over {:r} visits after baseline, exposure had a mean prevalence of {:pe} and an intraclass correlation of {:rho_e}.",
    headline: ["rho_e"],
    *run(args: Arguments): Steps<Result> {
      const [exposure, reading] = [rangeOf(args, inputs.exposure), readReading(args)];
      const isLong = args.has(subject) || args.has(inputs.time);
      if (!isLong) args.refuse([where, equals], "is for data with a row for each visit, given with subject and time");
      const others = [subject, inputs.time, ...(args.has(where) ? [where] : [])];
      const pilot = isLong
        ? yield* readLongPilot([exposure, ...others.map((input) => rangeOf(args, input))], reading)
        : yield* portion(readWidePilot("exposure", exposure, reading), 0, 0.6);
      const everyone = pilot.people.length + pilot.leftOut;
      const losses =
        pilot.leftOut > everyone / 10 &&
        noteOn("exposure", `${pilot.leftOut} of ${everyone} people were left out for a missing exposure.`);
      const moments = yield* portion(sampleMoments(pilot.people), 0.6, 1);
      const size = pilot.visits.length;
      const covariance = (j: number, k: number): number => moments.covariance[j * size + k];
      switch (args.get(showStats)) {
        case "inputs":
          return block({ r: size - 1, pe: mean(moments.mean), rho_e: clamp(intraclassCorrelation(moments), -1, 1) }, [
            losses,
            ...pilot.notes,
          ]);
        case "prevalence":
          return table(
            ["visit", "pe"],
            pilot.visits.map((visit, j) => [visit, moments.mean[j]]),
          );
        case "correlation":
          // A visit at which exposure is constant has no correlation; any value gives the same design.
          return tabulate(size, (j) =>
            tabulate(size, (k) =>
              j === k ? 1 : clamp(covariance(j, k) / Math.sqrt(covariance(j, j) * covariance(k, k) || Infinity), -1, 1),
            ),
          );
        case "diagnostics":
          return block({
            people_used: pilot.people.length,
            people_left_out: pilot.leftOut,
            visits: size,
            never_exposed: pilot.people.filter((person) => !person.includes(1)).length,
          });
      }
    },
  },
];
