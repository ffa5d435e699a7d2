/**
 * The meaning of every term on a concrete graph. This is the definition that regression and the solvers are
 * tested against and that confirms every counterexample, so it uses none of their code.
 */
import { append, getOrCreate } from '../logic/collections.js';
import { memoize } from '../logic/recursion.js';
import { type Concept, repeatedRole, type Role, type Statement, type TermOf } from '../logic/terms.js';
import { equalityKey, passes } from '../logic/values.js';
import { nodesOnCycles } from './cycles.js';
import { type Graph, NO_NODES, type Nodes } from './graph.js';
import { filter, intersect, subtract, uniteOver } from './sets.js';

/** Roles larger than this are followed a node at a time and remembered, as they may share subterms heavily. */
const LARGE_ROLE = 200;

interface Walk {
  readonly role: Role;
  readonly start: number;
  readonly backward: boolean;
}

/** Valid until the graph changes. */
export class Evaluator {
  readonly nodes = memoize((concept: Concept): Nodes => this.evaluateConcept(concept));
  readonly holds = memoize((statement: Statement): boolean => this.evaluateStatement(statement));

  private readonly walks = new Map<string, Walk>();
  private readonly walk = memoize(({ role, start, backward }: Walk): Nodes =>
    this.follow(role, new Set([start]), backward),
  );
  private readonly nodesByValue = memoize((key: string): Map<string | undefined, Set<number>> => {
    const groups = new Map<string | undefined, Set<number>>();
    for (const [node, value] of this.graph.properties.get(key) ?? []) {
      getOrCreate(groups, equalityKey(value), () => new Set<number>()).add(node);
    }
    groups.delete(undefined);
    return groups;
  });

  /** `pace` is told how much work is done, and may throw to end it. */
  constructor(
    private readonly graph: Graph,
    private readonly pace: (work: number) => void = () => undefined,
  ) {}

  /** The nodes that the role reaches from one node. */
  successors(role: Role, node: number): Nodes {
    return this.reach(role, new Set([node]), false);
  }

  /** The nodes at which the statement fails. A statement such as `exists A` can fail without any. */
  readonly offenders = memoize((statement: Statement): Nodes => {
    switch (statement.kind) {
      case 'exists':
      case 'negation':
      case 'conjunction':
      case 'disjunction':
        return this.holds(statement) ? NO_NODES : this.blamedFor(statement);
      case 'every':
        return subtract(this.nodes(statement.subject), this.nodes(statement.predicate));
      case 'disjoint': {
        const seen = new Set<number>();
        const members = statement.concepts.flatMap((concept) => [...this.nodes(concept)]);
        return filter(members, (node) => seen.has(node) || !seen.add(node));
      }
      case 'endpoints': {
        const starts = subtract(
          this.reach(statement.role, this.graph.nodes, true),
          this.nodes(statement.start),
        );
        const ends = subtract(this.reach(statement.role, this.graph.nodes, false), this.nodes(statement.end));
        return uniteOver([starts, ends], (nodes) => nodes);
      }
      case 'within':
        return filter(this.nodes(statement.from), (node) => {
          const reached = this.successors(statement.left, node);
          return reached.size > 0 && subtract(reached, this.successors(statement.right, node)).size > 0;
        });
      case 'acyclic':
        return this.onCycles(statement.role);
      case 'unique':
        return this.sharingKeys(statement);
    }
  });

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
        return node === null ? NO_NODES : new Set([node]);
      }
      case 'property':
        return filter(graph.properties.get(concept.key)?.keys() ?? [], (node) =>
          passes(concept.test, graph.valueOf(node, concept.key)),
        );
      case 'not':
        return subtract(graph.nodes, this.nodes(concept.operand));
      case 'and':
        return concept.operands
          .map(this.nodes)
          .reduce((left, right) => this.within(left, right), graph.nodes);
      case 'or':
        return uniteOver(concept.operands, this.nodes);
      case 'some':
        return this.reach(concept.role, this.nodes(concept.target), true);
      case 'atleast': {
        const targets = this.nodes(concept.target);
        return filter(
          graph.nodes,
          (node) => this.within(this.successors(concept.role, node), targets).size >= concept.count,
        );
      }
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
    if (role.size <= LARGE_ROLE) return this.follow(role, starts, backward);
    this.pace(10 * starts.size);
    return uniteOver(starts, (start) =>
      this.walk(
        getOrCreate(this.walks, `${role.id} ${start} ${backward}`, () => ({ role, start, backward })),
      ),
    );
  }

  private follow(role: Role, starts: Nodes, backward: boolean): Nodes {
    const { graph } = this;
    this.pace(role.kind === 'edge' ? starts.size : 1);
    switch (role.kind) {
      case 'edge': {
        const neighbours = graph.edges.get(role.name)?.[backward ? 'backward' : 'forward'];
        return neighbours === undefined
          ? NO_NODES
          : uniteOver(starts, (node) => neighbours.get(node) ?? NO_NODES);
      }
      case 'anywhere':
        return graph.nodes;
      case 'same': {
        const [here, there] = backward ? [role.endKey, role.startKey] : [role.startKey, role.endKey];
        const values = new Set([...starts].map((node) => equalityKey(graph.valueOf(node, here))));
        return uniteOver(values, (value) => this.nodesByValue(there).get(value) ?? NO_NODES);
      }
      case 'test':
        return this.within(starts, this.nodes(role.concept));
      case 'inverse':
        return this.reach(role.operand, starts, !backward);
      case 'star': {
        const reached = new Set(starts);
        for (let frontier = starts; frontier.size > 0;) {
          frontier = subtract(this.reach(role.operand, frontier, backward), reached);
          for (const node of frontier) reached.add(node);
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
          const start = new Set([node]);
          const left = this.reach(role.left, start, backward);
          if (left.size === 0) return left;
          const right = this.reach(role.right, start, backward);
          return role.kind === 'intersection' ? this.within(left, right) : subtract(left, right);
        });
    }
  }

  /** The intersection, at no cost where one side is all nodes. */
  private within(left: Nodes, right: Nodes): Nodes {
    if (left === this.graph.nodes) return right;
    return right === this.graph.nodes ? left : intersect(left, right);
  }

  private onCycles(role: Role): Nodes {
    return nodesOnCycles(this.graph.nodes, (node) => this.successors(role, node));
  }

  private sharingKeys({ concept, keys }: TermOf<'unique'>): Nodes {
    const groups = new Map<string, number[]>();
    for (const node of this.nodes(concept)) {
      const values = keys.map((key) => equalityKey(this.graph.valueOf(node, key)));
      if (!values.includes(undefined)) append(groups, values.join(','), node);
    }
    return new Set([...groups.values()].filter((group) => group.length > 1).flat());
  }
}
