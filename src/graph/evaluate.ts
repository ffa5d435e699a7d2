/**
 * The meaning of every term on a concrete graph. This is the definition that regression and the solvers are
 * tested against and that confirms every counterexample, so it uses none of their code.
 */
import { getOrCreate } from '../logic/collections.js';
import { isEdgeType } from '../logic/names.js';
import { areEqual } from '../logic/order.js';
import { type AtomPattern, variablesOf } from '../logic/pattern.js';
import { memoize } from '../logic/recursion.js';
import {
  ANYWHERE,
  type Concept,
  edge,
  isRole,
  repeatedRole,
  type Role,
  type Statement,
  type Term,
  type TermOf,
} from '../logic/terms.js';
import { equalityKey, passes } from '../logic/values.js';
import { nodesOnCycles } from './cycles.js';
import { type Edge, NO_NODES, type Nodes } from './graph.js';
import { KeyedGroups, jointKey } from './groups.js';
import { join, type Matching } from './matches.js';
import { filter, inSeveral, intersect, only, setOf, subtract, uniteOver, withNodes } from './sets.js';
import { MANY_NODES } from './sizes.js';
import { testedNeighbours } from './tested-edges.js';
import { passesTest } from './value-tests.js';
import type { ReadonlyGraph, Neighbours } from './readonly-graph.js';

/** Roles larger than this are followed a node at a time and remembered, as they may share subterms heavily. */
const LARGE_ROLE = 200;

interface Walk {
  readonly role: Role;
  readonly start: number;
  readonly backward: boolean;
}

/** The same questions about large terms or graphs, which are remembered and cannot overflow the stack. */
interface Deep {
  readonly nodes: (concept: Concept) => Nodes;
  readonly holds: (statement: Statement) => boolean;
  readonly offenders: (statement: Statement) => Nodes;
  readonly walk: (walk: Walk) => Nodes;
  readonly walks: Map<string, Walk>;
}

/** A term up to this size is not deep, and has few subterms in common. */
const SMALL_TERM = 40;

/** Valid until the graph changes. It costs next to nothing to make, as one is made for each step of a run. */
export class Evaluator {
  private known: Map<Term, Nodes> | undefined;
  private deep: Deep | undefined;
  private groups: Map<string, KeyedGroups> | undefined;
  private tested: Map<Role, Neighbours | undefined> | undefined;

  /** `pace` is told how much work is done, and may throw to end it. A `keep` needs the graph from `before` the run. */
  constructor(
    private readonly graph: ReadonlyGraph,
    private readonly pace: (work: number) => void = () => undefined,
    private readonly before?: ReadonlyGraph,
  ) {}

  static after(before: ReadonlyGraph, graph: ReadonlyGraph): Evaluator {
    return new Evaluator(graph, undefined, before);
  }

  readonly nodes = (concept: Concept): Nodes => {
    if (concept.kind === 'label') return this.graph.labels.get(concept.name) ?? NO_NODES;
    if (concept.size > SMALL_TERM) return this.large.nodes(concept);
    let nodes = this.known?.get(concept);
    if (nodes === undefined) {
      nodes = this.evaluateConcept(concept);
      (this.known ??= new Map()).set(concept, nodes);
    }
    return nodes;
  };

  readonly holds = (statement: Statement): boolean =>
    statement.size > SMALL_TERM ? this.large.holds(statement) : this.evaluateStatement(statement);

  /** The nodes at which the statement fails. A statement such as `exists A` can fail without any. */
  readonly offenders = (statement: Statement): Nodes =>
    statement.size > SMALL_TERM || this.graph.nodes.size >= MANY_NODES
      ? this.large.offenders(statement)
      : this.findOffenders(statement);

  /** The nodes that the role reaches from one node. */
  successors(role: Role, node: number): Nodes {
    if (role.kind !== 'edge') return this.reach(role, only(node), false);
    this.pace(1);
    return this.paced(this.graph.edges.get(role.name)?.forward.get(node) ?? NO_NODES);
  }

  /** The nodes from which the role reaches any, in the order of the graph. */
  sources(role: Role): Nodes {
    const sources = this.reach(role, this.graph.nodes, true);
    return sources.size < 2 ? sources : filter(this.graph.nodes, (node) => sources.has(node));
  }

  /** Each match of the pattern that extends `given`, once. */
  matches(atoms: AtomPattern, given: Matching = new Map()): Generator<Matching, void> {
    return join(atoms, given, this, this.pace);
  }

  /** The matches of the first pattern that extend to none of the others; with `wanted`, enough to show all nodes of those variables. */
  *failingMatches(
    { premise, conclusions }: TermOf<'match'>,
    wanted?: readonly string[],
  ): Generator<Matching, void> {
    const read = wanted && [...wanted, ...variablesOf(conclusions.flat())];
    for (const match of join(premise, new Map(), this, this.pace, read))
      if (conclusions.every((atoms) => join(atoms, match, this, this.pace, []).next().done)) yield match;
  }

  private get large(): Deep {
    return (this.deep ??= {
      nodes: memoize((concept: Concept) => this.evaluateConcept(concept)),
      holds: memoize((statement: Statement) => this.evaluateStatement(statement)),
      offenders: memoize((statement: Statement) => this.findOffenders(statement)),
      walk: memoize(({ role, start, backward }: Walk) => this.follow(role, only(start), backward)),
      walks: new Map(),
    });
  }

  private findOffenders(statement: Statement): Nodes {
    this.paced(this.graph.nodes);
    switch (statement.kind) {
      case 'exists':
      case 'negation':
      case 'conjunction':
      case 'disjunction':
        return this.holds(statement) ? NO_NODES : this.blamedFor(statement);
      case 'every': {
        const subjects = this.nodes(statement.subject);
        return subjects.size === 0 ? NO_NODES : subtract(subjects, this.nodes(statement.predicate));
      }
      case 'disjoint': {
        const inhabited = statement.concepts
          .map((concept) => this.paced(this.nodes(concept)))
          .filter(({ size }) => size > 0);
        return inhabited.length < 2 ? NO_NODES : inSeveral(inhabited);
      }
      case 'endpoints': {
        const sources = this.reach(statement.role, this.graph.nodes, true);
        if (sources.size === 0) return NO_NODES;
        const starts = subtract(sources, this.nodes(statement.start));
        const ends = subtract(this.reach(statement.role, this.graph.nodes, false), this.nodes(statement.end));
        return uniteOver([starts, ends], (nodes) => nodes);
      }
      case 'within': {
        const { left, right, from } = statement;
        // From one node, a look at all the others would cost more than it saves.
        const sources = from.kind === 'nominal' ? this.graph.nodes : this.reach(left, this.graph.nodes, true);
        if (sources.size === 0) return NO_NODES;
        return filter(
          this.within(sources, this.nodes(from)),
          (node) => subtract(this.successors(left, node), this.successors(right, node)).size > 0,
        );
      }
      case 'acyclic':
        return this.onCycles(statement.role);
      case 'unique':
        return this.sharingKeys(statement);
      case 'keep':
        return this.losses(statement);
      case 'match': {
        const first = variablesOf(statement.premise).at(0);
        if (first === undefined) return NO_NODES;
        const failing = new Set<number | undefined>();
        for (const match of this.failingMatches(statement, [first])) failing.add(match.get(first));
        return filter(this.graph.nodes, (node) => failing.has(node));
      }
    }
  }

  /** These are nodes of the graph before the run, and may be gone. */
  private losses({ kept, key }: TermOf<'keep'>): Nodes {
    const { graph, before } = this;
    if (before === undefined) throw new Error('`keep` is about a run, not about one graph');
    const then = new Evaluator(before, this.pace);
    const isGone = (node: number): boolean => !graph.nodes.has(node);
    if (isRole(kept))
      return filter(
        then.sources(kept),
        (node) => isGone(node) || subtract(then.successors(kept, node), this.successors(kept, node)).size > 0,
      );
    if (key === undefined) return filter(then.nodes(kept), isGone);
    return filter(then.nodes(kept), (node) => {
      const values = [before, graph].map((each) => each.valueOf(node, key));
      const isOdd = values.map((value) => value !== undefined && !areEqual(value, value));
      return (
        !isGone(node) && values[0] !== values[1] && !areEqual(values[0], values[1]) && isOdd.includes(false)
      );
    });
  }

  private blamedFor(failed: TermOf<'exists' | 'negation' | 'conjunction' | 'disjunction'>): Nodes {
    if (failed.kind === 'negation')
      return failed.operand.kind === 'exists' ? this.nodes(failed.operand.concept) : NO_NODES;
    if (failed.kind === 'conjunction') return uniteOver(failed.operands, this.offenders);
    // Of `A implies B`, it is B that fails.
    if (failed.kind === 'disjunction') return uniteOver(failed.operands.slice(-1), this.offenders);
    // Of `a is C`, it is a.
    const subject = failed.concept.kind === 'and' ? failed.concept.operands.at(0) : undefined;
    return subject?.kind === 'nominal' ? this.nodes(subject) : NO_NODES;
  }

  private evaluateStatement(statement: Statement): boolean {
    switch (statement.kind) {
      case 'exists':
        return this.nodes(statement.concept).size > 0;
      case 'negation':
        return !this.holds(statement.operand);
      case 'conjunction':
        return statement.operands.every(this.holds);
      case 'disjunction':
        return statement.operands.some(this.holds);
      case 'match':
        return this.failingMatches(statement, []).next().done === true;
      default:
        return this.offenders(statement).size === 0;
    }
  }

  private evaluateConcept(concept: Concept): Nodes {
    const { graph } = this;
    this.pace(graph.nodes.size);
    switch (concept.kind) {
      case 'label':
        return graph.labels.get(concept.name) ?? NO_NODES;
      case 'nominal': {
        const node = graph.names.get(concept.name);
        if (node === undefined) throw new Error(`the name ${JSON.stringify(concept.name)} is not bound`);
        return node === null ? NO_NODES : only(node);
      }
      case 'compared':
        return filter(graph.properties.get(concept.key)?.keys() ?? [], (node) =>
          passesTest(concept, graph.propertiesAt(node), graph.parameters),
        );
      case 'property':
        return filter(graph.properties.get(concept.key)?.keys() ?? [], (node) =>
          passes(concept.test, graph.valueOf(node, concept.key)),
        );
      case 'not':
        return subtract(graph.nodes, this.nodes(concept.operand));
      case 'and':
        return concept.operands.reduce(
          (nodes: Nodes, operand) =>
            nodes.size === 0 ? nodes : this.within(nodes, this.paced(this.nodes(operand))),
          graph.nodes,
        );
      case 'or':
        return uniteOver(concept.operands, (operand) => this.paced(this.nodes(operand)));
      case 'some':
        return this.reach(concept.role, this.nodes(concept.target), true);
      case 'atleast': {
        const targets = this.nodes(concept.target);
        return filter(
          graph.nodes,
          (node) => this.within(this.successors(concept.role, node), targets).size >= concept.count,
        );
      }
      case 'provided':
        return this.holds(concept.statement) ? graph.nodes : NO_NODES;
      case 'loop': {
        const repeated = repeatedRole(concept.role);
        if (repeated !== undefined) return this.onCycles(repeated);
        return filter(graph.nodes, (node) => this.successors(concept.role, node).has(node));
      }
    }
  }

  /** The nodes that the role leads to from `starts`, or with `backward`, that lead to them. */
  private reach(role: Role, starts: Nodes, backward: boolean): Nodes {
    if (starts.size === 0) return NO_NODES;
    if (role.size <= LARGE_ROLE) return this.paced(this.follow(role, starts, backward));
    this.pace(50 * starts.size);
    const { walk, walks } = this.large;
    return uniteOver(starts, (start) =>
      walk(getOrCreate(walks, `${role.id} ${start} ${backward}`, () => ({ role, start, backward }))),
    );
  }

  private follow(role: Role, starts: Nodes, backward: boolean): Nodes {
    const { graph } = this;
    this.pace(role.kind === 'edge' ? starts.size : 1);
    switch (role.kind) {
      case 'edge':
      case 'tested': {
        const adjacency = role.kind === 'edge' ? graph.edges.get(role.name) : this.neighboursBy(role);
        const neighbours = adjacency?.[backward ? 'backward' : 'forward'];
        return neighbours === undefined
          ? NO_NODES
          : uniteOver(starts, (node) => neighbours.get(node) ?? NO_NODES);
      }
      case 'wildcard':
        return uniteOver(graph.edges.keys(), (type) =>
          isEdgeType(type) && !role.except.includes(type)
            ? this.follow(edge(type), starts, backward)
            : NO_NODES,
        );
      case 'anywhere':
        return graph.nodes;
      case 'same': {
        const [here, there] = backward ? [role.endKey, role.startKey] : [role.startKey, role.endKey];
        const groups = this.nodesByValue(there);
        return groups.withKeyOfAny(starts, (node) => equalityKey(graph.valueOf(node, here)));
      }
      case 'test':
        return this.within(starts, this.nodes(role.concept));
      case 'inverse':
        return this.reach(role.operand, starts, !backward);
      case 'star': {
        let reached = setOf(starts);
        for (let frontier = starts; frontier.size > 0;) {
          frontier = subtract(this.reach(role.operand, frontier, backward), reached);
          reached = withNodes(reached, frontier);
        }
        return reached;
      }
      case 'sequence': {
        const parts = backward ? role.operands.toReversed() : role.operands;
        return parts.reduce((nodes, part) => this.reach(part, nodes, backward), starts);
      }
      case 'union':
        return uniteOver(role.operands, (operand) => this.reach(operand, starts, backward));
      case 'intersection':
      case 'difference':
        return uniteOver(starts, (node) => {
          const start = only(node);
          const left = this.reach(role.left, start, backward);
          if (left.size === 0) return left;
          const right = this.reach(role.right, start, backward);
          return role.kind === 'intersection' ? this.within(left, right) : subtract(left, right);
        });
    }
  }

  private neighboursBy(role: TermOf<'tested'>): Neighbours | undefined {
    if ((this.tested ??= new Map()).has(role)) return this.tested.get(role);
    this.pace(this.graph.edges.get(role.name)?.forward.size ?? 0);
    const joins = (path: Role, { from, to }: Edge): boolean =>
      path === ANYWHERE || this.successors(path, from).has(to);
    return this.tested.set(role, testedNeighbours(role, this.graph, joins)).get(role);
  }

  /** A large set may cost nothing to find, but whoever asked for it goes on to look at its nodes. */
  private paced(nodes: Nodes): Nodes {
    if (nodes.size >= MANY_NODES) this.pace(nodes.size);
    return nodes;
  }

  /** The intersection, at no cost where one side is all nodes. */
  private within(left: Nodes, right: Nodes): Nodes {
    if (left === this.graph.nodes) return right;
    return right === this.graph.nodes ? left : intersect(left, right);
  }

  private nodesByValue(key: string): KeyedGroups {
    const { graph } = this;
    return getOrCreate(
      (this.groups ??= new Map<string, KeyedGroups>()),
      key,
      () =>
        new KeyedGroups(graph.properties.get(key)?.keys() ?? [], (node) =>
          equalityKey(graph.valueOf(node, key)),
        ),
    );
  }

  private onCycles(role: Role): Nodes {
    return nodesOnCycles(this.graph.nodes, (node) => this.successors(role, node));
  }

  private sharingKeys({ concept, keys }: TermOf<'unique'>): Nodes {
    const nodes = this.nodes(concept);
    if (nodes.size < 2) return NO_NODES;
    return new KeyedGroups(nodes, (node) =>
      jointKey(keys, (key) => this.graph.valueOf(node, key)),
    ).sharingKeys();
  }
}
