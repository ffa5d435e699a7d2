/**
 * Node sets and statements as Cypher expressions over the graph as it is at one point of a query. Closures,
 * facts about the whole graph and large subterms are computed once, into variables.
 */
import { hiddenName } from '../../logic/names.js';
import { memoize } from '../../logic/recursion.js';
import { inverse, repeatedStep, star } from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import { normalize, normalizeConcept, normalizeRole } from '../../logic/symbolic-state.js';
import {
  ANY,
  ANYWHERE,
  type Concept,
  IDENTITY,
  isConcept,
  isRole,
  label,
  type Role,
  type Statement,
  type Term,
  type TermOf,
} from '../../logic/terms.js';
import { substitution } from '../../logic/traverse.js';
import { type NodeSets, Paths } from './paths.js';
import { someMatchFails } from './patterns.js';
import { NotCompilable, type QueryBuilder } from './query.js';
import { asHop, keysCompared, rewriteSome } from './rewrite.js';
import { all, anyRow, collected, either, type Rows, where } from './syntax.js';
import { testCondition } from './value-tests.js';

/** In subterms: a larger node set gets a variable, and a larger path cannot be compiled. */
const MAX_INLINE = 24;
const MAX_PATH = 300;

export class Conditions implements NodeSets {
  readonly paths: Paths;
  /** The concept must be prepared, as for `contains` and `rows`. */
  readonly listOf = memoize((concept: Concept): string => this.lists.get(concept) ?? this.bindList(concept));

  /** Hidden labels that stand for variables: lists of nodes, and Booleans. */
  private readonly lists = new Map<Concept, string>();
  private readonly flags = new Map<Concept, string>();
  private readonly inhabited = memoize((concept: Concept): string =>
    this.query.bind('found', anyRow(this.rows(concept))),
  );
  private readonly weight = memoize((term: Term): number =>
    term.children.reduce(
      (sum, child) => sum + (isConcept(child) && this.isLarge(child) ? 1 : this.weight(child)),
      1,
    ),
  );
  private readonly condition = memoize((statement: Statement): string => this.conditionOf(statement));
  // Simplification takes it that a name has a node. Here its node may have been deleted, so it is a list.
  private readonly withoutNames = substitution((term) =>
    term.kind === 'nominal' ? this.asLabel(this.lists, this.listForName(term.name)) : undefined,
  );

  /** `listForName` gives the variable with the node of a name or parameter, as a list of one or none. */
  constructor(
    private readonly query: QueryBuilder,
    private readonly listForName: (name: string) => string,
  ) {
    this.paths = new Paths(query, this);
  }

  prepare(concept: Concept): Concept {
    return normalizeConcept(this.withoutNames(concept));
  }

  prepareRole(role: Role): Role {
    return this.checked(normalizeRole(this.withoutNames(role)));
  }

  holds(statement: Statement): string {
    return this.condition(normalize(this.withoutNames(statement)));
  }

  /** The nodes of the concept, found from the most selective of its parts. */
  rows(concept: Concept): Rows {
    const node = this.query.fresh('n');
    const parts = concept.kind === 'and' ? concept.operands : [concept];
    const list =
      parts.find((part) => this.lists.has(part)) ?? (isComputedAsSet(concept) ? concept : undefined);
    const first = list ?? parts.find((part) => part.kind === 'label' && !this.flags.has(part));
    const rest = all(
      parts
        .filter((part) => part !== first)
        .map((part) => (part === concept ? this.inline(part, node) : this.contains(part, node))),
    );
    if (list !== undefined) return where({ clauses: `UNWIND ${this.listOf(list)} AS ${node}`, node }, rest);
    const pattern =
      first?.kind === 'label'
        ? `(${node}:${this.query.name('label', first.name)})`
        : this.query.anyNode(node);
    return { clauses: `MATCH ${pattern}${rest === 'true' ? '' : ` WHERE ${rest}`}`, node };
  }

  contains(concept: Concept, node: string): string {
    return this.isLarge(concept) && !this.isGlobal(concept)
      ? `(${node} IN ${this.listOf(concept)})`
      : this.inline(concept, node);
  }

  private isLarge(concept: Concept): boolean {
    return this.weight(concept) > MAX_INLINE;
  }

  private isGlobal(concept: Concept): boolean {
    return concept.kind === 'provided' || (concept.kind === 'some' && concept.role === ANYWHERE);
  }

  private checked(role: Role): Role {
    if (this.weight(role) > MAX_PATH) throw new NotCompilable(`it has a path of more than ${MAX_PATH} parts`);
    return role;
  }

  private asLabel(variables: Map<Concept, string>, variable: string): Concept {
    const concept = label(hiddenName(variable));
    variables.set(concept, variable);
    return concept;
  }

  private conditionOf(statement: Statement): string {
    if (statement.kind === 'exists') return this.inhabited(statement.concept);
    if (statement.kind === 'match') {
      for (const part of statement.children) if (isRole(part)) this.checked(part);
      return this.query.bind('holds', `(NOT ${someMatchFails(statement, this.query, this.paths)})`);
    }
    const parts = (statement.children as Statement[]).map(this.condition);
    const text =
      statement.kind === 'negation'
        ? `(NOT ${parts[0]})`
        : statement.kind === 'conjunction'
          ? all(parts)
          : either(parts);
    return text.length > 10 * MAX_INLINE ? this.query.bind('holds', text) : text;
  }

  private bindList(concept: Concept): string {
    if (concept.kind === 'some' && rewriteSome(concept) === undefined) {
      const { role, target } = concept;
      if (role.kind === 'star') return this.paths.closureInto(this.checked(role.operand), target);
      const compared = valuesCompared(role);
      if (compared !== undefined) return this.bindAgreeing(compared, target);
    }
    const step = concept.kind === 'loop' ? repeatedStep(concept.role) : undefined;
    if (concept.kind === 'loop' && step !== undefined)
      return this.bindOnCycles(this.checked(concept.role), step);
    return this.query.bind('set', collected(this.rows(concept)));
  }

  private inline(concept: Concept, node: string): string {
    if (this.lists.has(concept) || isComputedAsSet(concept)) return `(${node} IN ${this.listOf(concept)})`;
    switch (concept.kind) {
      case 'label':
        return this.flags.get(concept) ?? `${node}:${this.query.name('label', concept.name)}`;
      case 'nominal':
        throw new Error('the concept was not prepared');
      case 'property':
      case 'compared':
        return testCondition(concept, node, this.query);
      case 'not':
        return `(NOT ${this.contains(concept.operand, node)})`;
      case 'and':
      case 'or':
        return (concept.kind === 'and' ? all : either)(
          concept.operands.map((operand) => this.contains(operand, node)),
        );
      case 'some':
        return this.inlineSome(concept, node);
      case 'atleast':
        return this.inlineCount(concept, node);
      case 'provided':
        return this.condition(concept.statement);
      case 'loop':
        return this.paths.joins(this.checked(concept.role), node, node);
    }
  }

  private inlineSome(concept: TermOf<'some'>, node: string): string {
    const { role, target } = concept;
    if (role === ANYWHERE) return this.inhabited(target);
    this.checked(role);
    const rewritten = rewriteSome(concept);
    if (rewritten !== undefined) return this.contains(rewritten, node);
    const hop = asHop(role);
    if (hop === undefined) return anyRow(this.neighbours(role, target, node));
    if (target === ANY) return `EXISTS { (${node})${this.paths.relationship(hop)}() }`;
    const next = this.query.fresh('n');
    return `EXISTS { (${node})${this.paths.relationship(hop)}(${next}) WHERE ${this.contains(target, next)} }`;
  }

  private inlineCount({ count, role, target }: TermOf<'atleast'>, node: string): string {
    if (role === ANYWHERE) return `(size(${this.listOf(target)}) >= ${count})`;
    const { clauses, node: next } = this.neighbours(this.checked(role), target, node);
    const enough = `COUNT { ${clauses} RETURN ${next} LIMIT ${count} } >= ${count}`;
    const hop = asHop(role);
    // The degree is stored, and settles most nodes. It counts parallel edges, so it is only a bound.
    return hop === undefined
      ? `(${enough})`
      : `CASE WHEN COUNT { (${node})${this.paths.relationship(hop)}() } < ${count} THEN false ELSE ${enough} END`;
  }

  private neighbours(role: Role, target: Concept, node: string): Rows {
    const reached = this.paths.from(role, node);
    return where(reached, this.contains(target, reached.node));
  }

  /** Groups nodes by their values, where comparing them in pairs would be quadratic. */
  private bindAgreeing({ comparisons, distinct }: ValuesCompared, target: Concept): string {
    const { query } = this;
    const [entry, values, starts, ends, node, other] = ['entry', 'values', 'starts', 'ends', 'n', 'n'].map(
      (prefix) => query.fresh(prefix),
    );
    const side = (nodes: Concept, end: 'startKey' | 'endKey'): string => {
      const rows = this.rows(nodes);
      const read = comparisons.map((comparison) => `${rows.node}.${query.name('key', comparison[end])}`);
      return `COLLECT { ${where(rows, all(read.map((value) => `${value} = ${value}`))).clauses} RETURN [${rows.node}, [${read.join(', ')}], ${end === 'endKey'}] }`;
    };
    const grouped =
      `UNWIND ${side(ANY, 'startKey')} + ${side(target, 'endKey')} AS ${entry} WITH ${entry}[1] AS ${values}, ` +
      `collect(CASE WHEN NOT ${entry}[2] THEN ${entry}[0] END) AS ${starts}, collect(CASE WHEN ${entry}[2] THEN ${entry}[0] END) AS ${ends}`;
    const matched = distinct ? `any(${other} IN ${ends} WHERE ${other} <> ${node})` : `size(${ends}) > 0`;
    return query.bind(
      'set',
      `COLLECT { ${grouped} UNWIND [${node} IN ${starts} WHERE ${matched}] AS ${other}_ RETURN ${other}_ }`,
    );
  }

  /**
   * A search from every node would be quadratic on a deep hierarchy. But a cycle either has a node with a second
   * way out, or reaches no dead end. Seen from the side with fewer branches, a forest has no such node.
   */
  private bindOnCycles(cycle: Role, step: Role): string {
    const { query } = this;
    const [forward, backward] = [step, inverse(step)].map((role) => ({
      role,
      branching: this.asLabel(this.lists, this.listOf(s.atleast(2, role, ANY))),
    }));
    const sizes = [forward, backward].map(({ branching }) => `size(${this.listOf(branching)})`);
    const useForward = this.asLabel(this.flags, query.bind('forward', sizes.join(' <= ')));
    const suspects = [forward, backward].map(({ role, branching }, index) => {
      const used = index === 0 ? useForward : s.not(useForward);
      const deadEnds = s.and([used, s.not(s.some(role, ANY)), s.some(inverse(role), ANY)]);
      return s.and([
        used,
        s.or([branching, s.and([s.not(s.some(star(role), deadEnds)), s.some(role, ANY)])]),
      ]);
    });
    const confirmed = (candidates: Concept): string => {
      const rows = this.rows(candidates);
      return query.bind('set', collected(where(rows, this.paths.joins(cycle, rows.node, rows.node))));
    };
    const some = this.asLabel(this.lists, confirmed(this.asLabel(this.lists, this.listOf(s.or(suspects)))));
    return confirmed(s.some(star(step), some));
  }
}

function isComputedAsSet(concept: Concept): boolean {
  if (concept.kind === 'loop') return repeatedStep(concept.role) !== undefined;
  if (concept.kind !== 'some' || rewriteSome(concept) !== undefined) return false;
  return concept.role.kind === 'star' || valuesCompared(concept.role) !== undefined;
}

interface ValuesCompared {
  readonly comparisons: readonly TermOf<'same'>[];
  /** The two nodes must differ. */
  readonly distinct: boolean;
}

function valuesCompared(role: Role): ValuesCompared | undefined {
  const distinct = role.kind === 'difference' && role.right === IDENTITY;
  const comparisons = keysCompared(distinct ? role.left : role);
  return comparisons && { comparisons, distinct };
}
