import { InputError, badInput } from "../errors";
import { type Flat, symmetric } from "./flat-matrix";
import { shown } from "../words";

const TYPING_TOLERANCE = 1e-6;

/** Checks a correlation matrix that a user gave as `name`; `sizeReason` says where its size comes from. */
export function checkedCorrelation(name: string, rows: number[][], size: number, sizeReason: string): Flat {
  if (rows.length !== size || rows[0].length !== size) {
    throw badInput(
      name,
      `is ${rows.length} × ${rows[0].length}; it must be one number or a ${size} × ${size} matrix (${sizeReason}).`,
    );
  }
  const place = (j: number, k: number): string => `${name} has ${shown(rows[j][k])} in row ${j + 1}, column ${k + 1}`;
  return symmetric(size, (j, k) => {
    const value = rows[j][k];
    if (j === k && Math.abs(value - 1) > TYPING_TOLERANCE) {
      throw new InputError(`${place(j, k)}; a correlation matrix has 1 on its diagonal.`, { input: name });
    }
    if (Math.abs(value - rows[k][j]) > TYPING_TOLERANCE) {
      throw new InputError(
        `${place(j, k)} but ${shown(rows[k][j])} in row ${k + 1}, column ${j + 1}; it must be symmetric.`,
        { input: name },
      );
    }
    if (j !== k && Math.abs(value) > 1)
      throw new InputError(`${place(j, k)}; correlations lie from -1 to 1.`, { input: name });
    return j === k ? 1 : (value + rows[k][j]) / 2;
  });
}

export function notPositiveDefinite(name: string): InputError {
  return badInput(name, `is not positive definite: no data can have all of these correlations at once.`);
}

/** Refuses a common correlation that `size` measurements cannot share. */
export function checkCommonCorrelation(rho: number, size: number, measurements: string): void {
  if (1 + (size - 1) * rho > 1e-12) return;
  throw badInput(
    "rho",
    `is ${shown(rho)}; with ${size} ${measurements} a common correlation must be above ${shown(-1 / (size - 1))}.`,
  );
}

/** The correlations that two binary variables with these means can have (Fréchet bounds). */
export function binaryCorrelationBounds(p: number, q: number): [number, number] {
  const [a, b] = [Math.sqrt(p / (1 - p)), Math.sqrt(q / (1 - q))];
  return [-Math.min(a * b, 1 / (a * b)), Math.min(a / b, b / a)];
}

/** The scaled correlations σⱼσₖρⱼₖ. */
export function withVariances(correlation: Flat, variances: number[]): Flat {
  const size = variances.length;
  return symmetric(size, (j, k) => correlation[j * size + k] * Math.sqrt(variances[j]) * Math.sqrt(variances[k]));
}
