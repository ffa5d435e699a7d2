/**
 * Constraints as first-order formulas about one state of a graph. On every finite graph, the symbols made here can be
 * given values that satisfy their theories, and then a formula holds exactly if its constraint does.
 */
import { getOrCreate } from '../collections.js';
import { expand } from '../expand.js';
import { unfold } from '../fragment.js';
import { endsOf, type Link, ruleOf } from '../links.js';
import { stripTests } from '../simplify.js';
import type { Comparand, Concept, Role, Statement, TermOf } from '../terms.js';
import type { Comparison, PropertyTest } from '../values.js';
import * as f from './formula.js';
import { type Formula, Mapping, Predicate, type Sign, type Value, type Variable } from './formula.js';
import { below, EDGE, equal, NODE } from './values.js';

export interface GraphView {
  /** It is a node of the graph now. */
  isAlive(node: Value): Formula;
  hasLabel(node: Value, label: string): Formula;
  propertyOf(entity: Value, key: string, kind: 'node' | 'edge'): Value;
  /** It is an edge of the graph now, with that type. */
  isEdge(edge: Value, type: string): Formula;
  endsOf(edge: Value): readonly [Value, Value];
  /** Both nodes are alive where it holds. */
  joins(from: Value, role: TermOf<'edge' | 'wildcard'>, to: Value): Formula;
  /** The node that the name had before the run. */
  nodeNamed(name: string): Value;
  parameter(name: string): Value;
  /** Cypher's comparison is true. */
  compares(left: Value, operator: Comparison, right: Value): Formula;
  passes(test: PropertyTest, value: Value): Formula;
}

/** The tuples from which steps lead to a target. Each has a rank, and one that is no target has a step to a lower one. */
export interface Closure {
  readonly reaches: Predicate;
  readonly rank: Mapping;
  /** `target` is of `from`, and `step` of both. */
  readonly from: Variable;
  readonly to: Variable;
  readonly step: Formula;
  readonly target: Formula;
}

/** By either of its symbols. */
export const closures = new WeakMap<Sign, Closure>();

export const nodeVariable = (name: string): Variable => f.variable(name, NODE);

/** `step` and `target` may have other free variables, which are `fixed` and follow the node among the parameters. */
export function closureOf(
  fixed: readonly Variable[],
  step: (from: Value, to: Value) => Formula,
  target: (node: Value) => Formula,
): Closure {
  const [from, to] = [nodeVariable('x'), nodeVariable('y')];
  const rank = new Mapping('rank', [from, ...fixed]);
  const reaches: Predicate = new Predicate('reaches', [from, ...fixed], () => {
    const onward = f.and([closure.step, reaches.of([to, ...fixed])]);
    const nearer = f.and([onward, below(rank.of([to, ...fixed]), rank.of())]);
    const [atLeast, atMost] = [onward, nearer].map((next) =>
      f.and([NODE.of([from]), f.or([closure.target, f.exists([to], next)])]),
    );
    // Without this, a prover would follow the steps for ever where there is no target.
    const hasTarget = fixed.length === 0 ? f.exists([from], closure.target) : f.TRUE;
    return { atLeast, atMost: f.and([atMost, hasTarget]) };
  });
  const closure = { reaches, rank, from, to, step: step(from, to), target: target(from) };
  closures.set(reaches, closure).set(rank, closure);
  return closure;
}

export class ConstraintFormulas {
  /** By the starred role, or by the `some` that has it. */
  readonly closures = new Map<Role | Concept, Closure>();
  private readonly concepts = new Map<Concept, Predicate>();

  constructor(readonly view: GraphView) {}

  holds(statement: Statement): Formula {
    switch (statement.kind) {
      case 'exists':
        return this.someNode((node) => this.isIn(node, statement.concept));
      case 'negation':
        return f.not(this.holds(statement.operand));
      case 'conjunction':
      case 'disjunction':
        return (statement.kind === 'conjunction' ? f.and : f.or)(
          statement.operands.map((operand) => this.holds(operand)),
        );
      case 'match': {
        const { premise, conclusions } = ruleOf(statement);
        return f.not(
          this.someMatch(premise, new Map(), (bound) =>
            f.not(f.or(conclusions.map((links) => this.someMatch(links, bound, () => f.TRUE)))),
          ),
        );
      }
      case 'keep':
        throw new Error('`keep` is about two states of a graph');
      default:
        return this.holds(expand(statement));
    }
  }

  /** Of a node that is alive. */
  isIn(node: Value, concept: Concept): Formula {
    const { view } = this;
    switch (concept.kind) {
      case 'label':
        return view.hasLabel(node, concept.name);
      case 'nominal':
        return f.same(node, view.nodeNamed(concept.name));
      case 'property':
      case 'compared':
        return this.passes(concept, (key) => view.propertyOf(node, key, 'node'));
      case 'not':
        return f.not(this.isIn(node, concept.operand));
      case 'and':
      case 'or':
        return f[concept.kind](concept.operands.map((operand) => this.isIn(node, operand)));
      case 'provided':
        return this.holds(concept.statement);
      default:
        return getOrCreate(this.concepts, concept, () => {
          const own = nodeVariable('x');
          const definition = this.quantifying(own, concept);
          return new Predicate(concept.kind, [own], () => ({ definition }));
        }).of([node]);
    }
  }

  /** Of two nodes that are alive. */
  leads(from: Value, role: Role, to: Value): Formula {
    const { view } = this;
    switch (role.kind) {
      case 'edge':
      case 'wildcard':
        return view.joins(from, role, to);
      case 'tested':
        return this.hasEdge(from, role, to);
      case 'anywhere':
        return f.TRUE;
      case 'same':
        return equal(view.propertyOf(from, role.startKey, 'node'), view.propertyOf(to, role.endKey, 'node'));
      case 'test':
        return f.and([f.same(from, to), this.isIn(from, role.concept)]);
      case 'inverse':
        return this.leads(to, role.operand, from);
      case 'union':
        return f.or(role.operands.map((operand) => this.leads(from, operand, to)));
      case 'intersection':
        return f.and([this.leads(from, role.left, to), this.leads(from, role.right, to)]);
      case 'difference':
        return f.and([this.leads(from, role.left, to), f.not(this.leads(from, role.right, to))]);
      case 'sequence': {
        const { start, core, end } = stripTests(role);
        if (core !== role)
          return f.and([this.isIn(from, start), this.leads(from, core, to), this.isIn(to, end)]);
        const along = (node: Value, [first, ...rest]: readonly Role[]): Formula =>
          rest.length === 0
            ? this.leads(node, first, to)
            : this.someNode((stop) => f.and([this.leads(node, first, stop), along(stop, rest)]));
        return along(from, role.operands);
      }
      case 'star': {
        const end = nodeVariable('z');
        return this.closure(role, role.operand, [end], (node) => f.same(node, end)).of([from, to]);
      }
    }
  }

  /** The test is a Boolean combination of tests on properties. */
  private passes(test: Concept, valueOf: (key: string) => Value): Formula {
    const { view } = this;
    switch (test.kind) {
      case 'property':
        return view.passes(test.test, valueOf(test.key));
      case 'compared': {
        const [left, right] = [valueOf(test.key), this.comparand(test.other, valueOf)];
        return test.relation === '=' ? equal(left, right) : view.compares(left, test.relation, right);
      }
      case 'not':
        return f.not(this.passes(test.operand, valueOf));
      case 'and':
      case 'or':
        return f[test.kind](test.operands.map((operand) => this.passes(operand, valueOf)));
      default:
        throw new Error(`\`${test.kind}\` is no test on properties`);
    }
  }

  private comparand(other: Comparand, valueOf: (key: string) => Value): Value {
    if (other.kind !== 'value')
      return other.kind === 'key' ? valueOf(other.name) : this.view.parameter(other.name);
    if (typeof other.value === 'object') throw new Error('a fact cannot have a list or a date written out');
    return f.constant(other.value);
  }

  private hasEdge(from: Value, { name, test, twin }: TermOf<'tested'>, to: Value): Formula {
    const { view } = this;
    const [edge, other] = [f.variable('e', EDGE), f.variable('twin', EDGE)];
    const valueOf = (owner: Value, key: string): Value => view.propertyOf(owner, key, 'edge');
    const isChosen = (each: Value, wanted: Concept): Formula =>
      f.and([view.isEdge(each, name), this.passes(wanted, (key) => valueOf(each, key))]);
    const joins = (each: Value): Formula => f.allSame(view.endsOf(each), [from, to]);
    const [start, end] = view.endsOf(other);
    const hasTwin =
      twin &&
      f.exists(
        [other],
        f.and([
          twin.apart
            ? f.and([this.leads(from, twin.apart[0], to), this.leads(start, twin.apart[1], end)])
            : joins(other),
          isChosen(other, twin.test),
          f.not(f.same(edge, other)),
          ...twin.keys.map(([key, twinKey]) => equal(valueOf(edge, key), valueOf(other, twinKey))),
        ]),
      );
    return f.exists([edge], f.and([joins(edge), isChosen(edge, test), hasTwin ?? f.TRUE]));
  }

  private someNode(body: (node: Value) => Formula, count = 1): Formula {
    const node = nodeVariable('y');
    return f.atLeast(count, node, f.and([this.view.isAlive(node), body(node)]));
  }

  private quantifying(node: Value, concept: TermOf<'some' | 'atleast' | 'loop'>): Formula {
    const { role } = concept;
    if (concept.kind === 'loop') return this.leads(node, role, node);
    const count = concept.kind === 'some' ? 1 : concept.count;
    const { target } = concept;
    if (count === 1 && role.kind === 'star')
      return this.closure(concept, role.operand, [], (end) => this.isIn(end, target)).of([node]);
    const unfolded = concept.kind === 'some' ? unfold(concept) : undefined;
    if (unfolded !== undefined) return this.isIn(node, unfolded);
    return this.someNode((end) => f.and([this.leads(node, role, end), this.isIn(end, target)]), count);
  }

  private closure(
    term: Role | Concept,
    role: Role,
    fixed: readonly Variable[],
    target: (node: Value) => Formula,
  ): Predicate {
    const isAlive = (node: Value): Formula => this.view.isAlive(node);
    const make = (): Closure =>
      closureOf(
        fixed,
        (from, to) => f.and([isAlive(from), isAlive(to), this.leads(from, role, to)]),
        (node) => f.and([isAlive(node), target(node)]),
      );
    return getOrCreate(this.closures, term, make).reaches;
  }

  private someMatch(
    links: readonly Link[],
    given: ReadonlyMap<string, Variable>,
    rest: (bound: ReadonlyMap<string, Variable>) => Formula,
  ): Formula {
    const added = endsOf(links).flatMap((name) => (given.has(name) ? [] : nodeVariable(name)));
    const bound = new Map([...given, ...added.map((each) => [each.name, each] as const)]);
    const at = (name: string): Variable => bound.get(name) as Variable;
    return f.exists(
      added,
      f.and([
        ...added.map((node) => this.view.isAlive(node)),
        ...links.map(({ from, role, to }) => this.leads(at(from), role, at(to))),
        rest(bound),
      ]),
    );
  }
}
