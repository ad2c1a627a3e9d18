import type { Interval } from "../../analyses/intervals/interval";
import { type Quantity, type Variances, mixedIntervals, sdQuantity } from "../../analyses/intervals/mixed-profile";
import { badInput } from "../../errors";
import type { Steps } from "../../steps";
import type { ResponseCovariance } from "../study";
import { responseOf } from "./covariance-fit";
import type { CovarianceFit } from "./fit";
import type { Visits } from "./visits";
import { shown } from "../../words";

/** Each of an unstructured covariance's elements takes a search over all of them. */
const MOST_UNSTRUCTURED = 10;

type Response<Kind> = (variances: Variances) => Extract<ResponseCovariance, { kind: Kind }>;

function byVisit(times: number[], response: Response<"matrix">): Quantity[] {
  if (times.length > MOST_UNSTRUCTURED)
    throw badInput(
      "covariance",
      `UN has intervals for up to ${MOST_UNSTRUCTURED} visits, but time has ${times.length}. Choose another covariance.`,
    );
  const labels = times.map((time) => shown(time, 10));
  return [
    ...labels.map((label, j) => sdQuantity(`sd at ${label}`, (own) => response(own).variances[j])),
    ...labels.flatMap((label, j) =>
      labels.slice(j + 1).map((later, gap): Quantity => ({
        name: `rho at ${label} and ${later}`,
        of: (own) => response(own).correlations[j][j + 1 + gap],
        range: [-1, 1],
      })),
    ),
  ];
}

/** For the inputs that a plan takes from this fit, with the variances of RS at time `origin`. */
export function covarianceIntervals(
  { kind, fit }: CovarianceFit,
  { scales, shared = [] }: Visits,
  origin: number,
  tail: number,
): Steps<Interval[]> {
  const response = (own: Variances): ResponseCovariance => responseOf(kind, own, scales, origin);
  if (kind === "UN") return mixedIntervals(fit, byVisit(shared, response as Response<"matrix">), tail);
  const [any, damped, slopes] = [
    response as Response<"CS">,
    response as Response<"AR1" | "DEX">,
    response as Response<"RS">,
  ];
  const quantities: Quantity[] = [
    sdQuantity("sd", (own) => any(own).variance),
    { name: "rho", of: (own) => any(own).correlation, range: [0, 1] },
  ];
  if (kind === "DEX")
    quantities.push({ name: "theta", of: (own) => damped(own).damping, range: [0, 2], needs: ["rho"] });
  if (kind === "RS")
    quantities.push(
      { name: "slope_var", of: (own) => slopes(own).slopeVariance, range: [0, Infinity] },
      { name: "slope_corr", of: (own) => slopes(own).slopeCorrelation, range: [-1, 1], needs: ["rho", "slope_var"] },
    );
  return mixedIntervals(fit, quantities, tail);
}
