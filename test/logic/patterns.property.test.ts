// `match` and `_` in each layer, against their definitions and against runs.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Evaluator } from '../../src/graph/evaluate.js';
import { run } from '../../src/graph/run.js';
import { readKnowledgeBase } from '../../src/language/knowledge-base.js';
import { printKnowledgeBase } from '../../src/language/print-file.js';
import { printSteps } from '../../src/language/print-steps.js';
import { printTerm } from '../../src/language/print.js';
import { blamedNodes } from '../../src/logic/expand.js';
import { Footprint } from '../../src/logic/footprint.js';
import { parameterName } from '../../src/logic/names.js';
import { variablesOf } from '../../src/logic/pattern.js';
import { Regression } from '../../src/logic/regress.js';
import { normalize } from '../../src/logic/symbolic-state.js';
import * as t from '../../src/logic/terms.js';
import { spellingOutWildcards } from '../../src/logic/wildcards.js';
import { Budget } from '../../src/solver/budget.js';
import { SmallModelFinder } from '../../src/solver/finder/finder.js';
import { Prover } from '../../src/solver/prover.js';
import { triggersOf } from '../../src/verify/triggers.js';
import { asAction, graphs, PARAMETERS, steps, terms } from '../support/arbitraries.js';
import { regress } from '../support/library.js';
import { forAll } from '../support/property.js';

const { match, statement } = terms({ patterns: true });
const scripts = steps({ patterns: true });
// No term mentions `other`.
const graph = graphs({ edges: ['r', 's', 'other'], maxNodes: 3 });
const several = (item, count) => fc.array(item, { minLength: count, maxLength: count });
const holds = (claim, given) => new Evaluator(given).holds(claim);
const statementOf = (text) => readKnowledgeBase({ name: 'k.kb', text }).constraints[0].statement;

/** By trying every node for every variable. */
function matchesOf(atoms, given, world) {
  const now = new Evaluator(world);
  const all = variablesOf(atoms)
    .filter((name) => !(name in given))
    .reduce(
      (some, name) => some.flatMap((one) => [...world.nodes].map((node) => ({ ...one, [name]: node }))),
      [given],
    );
  return all.filter((values) => {
    const node = ({ kind, name }) => (kind === 'name' ? world.names.get(name) : values[name]);
    return atoms.every((atom) => {
      if (atom.kind === 'is') return now.nodes(atom.concept).has(node(atom.node));
      if (atom.kind === 'equal') return node(atom.left) !== null && node(atom.left) === node(atom.right);
      return node(atom.from) !== null && now.successors(atom.role, node(atom.from)).has(node(atom.to));
    });
  });
}

test('`match` means what its definition says, and so does its normal form', () =>
  forAll(100, [match(1), several(graph, 3), fc.boolean()], (rule, samples, losesName) => {
    for (const world of samples) {
      expect(holds(normalize(rule), world)).toBe(holds(rule, world));
      if (losesName) world.names.set('b', null);
      const now = new Evaluator(world);
      const all = matchesOf(rule.premise, {}, world);
      const failing = all.filter((one) =>
        rule.conclusions.every((atoms) => matchesOf(atoms, one, world).length === 0),
      );
      expect([...now.matches(rule.premise)]).toHaveLength(all.length);
      expect(now.holds(rule)).toBe(failing.length === 0);
      const [first] = variablesOf(rule.premise);
      expect(now.offenders(rule)).toEqual(new Set(failing.flatMap((one) => one[first] ?? [])));
      if (failing.length === 0) expect(now.nodes(blamedNodes(rule)).size).toBe(0);
      const triggers = triggersOf(rule, () => 0);
      if (failing.length > 0 && triggers)
        expect(triggers.some((word) => world.symbols().includes(word))).toBe(true);
    }
  }));

test('printing and then parsing gives the same term', () =>
  forAll(80, [terms({ patterns: true, edges: ['except', '_', 'path1'] }).statement(3)], (given) => {
    expect(statementOf(printKnowledgeBase([{ name: 'c', statement: given }]))).toBe(given);
  }));

test('regression and the footprint agree with runs', () =>
  forAll(120, [scripts, statement(1), several(graph, 4)], (list, claim, samples) => {
    const regression = new Regression({ steps: list });
    const isKept =
      Footprint.ofAction(asAction(list)).keeps(claim) || !Footprint.ofAction(asAction(list)).touches(claim);
    for (const world of samples) {
      const { after } = run(list, world);
      const expected = after === undefined || holds(claim, after);
      expect(holds(regression.regress(claim), world)).toBe(expected);
      if (isKept && holds(claim, world)) expect(expected).toBe(true);
    }
  }));

test('what `regress` prints can be read again', () =>
  forAll(20, [scripts, statement(1), several(graph, 3)], async (list, claim, samples) => {
    const { kb } = await regress(`action S($x, $y) { ${printSteps(list)} }`, [printTerm(claim)]);
    for (const world of samples) {
      const { after } = run(list, world);
      for (const name of PARAMETERS) world.names.set(`$${name}`, world.names.get(parameterName(name)));
      expect(holds(statementOf(kb), world)).toBe(after === undefined || holds(claim, after));
    }
  }));

test('the finder finds, and the prover does not refute, what a planted graph satisfies', () =>
  forAll(40, [several(statement(1), 3), graph], (claims, world) => {
    const planted = claims.map((claim) => normalize(holds(claim, world) ? claim : t.negation(claim)));
    const budget = new Budget();
    const [finder, prover] = [new SmallModelFinder(budget), new Prover(budget)];
    for (const claim of planted.map(spellingOutWildcards(() => planted))) {
      finder.add(claim);
      prover.add(claim);
    }
    const model = finder.find(world.nodes.size);
    for (const name of world.names.keys()) if (!model.names.has(name)) model.names.set(name, 0);
    expect(planted.every((claim) => holds(claim, model))).toBe(true);
    budget.slice(100_000, () => {
      for (let round = 0; round < 6; round++) {
        const candidate = prover.next();
        expect(candidate).toBeDefined();
        if (candidate.isModel || !candidate.refine()) break;
      }
    });
  }));
