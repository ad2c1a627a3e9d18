import { describe, expect, test } from "vitest";
import { calculate, expectClose, refusal } from "../support/calls";
import { square } from "../support/dense";

const STUDY = { effect: 0.5, power: 0.9, family: "binomial", intercept: -1, size: 4, rho: 0.2, round: "none" };
/** (z₀.₉₇₅ + z₀.₉)² */
const NU = (1.959963984540054 + 1.2815515655446004) ** 2;
const expit = (x) => 1 / (1 + Math.exp(-x));
const clusters = (inputs) => calculate("GEEN", { ...STUDY, ...inputs });

describe("the supplement's examples", () => {
  test("4.1, a measurement, for any size and structure: n = νσ² / (ψ² Var(x) 1′R⁻¹1)", () => {
    const expected = (information) => (NU * 2) / (0.25 * 0.24 * information);
    const inputs = { family: "gaussian", sigma2: 2, pe: 0.4, size: 10_000 };
    expectClose(clusters(inputs), expected(10_000 / (1 + 9999 * 0.2)));
    expectClose(clusters({ ...inputs, correlation: "ar1" }), expected((10_000 * 0.8 + 0.4) / 1.2));
  });

  test.each([0.4, 3])("4.2, a logistic model with a normal exposure, at a slope of %d", (effect) => {
    // The macro's two integrals, by a fine Riemann sum.
    let [spread, drift] = [0, 0];
    for (let z = -10; z < 10; z += 1e-3) {
      const [weight, p] = [
        (1e-3 * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI),
        expit(-1 + effect * (0.6 + 2 * z)),
      ];
      spread += weight * (2 * z) ** 2 * p * (1 - p);
      drift += weight * 2 * z * p;
    }
    expectClose(
      clusters({ effect, exposure_mean: 0.6, exposure_sd: 2 }),
      (NU * spread) / ((4 / 1.6) * drift ** 2),
      1e-7,
    );
  });

  test("4.3, pairs with one member exposed", () => {
    const [p0, p1] = [expit(-1), expit(-0.5)];
    const [v0, v1] = [p0 * (1 - p0), p1 * (1 - p1)];
    expectClose(clusters({ size: 2, exposed: 1 }), (NU * (v0 + v1 - 0.4 * Math.sqrt(v0 * v1))) / (p1 - p0) ** 2);
  });
});

describe("one calculation", () => {
  const patternsFor = (share) => [0, 1].flatMap((x) => [1, 2, 3, 4].map(() => [`arm ${x}`, x ? share : 1 - share, x]));

  test.each(["local", "liu-liang", "shih"])("%s: a table of patterns equals the short form", (method) => {
    const shared = { method, correlation: "ar1", working: "exchangeable" };
    expectClose(
      clusters({ ...shared, size: undefined, patterns: [["id", "weight", "x"], ...patternsFor(0.3)] }),
      clusters({ ...shared, pe: 0.3 }),
    );
  });

  test.each([undefined, "independence", "exchangeable", "ar1"])(
    "a dense matrix equals its structure under working %s",
    (working) => {
      const inputs = { size: 6, exposed: 2, family: "poisson", working };
      expectClose(
        clusters({ ...inputs, rho: square(6, (j, k) => 0.4 ** Math.abs(j - k)).to2DArray() }),
        clusters({ ...inputs, rho: 0.4, correlation: "ar1" }),
      );
      expectClose(
        clusters({ ...inputs, rho: square(6, (j, k) => (j === k ? 1 : 0.4)).to2DArray() }),
        clusters({ ...inputs, rho: 0.4 }),
      );
    },
  );

  test("with two groups the local method does not depend on the link", () => {
    const links = {
      identity: (p) => p,
      log: Math.log,
      cloglog: (p) => Math.log(-Math.log(1 - p)),
      inverse: (p) => 1 / p,
    };
    const expected = (NU * 1.6 * (0.2 * 0.8 + 0.3 * 0.7) * 2) / (4 * 0.01);
    for (const [link, g] of Object.entries(links))
      expectClose(clusters({ link, intercept: g(0.2), effect: g(0.3) - g(0.2) }), expected);
    // R: qnorm(c(0.2, 0.3))
    expectClose(
      clusters({ link: "probit", intercept: -0.841621233572914, effect: 0.841621233572914 - 0.524400512708041 }),
      expected,
    );
  });
});

describe("the detectable effect", () => {
  test.each([
    [{}],
    [{ direction: "below" }],
    [{ method: "shih", exposure_sd: 0.01 }],
    [{ family: "gaussian", sigma2: 1e12 }],
    [{ family: "gamma", null_effect: 0.2, method: "liu-liang" }],
    [{ link: "identity", intercept: 0.6 }],
  ])("gives the power asked for with %j", (inputs) => {
    const effect = calculate("GEEEFFECT", { ...STUDY, n: 60, ...inputs });
    expect(effect < 0).toBe(inputs.direction === "below");
    expectClose(calculate("GEEPOWER", { ...STUDY, n: 60, ...inputs, effect }), 0.9);
  });

  test("is the nearest of two, even where power only just reaches the target", () => {
    const inputs = { ...STUDY, method: "shih", n: 10 };
    const powers = Array.from({ length: 800 }, (_, i) => calculate("GEEPOWER", { ...inputs, effect: (i + 1) / 100 }));
    const peak = Math.max(...powers);
    expect(powers.at(-1)).toBeLessThan(peak / 2);
    const effect = calculate("GEEEFFECT", { ...inputs, power: peak - 1e-5 });
    expect(Math.abs(effect - (powers.findIndex((power) => power >= peak - 1e-5) + 0.5) / 100)).toBeLessThanOrEqual(
      0.005,
    );
    expect(refusal("GEEEFFECT", { ...inputs, power: peak + 0.01 })).toMatch(/No effect above the null.*Raise n/);
  });
});

test.each([
  [{ exposed: 2, effect: 3, rho: 0.6 }, /rho of 0.6 is impossible for binary outcomes with risks 0.269 and 0.881/],
  [{ size: 2, intercept: -3, rho: -0.3 }, /rho of -0.3 is impossible/],
  [{ link: "log", intercept: -0.2 }, /effect give a mean of 1.35/],
  [{ link: "identity", intercept: 0.3, effect: 0.1, exposure_sd: 1 }, /normal exposure is unbounded/],
  [{ family: "poisson", link: "logit" }, /for family binomial/],
  [{ exposed: 4 }, /no member unexposed/],
  [{ exposed: 5 }, /exposed is 5/],
  [{ pe: 0.3, exposure_sd: 1 }, /pe and exposure_sd contradict/],
  [{ effect: [0.3, 0.5] }, /several need patterns/],
  [{ size: [2, 3], size_weights: [1] }, /size_weights has 1/],
  [
    {
      size: undefined,
      patterns: [
        [1, 1, 1],
        [2, 1, 1],
      ],
    },
    /patterns is constant/,
  ],
  [
    {
      size: undefined,
      patterns: [
        [1, 1, 0],
        [1, 2, 1],
      ],
    },
    /second weight in row 2/,
  ],
  [{ null_effect: 0.5 }, /effect equals null_effect/],
])("GEEN refuses %j", (inputs, message) => expect(refusal("GEEN", { ...STUDY, ...inputs })).toMatch(message));

test.each([
  ["SW", { p0: 0.24, link: "logit", design: 2, clusters: 3, size: 60, icc: 0.15, direction: "below" }],
  [
    "GEE",
    {
      family: "binomial",
      intercept: -0.43,
      n: 40,
      size: [2, 8],
      rho: 0.39,
      pe: 0.25,
      working: "independence",
      hypothesis: "non-inferiority",
      margin: -0.3,
    },
  ],
])("%sEFFECT finds an effect where power only just peaks above its target", (family, inputs) => {
  const effect = calculate(`${family}EFFECT`, { ...inputs, power: 0.9 });
  expect(calculate(`${family}POWER`, { ...inputs, effect })).toBeCloseTo(0.9, 8);
});
