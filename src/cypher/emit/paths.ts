/**
 * Paths as Cypher. A Cypher pattern never uses an edge twice and a path here may, so each step is a MATCH of
 * its own. Rows are made distinct after each step, so no query enumerates paths.
 */
import { getOrCreate } from '../../logic/collections.js';
import { isSimple } from '../../logic/fragment.js';
import { inverse } from '../../logic/simplify-roles.js';
import { and, stripTests } from '../../logic/simplify.js';
import { ANY, ANYWHERE, type Concept, type Role, sequence, type Twin } from '../../logic/terms.js';
import type { QueryBuilder } from './query.js';
import { asHop, type Hop } from './rewrite.js';
import { all, anyRow, collected, either, type Rows, where } from './syntax.js';
import { testCondition } from './value-tests.js';

/** What paths need of node sets. */
export interface NodeSets {
  /** A condition that is true or false, never null. */
  contains(concept: Concept, node: string): string;
  /** A variable that holds the nodes as a list. */
  listOf(concept: Concept): string;
}

/** Up to this many starts, a search from each is cheaper than one search in rounds. */
const FEW_STARTS = 16;

export class Paths {
  private readonly twinned = new Map<object, string>();

  constructor(
    private readonly query: QueryBuilder,
    private readonly sets: NodeSets,
  ) {}

  relationship({ types, direction }: Hop, length = ''): string {
    const names = types.map((type) => this.query.name('edge', type)).join('|');
    const inside = `-[${names && `:${names}`}${length}]-`;
    return { forward: `${inside}>`, backward: `<${inside}`, both: inside }[direction];
  }

  /** The role as a pattern for one relationship, if it is one. A negated type is no hop, as it cannot be repeated. */
  private single(role: Role): string | undefined {
    const hop = asHop(role);
    if (hop !== undefined) return this.relationship(hop);
    const step = role.kind === 'inverse' ? role.operand : role;
    if (step.kind !== 'wildcard') return undefined;
    const inside = `-[:${step.except.map((type) => `!${this.query.name('edge', type)}`).join('&')}]-`;
    return step === role ? `${inside}>` : `<${inside}`;
  }

  /** The distinct nodes that the role reaches from one node. Only for use inside a subquery. */
  from(role: Role, node: string): Rows {
    return this.extend({ clauses: '', node }, role);
  }

  /** A condition that the role leads from one node to the other. */
  joins(role: Role, start: string, end: string): string {
    const { query, sets } = this;
    const single = this.single(role);
    if (single !== undefined) return `EXISTS { (${start})${single}(${end}) }`;
    if (role.kind === 'inverse') return this.joins(role.operand, end, start);
    switch (role.kind) {
      case 'tested':
        return `EXISTS { ${this.matching(role, start, end)} }`;
      case 'anywhere':
        return 'true';
      case 'test':
        return all([start === end ? 'true' : `${start} = ${end}`, sets.contains(role.concept, start)]);
      case 'same':
        return `coalesce(${start}.${query.name('key', role.startKey)} = ${end}.${query.name('key', role.endKey)}, false)`;
      case 'union':
        return either(role.operands.map((operand) => this.joins(operand, start, end)));
      case 'intersection':
        return all([this.joins(role.left, start, end), this.joins(role.right, start, end)]);
      case 'difference':
        return all([this.joins(role.left, start, end), `NOT ${this.joins(role.right, start, end)}`]);
      default: {
        const parts = stripTests(role);
        if (parts.core === role) return this.reaches(role, start, end);
        return all([
          sets.contains(parts.start, start),
          sets.contains(parts.end, end),
          this.joins(parts.core, start, end),
        ]);
      }
    }
  }

  /** A MATCH with a row for each edge of the path. */
  matching(
    role: { name: string; test: Concept; twin?: Twin },
    start: string,
    end: string,
    edge = this.query.fresh('edge'),
  ): string {
    const { query } = this;
    const { name, test, twin } = role;
    const hasTwin = (): string => {
      if (twin === undefined) return 'true';
      const { apart } = twin;
      if (apart !== undefined)
        return `${edge} IN ${getOrCreate(this.twinned, role, () => this.bindTwinned(name, test, { ...twin, apart }))}`;
      const other = query.fresh('edge');
      const agree = twin.keys.map(
        ([key, twinKey]) => `${edge}.${query.name('key', key)} = ${other}.${query.name('key', twinKey)}`,
      );
      return `EXISTS { ${this.matching({ name, test: twin.test }, start, end, other)} AND ${all([`${other} <> ${edge}`, ...agree])} }`;
    };
    return `MATCH (${start})-[${edge}:${query.name('edge', name)}]->(${end}) WHERE ${all([testCondition(test, edge, query), hasTwin()])}`;
  }

  /** A variable with the edges that have a twin anywhere. It groups them by their values, as comparing them in pairs would be quadratic. */
  private bindTwinned(name: string, test: Concept, twin: Required<Twin>): string {
    const { query } = this;
    const sides = [test, twin.test].map((wanted, index) => {
      const [start, end, edge] = ['n', 'n', 'edge'].map((prefix) => query.fresh(prefix));
      const values = twin.keys.map((keys) => `${edge}.${query.name('key', keys[index])}`);
      const isWanted = all([
        ...values.map((value) => `${value} = ${value}`),
        this.joins(twin.apart[index], start, end),
      ]);
      return `COLLECT { ${this.matching({ name, test: wanted }, start, end, edge)} AND ${isWanted} RETURN [${edge}, [${values.join(', ')}], ${index}] }`;
    });
    const [entry, values, firsts, twins, edge, other] = [
      'entry',
      'values',
      'edges',
      'edges',
      'edge',
      'edge',
    ].map((prefix) => query.fresh(prefix));
    const [own, others] = [0, 1].map(
      (index) => `collect(CASE WHEN ${entry}[2] = ${index} THEN ${entry}[0] END)`,
    );
    return query.bind(
      'edges',
      `COLLECT { UNWIND ${sides.join(' + ')} AS ${entry} WITH ${entry}[1] AS ${values}, ${own} AS ${firsts}, ${others} AS ${twins} ` +
        `UNWIND ${firsts} AS ${edge} WITH ${edge}, ${twins} WHERE any(${other} IN ${twins} WHERE ${other} <> ${edge}) RETURN ${edge} }`,
    );
  }

  /** A path that ends in a star over one relationship is found by the server's own search from both ends. */
  private reaches(role: Role, start: string, end: string): string {
    const parts = role.kind === 'sequence' ? role.operands : [role];
    const last = parts[parts.length - 1];
    const hop = last.kind === 'star' ? asHop(last.operand) : undefined;
    if (hop === undefined) return `(${end} IN ${collected(this.from(role, start))})`;
    const before = this.from(sequence(parts.slice(0, -1)), start);
    const search = `EXISTS { MATCH ${this.query.fresh('path')} = shortestPath((${before.node})${this.relationship(hop, '*0..')}(${end})) }`;
    return before.node === end
      ? anyRow(before)
      : anyRow(where(before, `CASE WHEN ${before.node} = ${end} THEN true ELSE ${search} END`));
  }

  /** A variable with the nodes from which any number of steps lead to the targets. */
  closureInto(step: Role, targets: Concept): string {
    const { query, sets } = this;
    const starts = sets.listOf(targets);
    const back = inverse(step);
    const { start, core, end } = stripTests(back);
    const hop = asHop(core);
    if (hop === undefined) return query.bind('set', this.inRounds(back, starts));

    // Searches from different starts share no node if no node can be entered by two edges.
    const [origin, first, last, passed, path, node] = ['n', 'n', 'n', 'n', 'path', 'n'].map((prefix) =>
      query.fresh(prefix),
    );
    const converges = `EXISTS { MATCH ${query.anyNode(node)} WHERE COUNT { ()${this.relationship(hop)}(${node}) } > 1 }`;
    const isShared = query.bind(
      'shared',
      `CASE WHEN size(${starts}) > ${FEW_STARTS} THEN ${converges} ELSE false END`,
    );
    const origins = query.bind('set', `CASE WHEN ${isShared} THEN [] ELSE ${starts} END`);

    // The server visits each node once only if the pattern is followed by DISTINCT and is inside no other expression.
    const between = and([start, end]);
    const passable = all([
      `NOT ${passed} IN ${starts}`,
      between === ANY ? 'true' : `${passed} IN ${sets.listOf(between)}`,
    ]);
    const leaving = where(
      { clauses: `UNWIND ${origins} AS ${origin}`, node: origin },
      sets.contains(start, origin),
    );
    const inside = query.bind(
      'set',
      `COLLECT { ${leaving.clauses} MATCH (${origin})${this.relationship(hop)}(${first}) WITH DISTINCT ${first} ` +
        `MATCH ${path} = (${first})${this.relationship(hop, '*0..')}(${last}) WHERE all(${passed} IN nodes(${path}) WHERE ${passable}) ` +
        `RETURN DISTINCT ${last} }`,
    );
    // A node that no step may leave can still end a path.
    const onward = this.extend({ clauses: `UNWIND ${origins} + ${inside} AS ${node}`, node }, back);
    const reached = start === ANY ? inside : collected(where(onward, `NOT ${onward.node} IN ${starts}`));
    return query.bind(
      'set',
      `CASE WHEN ${isShared} THEN ${this.inRounds(back, starts)} ELSE ${starts} + ${reached} END`,
    );
  }

  /** Breadth-first search as a fold, with one round for each level. Cypher has no other loop. */
  private inRounds(step: Role, starts: string): string {
    const [state, round, node, next, item] = ['state', 'round', 'n', 'next', 'n'].map((prefix) =>
      this.query.fresh(prefix),
    );
    const reached = this.extend({ clauses: `UNWIND ${state}[0] AS ${node}`, node }, step);
    const unseen = collected(where(reached, `NOT ${reached.node} IN ${state}[1]`));
    const advanced = `[${next} IN [${unseen}] | [${next}, [${item} IN ${state}[1] + ${next} | ${item}]]][0]`;
    const rounds = `range(1, COUNT { ${this.query.anyNode('')} })`;
    return `reduce(${state} = [${starts}, ${starts}], ${round} IN ${rounds} | CASE WHEN size(${state}[0]) = 0 THEN ${state} ELSE ${advanced} END)[1]`;
  }

  private extend(rows: Rows, role: Role): Rows {
    const { query, sets } = this;
    const { node } = rows;
    if (role.kind === 'test') return where(rows, sets.contains(role.concept, node));
    const next = query.fresh('n');
    const then = (clauses: string): Rows => ({
      clauses: `${rows.clauses} ${clauses} WITH DISTINCT ${next}`.trimStart(),
      node: next,
    });
    const single = this.single(role);
    if (single !== undefined) return then(`MATCH (${node})${single}(${next})`);
    if (role.kind === 'inverse' && role.operand.kind === 'tested')
      return then(this.matching(role.operand, next, node));
    switch (role.kind) {
      case 'tested':
        return then(this.matching(role, node, next));
      case 'anywhere':
        return then(`WITH ${node} LIMIT 1 MATCH ${query.anyNode(next)}`);
      case 'same':
        return then(`MATCH ${query.anyNode(next)} WHERE ${this.joins(role, node, next)}`);
      case 'sequence': {
        const { start, core, end } = stripTests(role);
        if (core !== ANYWHERE)
          return role.operands.reduce((earlier, part) => this.extend(earlier, part), rows);
        return then(
          `WITH ${node} WHERE ${sets.contains(start, node)} WITH ${node} LIMIT 1 UNWIND ${sets.listOf(end)} AS ${next}`,
        );
      }
      case 'star':
        return then(`UNWIND ${this.inRounds(role.operand, `[${node}]`)} AS ${next}`);
      case 'union':
        return then(
          `UNWIND ${role.operands.map((operand) => collected(this.from(operand, node))).join(' + ')} AS ${next}`,
        );
      case 'intersection':
      case 'difference': {
        const sign = role.kind === 'difference' ? 'NOT ' : '';
        const candidates = `UNWIND ${collected(this.from(role.left, node))} AS ${next}`;
        if (isSimple(role.right))
          return then(
            `${candidates} WITH ${node}, ${next} WHERE ${sign}${this.joins(role.right, node, next)}`,
          );
        const others = query.fresh('set');
        const known = `WITH ${node}, ${collected(this.from(role.right, node))} AS ${others}`;
        return then(`${known} ${candidates} WITH ${next}, ${others} WHERE ${sign}${next} IN ${others}`);
      }
      default:
        throw new Error(`the role \`${role.kind}\` is not simplified`);
    }
  }
}
