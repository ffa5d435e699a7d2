/**
 * The local check: which edges can one node be given so that it meets a condition? It is exact. Ports that no
 * count tells apart share a variable, and the search halves intervals, so a large number is seldom slow.
 */
import { getOrCreate, isSubset } from '../../logic/collections.js';
import type { Budget } from '../../solver/budget.js';
import type { Alphabet, Degrees, Port } from './ports.js';
import { type Count, type CountCondition, countsIn, holds } from './schema.js';

/** What a count says of the edges that are still to be added. */
interface Sum {
  readonly isLower: boolean;
  readonly bound: number;
  readonly variables: ReadonlySet<number>;
}

interface Branch {
  readonly low: number[];
  readonly high: number[];
  readonly sums: Sum[];
  /** Conditions that are not yet among the sums. */
  readonly pending: readonly CountCondition[];
}

/** The edges to add to those `given`, at the `free` ports only. */
export function findDegrees(
  condition: CountCondition,
  given: Degrees,
  free: readonly Port[],
  alphabet: Alphabet,
  budget: Budget,
): Degrees | undefined {
  const counts = countsIn(condition);
  budget.charge(1 + counts.length);
  if (holds(condition, (count) => alphabet.total(count, given))) return new Map();

  const bySignature = new Map<string, Port>();
  for (const port of free) {
    budget.charge(counts.length);
    getOrCreate(
      bySignature,
      counts.map((count) => Number(alphabet.isCounted(count, port))).join(''),
      () => port,
    );
  }
  const ports = [...bySignature.values()];
  const sums = new Map<Count, Sum>();
  const sumOf = (count: Count): Sum =>
    getOrCreate(sums, count, () => ({
      isLower: count.kind === 'atleast',
      bound: count.bound - alphabet.total(count, given),
      variables: new Set(
        ports.flatMap((port, variable) => (alphabet.isCounted(count, port) ? [variable] : [])),
      ),
    }));

  // More edges at one port than the largest bound change no count's truth.
  const most = counts.reduce((largest, { bound }) => Math.max(largest, bound), 0);
  const branches: Branch[] = [
    { low: ports.map(() => 0), high: ports.map(() => most), sums: [], pending: [condition] },
  ];
  for (let branch = branches.pop(); branch !== undefined; branch = branches.pop()) {
    const choices = absorb(branch, sumOf);
    budget.charge((1 + branch.sums.length) * counts.length);
    if (!narrow(branch, budget)) continue;
    const next = choices.length > 0 ? choose(branch, choices, sumOf) : split(branch);
    if (next === undefined) {
      const { low } = branch;
      return new Map(ports.flatMap((port, variable) => (low[variable] > 0 ? [[port, low[variable]]] : [])));
    }
    for (const each of next.reverse()) branches.push(each);
  }
  return undefined;
}

type Choice = readonly CountCondition[];

/** Moves the pending counts to the sums, and returns the disjunctions. */
function absorb({ pending, sums }: Branch, sumOf: (count: Count) => Sum): Choice[] {
  const choices: Choice[] = [];
  const visit = (condition: CountCondition): void => {
    if (!('parts' in condition)) sums.push(sumOf(condition));
    else if (condition.kind === 'and') condition.parts.forEach(visit);
    else choices.push(condition.parts);
  };
  pending.forEach(visit);
  return choices;
}

function total({ variables }: Sum, values: readonly number[]): number {
  let sum = 0;
  for (const variable of variables) sum += values[variable];
  return sum;
}

/** Sums beyond 2⁵³ are rounded, but stay above every bound. */
function isImpossible(sum: Sum, { low, high, sums }: Branch): boolean {
  if (sum.isLower ? total(sum, high) < sum.bound : total(sum, low) > sum.bound) return true;
  return sums.some((other) => {
    if (other.isLower === sum.isLower) return false;
    const [lower, upper] = sum.isLower ? [sum, other] : [other, sum];
    return lower.bound > upper.bound && isSubset(lower.variables, upper.variables);
  });
}

/** Shrinks the intervals to what the sums leave. False if they leave nothing. */
function narrow(branch: Branch, budget: Budget): boolean {
  const { low, high, sums } = branch;
  if (sums.some((sum) => isImpossible(sum, branch))) return false;
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (const sum of sums) {
      budget.charge(1 + sum.variables.size);
      const slack = sum.isLower ? total(sum, high) - sum.bound : sum.bound - total(sum, low);
      if (slack < 0) return false;
      for (const variable of sum.variables) {
        if (high[variable] - low[variable] <= slack) continue;
        if (sum.isLower) low[variable] = high[variable] - slack;
        else high[variable] = low[variable] + slack;
        hasChanged = true;
      }
    }
  }
  return true;
}

const copy = ({ low, high, sums }: Branch, pending: readonly CountCondition[] = []): Branch => ({
  low: [...low],
  high: [...high],
  sums: [...sums],
  pending,
});

/** A branch for each side of one disjunction: a forced one if there is any. Sides that need fewer edges go first. */
function choose(branch: Branch, choices: readonly Choice[], sumOf: (count: Count) => Sum): Branch[] {
  const cost = (condition: CountCondition): number => {
    if ('parts' in condition) {
      const costs = condition.parts.map(cost);
      return condition.kind === 'and'
        ? costs.reduce((sum, each) => sum + each, 0)
        : costs.reduce((least, each) => Math.min(least, each), Infinity);
    }
    const sum = sumOf(condition);
    if (isImpossible(sum, branch)) return Infinity;
    return sum.isLower ? Math.max(sum.bound - total(sum, branch.low), 0) : 0;
  };
  const viable = choices.map((sides) => sides.filter((side) => cost(side) < Infinity));
  const forced = viable.findIndex(({ length }) => length <= 1);
  const [sides] = viable.splice(Math.max(forced, 0), 1);
  const rest = viable.map((parts): CountCondition => ({ kind: 'or', parts }));
  return sides.sort((one, other) => cost(one) - cost(other)).map((side) => copy(branch, [side, ...rest]));
}

/** Splits the interval of a variable whose sum is too small. Undefined if the lower ends are a solution. */
function split(branch: Branch): Branch[] | undefined {
  const { low, high, sums } = branch;
  const unmet = sums.find((sum) => sum.isLower && total(sum, low) < sum.bound);
  if (unmet === undefined) return undefined;
  const variable = [...unmet.variables].find((each) => low[each] < high[each]) as number;
  const enough = Math.min(high[variable], low[variable] + unmet.bound - total(unmet, low));
  const middle = Math.ceil((low[variable] + enough) / 2);
  return [
    [enough, high[variable]],
    [middle, enough - 1],
    [low[variable], middle - 1],
  ]
    .filter(([from, to]) => from <= to)
    .map(([from, to]) => {
      const part = copy(branch);
      [part.low[variable], part.high[variable]] = [from, to];
      return part;
    });
}
