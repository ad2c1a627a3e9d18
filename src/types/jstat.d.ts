declare module "jstat" {
  const jStat: {
    gammaln(x: number): number;
    normal: {
      cdf(x: number, mean: number, sd: number): number;
      inv(p: number, mean: number, sd: number): number;
    };
    studentt: { inv(p: number, df: number): number };
    centralF: { cdf(x: number, df1: number, df2: number): number };
    beta: { inv(p: number, alpha: number, beta: number): number };
    gamma: { inv(p: number, shape: number, scale: number): number };
  };
  export default jStat;
}
