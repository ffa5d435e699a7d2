/**
 * "The constraints hold before, and this one fails afterwards", for a first-order solver. That needs induction where a
 * path is recursive, so the instances that proofs commonly need come with it. All are true of finite graphs.
 */
import { getOrCreate } from '../collections.js';
import { isRole, type Role, type Statement, type TermOf } from '../terms.js';
import { type Closure, ConstraintFormulas, type GraphView, nodeVariable } from './constraints.js';
import * as f from './formula.js';
import { type Formula, Mapping, Predicate, type Value, type Variable } from './formula.js';
import { below, equal, equalsItself, NODE } from './values.js';

/** If any tuple satisfies the formula, one with the least rank does, or with `isGreatest`, the greatest. All satisfy `also`. */
function hasExtreme(
  variables: readonly Variable[],
  set: Formula,
  rank: Value,
  isGreatest = false,
  also = f.TRUE,
): Formula {
  const other = f.renaming(variables);
  const [own, others] = [rank, other.value(rank)];
  const isBeaten = f.and([other.formula(set), isGreatest ? below(own, others) : below(others, own)]);
  return f.implies(
    f.exists(variables, set),
    f.exists(variables, f.and([set, f.not(f.exists(other.variables, isBeaten)), also])),
  );
}

export class Breaches {
  private readonly before: ConstraintFormulas;
  private readonly after: ConstraintFormulas;
  private readonly ranks = new Map<Role, Mapping>();
  private readonly assumed = new Map<Statement, Formula>();

  /** `tested` are closures of two nodes that the run asks about. */
  constructor(
    before: GraphView,
    after: GraphView,
    private readonly tested: readonly Predicate[],
  ) {
    this.before = new ConstraintFormulas(before);
    this.after = new ConstraintFormulas(after);
  }

  /** Can be made true wherever the statement holds before. Steps without a cycle lead down some ranking of the nodes. */
  heldBefore(statement: Statement): Formula {
    return getOrCreate(this.assumed, statement, () => {
      if (statement.kind === 'conjunction')
        return f.and(statement.operands.map((operand) => this.heldBefore(operand)));
      if (statement.kind !== 'acyclic') return this.before.holds(statement);
      const [from, to] = [nodeVariable('x'), nodeVariable('y')];
      const rank = this.rankFor(statement.role);
      const { view } = this.before;
      const step = f.and([view.isAlive(from), view.isAlive(to), this.before.leads(from, statement.role, to)]);
      return f.forAll([from, to], f.implies(step, below(rank.of([to]), rank.of([from]))));
    });
  }

  /** Can be made true, together with all of `heldBefore`, wherever the statement fails afterwards. */
  failsAfter(statement: Statement): Formula {
    if (statement.kind === 'conjunction')
      return f.or(statement.operands.map((operand) => this.failsAfter(operand)));
    if (statement.kind === 'acyclic') return this.hasCycle(statement.role);
    const after = new ConstraintFormulas(this.after.view);
    const fails = this.fails(statement, after);
    if (after.closures.size > 0 && statement.kind !== 'keep') this.before.holds(statement);
    const lemmas = [...after.closures].flatMap(([term, now]) => {
      const earlier = this.before.closures.get(term);
      return earlier === undefined ? [] : [this.differsFirst(earlier, now), this.differsFirst(now, earlier)];
    });
    return f.and([fails, ...lemmas]);
  }

  /** Unlike `failsAfter`, it has only models in which the statement fails. */
  surelyFailsAfter(statement: Statement): Formula {
    return this.fails(statement, this.after);
  }

  private fails(statement: Statement, after: ConstraintFormulas): Formula {
    return statement.kind === 'keep' ? this.loses(statement, after) : f.not(after.holds(statement));
  }

  private loses({ kept, key }: TermOf<'keep'>, after: ConstraintFormulas): Formula {
    const { before } = this;
    const [node, end] = ['x', 'y'].map(nodeVariable);
    if (isRole(kept)) {
      const joins = (state: ConstraintFormulas): Formula =>
        f.and([state.view.isAlive(node), state.view.isAlive(end), state.leads(node, kept, end)]);
      return f.exists([node, end], f.and([joins(before), f.not(joins(after))]));
    }
    const stays = after.view.isAlive(node);
    const hasChanged = (name: string): Formula => {
      const values = [before, after].map(({ view }) => view.propertyOf(node, name, 'node'));
      const areOdd = f.and(values.map((value) => f.and([f.isPresent(value), f.not(equalsItself(value))])));
      return f.not(f.or([f.same(values[0], values[1]), equal(values[0], values[1]), areOdd]));
    };
    const isLost = key === undefined ? f.not(stays) : f.and([stays, hasChanged(key)]);
    return f.exists([node], f.and([before.view.isAlive(node), before.isIn(node, kept), isLost]));
  }

  private rankFor(role: Role): Mapping {
    return getOrCreate(this.ranks, role, () => new Mapping('rank', [nodeVariable('x')]));
  }

  /**
   * Each node of a cycle has one before it and one after it. That is said only of the new nodes, and of the old ones with
   * the least and the greatest rank: of all, and of those that reach one node of the cycle by a path that the script tests.
   */
  private hasCycle(role: Role): Formula {
    const [node, other, end] = ['x', 'y', 'z'].map(nodeVariable);
    const isOld = this.before.view.isAlive(node);
    const hasNeighbours = (): Formula =>
      f.and([
        f.exists([other], f.and([onCycle.of([other]), this.after.leads(node, role, other)])),
        f.exists([other], f.and([onCycle.of([other]), this.after.leads(other, role, node)])),
      ]);
    const onCycle: Predicate = new Predicate('onCycle', [node], () => ({
      atMost: f.and([NODE.of([node]), this.after.view.isAlive(node), f.or([isOld, hasNeighbours()])]),
    }));
    const extremesOf = (set: Formula): Formula[] =>
      [false, true].map((isGreatest) =>
        hasExtreme(
          [node],
          f.and([onCycle.of(), isOld, set]),
          this.rankFor(role).of([node]),
          isGreatest,
          hasNeighbours(),
        ),
      );
    const isNewStep = f.and([
      onCycle.of(),
      onCycle.of([other]),
      this.after.leads(node, role, other),
      f.not(this.before.leads(node, role, other)),
    ]);
    const aroundNewStep = this.tested.flatMap((reaches) =>
      [node, other].flatMap((each) =>
        extremesOf(reaches.of([node, end])).map((lemma) => f.substitution([end], [each]).formula(lemma)),
      ),
    );
    return f.and([
      f.exists([node], onCycle.of()),
      ...extremesOf(f.TRUE),
      f.implies(
        f.exists([node, other], isNewStep),
        f.exists([node, other], f.and([isNewStep, ...aroundNewStep])),
      ),
    ]);
  }

  /** If a node that is there at both times is in one closure and not in the other, one nearest to its target is. */
  private differsFirst(one: Closure, other: Closure): Formula {
    const variables = one.reaches.parameters;
    const stays = [this.before, this.after].flatMap(({ view }) =>
      variables.map((node) => view.isAlive(node)),
    );
    const differs = f.and([...stays, one.reaches.of(), f.not(other.reaches.of(variables))]);
    return hasExtreme(variables, differs, one.rank.of());
  }
}
