// Prints the milliseconds of one simulated study, in a process of its own as R's has.
import { calculate, once, typical } from "./measure";
import { STUDIES } from "./studies";

const RUNS = 2000;
const { name, inputs } = STUDIES[process.argv[2]];
const simulate = (): unknown => calculate(name, { ...inputs, runs: RUNS });
once(simulate);
console.log(typical(simulate) / RUNS);
