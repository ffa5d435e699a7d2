import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Budget } from '../../src/solver/budget.js';
import { SatSolver } from '../../src/solver/sat/solver.js';
import { forAll } from '../support/property.js';

const VARIABLES = 9;
const literal = fc.integer({ min: 2, max: 2 * VARIABLES + 1 });
const clause = fc.array(literal, { minLength: 2, maxLength: 4 });
const round = fc.tuple(fc.array(clause, { maxLength: 14, size: 'max' }), fc.array(literal, { maxLength: 4 }));

function satisfiable(clauses) {
  const isTrue = (bits, each) => ((bits >> ((each >> 1) - 1)) & 1) !== (each & 1);
  for (let bits = 0; bits < 2 ** VARIABLES; bits++) {
    if (clauses.every((literals) => literals.some((each) => isTrue(bits, each)))) return true;
  }
  return false;
}

function solverWith(variables, budget = new Budget()) {
  const solver = new SatSolver(budget);
  return [solver, Array.from({ length: variables }, () => solver.newLiteral())];
}

test('answers, models and cores agree with a truth table, as clauses and assumptions change', () =>
  forAll(300, [fc.array(round, { minLength: 8, maxLength: 8 })], (rounds) => {
    const [solver] = solverWith(VARIABLES);
    const clauses = [];
    const units = (literals) => literals.map((each) => [each]);
    for (const [added, assumed] of rounds) {
      for (const literals of added) solver.addClause(literals);
      clauses.push(...added);
      for (const assumptions of [assumed, assumed.slice(0, 2), [...assumed.slice(0, 2), 2]]) {
        const wanted = [...clauses, ...units(assumptions)];
        const answer = solver.solve(assumptions);
        expect(answer).toBe(satisfiable(wanted));
        if (answer)
          expect(wanted.every((literals) => literals.some((each) => solver.isTrue(each)))).toBe(true);
        else {
          expect(assumptions).toEqual(expect.arrayContaining(solver.core));
          expect(satisfiable([...clauses, ...units(solver.core)])).toBe(false);
        }
      }
    }
  }));

// Thousands of conflicts, so that restarts and the dropping of learned clauses take part.
test('nine pigeons do not fit in eight holes but fit in nine, however often the search is interrupted', () => {
  const budget = new Budget();
  const [solver, literals] = solverWith(9 * 9, budget);
  const pigeons = Array.from({ length: 9 }, (_, pigeon) => literals.slice(9 * pigeon, 9 * pigeon + 9));
  pigeons.forEach((holes, index) => {
    solver.addClause(holes);
    for (const other of pigeons.slice(0, index))
      holes.forEach((hole, place) => solver.addClause([hole ^ 1, other[place] ^ 1]));
  });
  const lastHoleShut = pigeons.map((holes) => holes[8] ^ 1);
  let [answer, slices] = [undefined, 0];
  while (answer === undefined) answer = budget.slice(50_000 * ++slices, () => solver.solve(lastHoleShut));
  expect([answer, slices > 1]).toEqual([false, true]);
  expect(solver.solve(lastHoleShut.slice(1))).toBe(true);
  expect(new Set(pigeons.map((holes) => holes.findIndex((hole) => solver.isTrue(hole)))).size).toBe(9);
});
