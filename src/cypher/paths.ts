/**
 * Paths as Cypher. A Cypher pattern never uses an edge twice and a path here may, so each step is a MATCH of
 * its own. Rows are made distinct after each step, so no query enumerates paths.
 */
import { isSimple } from '../logic/fragment.js';
import { inverse } from '../logic/simplify-roles.js';
import { and, stripTests } from '../logic/simplify.js';
import { ANY, ANYWHERE, type Concept, type Role } from '../logic/terms.js';
import type { Query } from './query.js';
import { asHop, type Hop } from './rewrite.js';
import { all, collected, either, type Rows, where } from './syntax.js';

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
  constructor(
    private readonly query: Query,
    private readonly sets: NodeSets,
  ) {}

  relationship({ types, direction }: Hop, length = ''): string {
    const inside = `-[:${types.map((type) => this.query.name('edge', type)).join('|')}${length}]-`;
    return { forward: `${inside}>`, backward: `<${inside}`, both: inside }[direction];
  }

  /** The distinct nodes that the role reaches from one node. Only for use inside a subquery. */
  from(role: Role, node: string): Rows {
    return this.extend({ clauses: '', node }, role);
  }

  /** A condition that the role leads from one node to the other. */
  joins(role: Role, start: string, end: string): string {
    const { query, sets } = this;
    const hop = asHop(role);
    if (hop !== undefined) return `EXISTS { (${start})${this.relationship(hop)}(${end}) }`;
    switch (role.kind) {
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
        if (parts.core === role) return `(${end} IN ${collected(this.from(role, start))})`;
        return all([
          sets.contains(parts.start, start),
          sets.contains(parts.end, end),
          this.joins(parts.core, start, end),
        ]);
      }
    }
  }

  /** A variable with the nodes from which any number of steps lead to the targets. */
  closureInto(step: Role, targets: Concept): string {
    const { query, sets } = this;
    const starts = sets.listOf(targets);
    const back = inverse(step);
    const { start, core, end } = stripTests(back);
    const hop = asHop(core);
    if (hop === undefined || (hop.direction === 'both' && core !== back))
      return query.bind('set', this.inRounds(back, starts));

    // The server prunes a search over one relationship whose only condition is on the node that it arrives at.
    const [origin, last, arrival, inner, node] = ['n', 'n', 'n', 'n', 'n'].map((prefix) =>
      query.fresh(prefix),
    );
    const between = and([start, end]);
    const passable = all([
      `NOT ${arrival} IN ${starts}`,
      between === ANY ? 'true' : `${arrival} IN ${sets.listOf(between)}`,
    ]);
    const search = where(
      { clauses: `UNWIND ${starts} AS ${origin}`, node: origin },
      sets.contains(start, origin),
    ).clauses;
    const repeated =
      hop.direction === 'both'
        ? this.relationship(hop, '*0..')
        : ` ((${inner})${this.relationship(hop)}(${arrival}) WHERE ${passable})* `;
    const inside = `${search} MATCH (${origin})${repeated}(${last}) WITH DISTINCT ${last}`;
    const reached =
      start === ANY
        ? { clauses: inside, node: last }
        : where(
            { clauses: `${inside} MATCH (${last})${this.relationship(hop)}(${node})`, node },
            sets.contains(end, node),
          );
    const others = collected(where(reached, `NOT ${reached.node} IN ${starts}`));

    // Searches from different starts share no node if no node can be entered by two edges.
    const converges = `EXISTS { MATCH ${query.anyNode(node)} WHERE COUNT { ()${this.relationship(hop)}(${node}) } > 1 }`;
    const separately = `${starts} + ${others}`;
    return query.bind(
      'set',
      `CASE WHEN size(${starts}) <= ${FEW_STARTS} THEN ${separately} WHEN ${converges} THEN ${this.inRounds(back, starts)} ELSE ${separately} END`,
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
    const hop = asHop(role);
    if (hop !== undefined) return then(`MATCH (${node})${this.relationship(hop)}(${next})`);
    switch (role.kind) {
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
      case 'star': {
        const repeated = asHop(role.operand);
        if (repeated !== undefined)
          return then(`MATCH (${node})${this.relationship(repeated, '*0..')}(${next})`);
        return then(`UNWIND ${this.inRounds(role.operand, `[${node}]`)} AS ${next}`);
      }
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
