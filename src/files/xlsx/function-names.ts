// How a function's name is spelt in a file, which is not always how it is typed.

const ADD_IN = "_xldudf_";

/** Functions added since Excel 2007. Without `_xlfn.` before them, Excel shows #NAME?. */
const NEWER = new Set(
  `ACOT ACOTH AGGREGATE ARABIC ARRAYTOTEXT BASE BETA.DIST BETA.INV BINOM.DIST BINOM.DIST.RANGE BINOM.INV BITAND
  BITLSHIFT BITOR BITRSHIFT BITXOR CEILING.MATH CEILING.PRECISE CHISQ.DIST CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT
  CHISQ.TEST CHOOSECOLS CHOOSEROWS COMBINA CONCAT CONFIDENCE.NORM CONFIDENCE.T COT COTH COVARIANCE.P COVARIANCE.S CSC
  CSCH DAYS DECIMAL DROP ENCODEURL ERF.PRECISE ERFC.PRECISE EXPAND EXPON.DIST F.DIST F.DIST.RT F.INV F.INV.RT F.TEST
  FILTERXML FLOOR.MATH FLOOR.PRECISE FORECAST.ETS FORECAST.LINEAR FORMULATEXT GAMMA GAMMA.DIST GAMMA.INV
  GAMMALN.PRECISE GAUSS HSTACK HYPGEOM.DIST IFNA IFS IMAGE IMCOSH IMCOT IMCSC IMCSCH IMSEC IMSECH IMSINH IMTAN
  ISFORMULA ISOWEEKNUM LOGNORM.DIST LOGNORM.INV MAXIFS MINIFS MODE.MULT MODE.SNGL MUNIT NEGBINOM.DIST NORM.DIST
  NORM.INV NORM.S.DIST NORM.S.INV NUMBERVALUE PDURATION PERCENTILE.EXC PERCENTILE.INC PERCENTOF PERCENTRANK.EXC
  PERCENTRANK.INC PERMUTATIONA PHI POISSON.DIST QUARTILE.EXC QUARTILE.INC RANDARRAY RANK.AVG RANK.EQ REGEXEXTRACT
  REGEXREPLACE REGEXTEST RRI SEC SECH SEQUENCE SHEET SHEETS SKEW.P SORTBY STDEV.P STDEV.S SWITCH T.DIST T.DIST.2T
  T.DIST.RT T.INV T.INV.2T T.TEST TAKE TEXTAFTER TEXTBEFORE TEXTJOIN TEXTSPLIT TOCOL TOROW TRIMRANGE UNICHAR UNICODE
  UNIQUE VALUETOTEXT VAR.P VAR.S VSTACK WEIBULL.DIST WRAPCOLS WRAPROWS XLOOKUP XMATCH XOR Z.TEST`.split(/\s+/),
);
const WORKSHEET_ONLY = new Set(["FILTER", "SORT"]);

/** The add-in's function that a name stands for, as typed or as stored, with any prefix. */
export function addInFunction(name: string, addInNames: readonly string[]): string | undefined {
  const bare = /^(?:_xldudf_(?:[a-z0-9]+_)?|[a-z0-9]+\.)?(\w+)$/i.exec(name)?.[1].toUpperCase();
  return addInNames.find((known) => known === bare);
}

/** `prefix` is the add-in's namespace, for a name that is typed without one. */
export function storedName(typed: string, addInNames: readonly string[], prefix: string = ""): string {
  const name = typed.toUpperCase();
  if (addInNames.includes(name)) return ADD_IN + (prefix && `${prefix}_`) + name;
  if (addInFunction(name, addInNames)) return ADD_IN + name.replace(/^_XLDUDF_/, "").replace(".", "_");
  return (WORKSHEET_ONLY.has(name) ? "_xlfn._xlws." : NEWER.has(name) ? "_xlfn." : "") + name;
}

export function typedName(stored: string, addInNames: readonly string[]): string {
  return addInFunction(stored, addInNames) ?? stored.replace(/^(_xl(fn|ws)\.)+/i, "").toUpperCase();
}
