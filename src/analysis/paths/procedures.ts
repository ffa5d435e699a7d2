/** The special procedures of `implies`, the cheapest first. Each `method` has its words in `report/methods.ts`. */
import type { DecisionProcedure } from './procedure.js';

const LOADERS: readonly (() => Promise<DecisionProcedure>)[] = [
  async () => (await import('./typed/records.js')).recordTypes,
  async () => (await import('./local/inclusions.js')).localInclusions,
  async () => (await import('./words/decide.js')).rootedWords,
];

export const loadProcedures = (): Promise<DecisionProcedure[]> => Promise.all(LOADERS.map((load) => load()));
