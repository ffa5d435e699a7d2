/**
 * A read-only Cypher query as a union of patterns. Those have at least its answers, and just its answers unless a
 * MATCH could need one relationship twice.
 */
import type {
  Clause,
  Element,
  Expression,
  LabelExpression,
  Query,
  RelationshipElement,
} from '../../cypher/parse/ast.js';
import { parseCypher } from '../../cypher/parse/parse.js';
import { runQuery } from '../../cypher/run/clauses.js';
import { contextOf } from '../../cypher/run/context.js';
import { Stop } from '../../cypher/run/outcome.js';
import { Store } from '../../cypher/run/store.js';
import { getOrCreate, range } from '../../logic/collections.js';
import { type Problem, reject } from '../../logic/errors.js';
import type { Source, Span } from '../../logic/script.js';
import * as t from '../../logic/terms.js';
import type { Concept, Role } from '../../logic/terms.js';
import { equal, type Fact, fact, present } from './facts.js';
import { type Caveat, firstReuse, type QueryHop, type QuerySide } from './side.js';

const MAX_LENGTH = 20;
const SHAPE =
  'a query may have MATCH, WHERE with labels and `=` joined by AND, RETURN of node variables, and UNION';

function refuse(what: string, span: Span, help = SHAPE): never {
  reject(`cannot compare a query with ${what}`, span, help);
}

export function readCypherQuery(source: Source): { side: QuerySide; warnings: Problem[] } {
  const [statement, second] = parseCypher(source).statements as Partial<
    ReturnType<typeof parseCypher>['statements']
  >;
  if (statement?.kind !== 'query' || second !== undefined)
    reject(`\`${source.name}\` must have exactly one query`, (second ?? statement)?.span, SHAPE);
  const { query } = statement;
  const returns = query.parts.map(returnOf);
  const columns = returns[0].items.map(({ name }) => name);
  const members = query.parts.map((clauses, at) => new Member(clauses.slice(0, -1), returns[at], columns));
  const warnings = members.flatMap((member) => member.warnings);
  if (query.parts.length > 1 ? !query.distinct : !returns[0].distinct)
    warnings.push({
      message: 'this may return a row several times, and only the sets of rows are compared',
      span: returns[0].span,
      help: 'to return each row once, write `RETURN DISTINCT`, or `UNION` without `ALL`',
    });
  const side: QuerySide = {
    name: source.name,
    arity: columns.length,
    members: members.map(({ facts }) => facts),
    caveats: members.map(({ caveat }) => caveat),
    matches: members.map(({ matches }) => matches),
    gives: interpreted(query, columns),
  };
  return { side, warnings };
}

type Return = Extract<Clause, { kind: 'return' }>;

function returnOf(clauses: readonly Clause[]): Return {
  const other = clauses.find(({ kind }, at) => kind !== (at < clauses.length - 1 ? 'match' : 'return'));
  if (other !== undefined) refuse(other.kind === 'match' ? 'no RETURN' : 'this clause', other.span);
  const last = clauses.at(-1) as Return;
  if (last.star || last.items.length === 0) refuse('no list of columns', last.span);
  const extra = last.skip ?? last.limit ?? last.orderBy.at(0)?.expression ?? last.where;
  return extra === undefined ? last : refuse('ORDER BY, SKIP or LIMIT', extra.span);
}

const interpreted =
  (query: Query, columns: readonly string[]): QuerySide['gives'] =>
  (graph, answer, { charge }) => {
    const store = new Store(graph);
    const context = contextOf(store, { parameters: new Map(), pace: charge });
    const [nodes, numbers] = [store.nodes(), [...graph.nodes]];
    const wanted = answer.map((number) => nodes[numbers.indexOf(number)]);
    try {
      return runQuery(query, context).some((row) =>
        columns.every((column, at) => row.get(column) === wanted[at]),
      );
    } catch (error) {
      if (error instanceof Stop || error instanceof RangeError) return undefined;
      throw error;
    }
  };

class Member {
  readonly facts: Fact[] = [];
  readonly warnings: Problem[] = [];
  readonly matches: QueryHop[][] = [];
  readonly caveat: Caveat | undefined;
  private readonly nodes = new Map<string, number>();
  private readonly relationships = new Set<string>();
  private size: number;

  constructor(clauses: readonly Clause[], { items, span }: Return, columns: readonly string[]) {
    this.size = columns.length;
    const strict: QueryHop[][] = [];
    let problem: Problem | undefined;
    for (const clause of clauses) {
      if (clause.kind !== 'match' || clause.optional) refuse('OPTIONAL MATCH', clause.span);
      const steps = clause.patterns.flatMap((pattern) => {
        if (pattern.opaque === true || pattern.selector !== undefined || pattern.variable !== undefined)
          refuse('a named, grouped or shortest path', pattern.span);
        const ends = pattern.nodes.map((node) => this.node(node));
        return pattern.relationships.map((step, at) => this.step(step, ends[at], ends[at + 1]));
      });
      for (const { nodes } of clause.patterns) for (const { where } of nodes) this.condition(where);
      this.condition(clause.where);
      this.facts.push(...steps.map((step) => fact(roleOf(step), ...step.ends)));
      this.matches.push(steps);
      const at = firstReuse(steps);
      if (at < 0) continue;
      const reuse = reuseAt(clause.patterns.flatMap(({ relationships }) => relationships)[at].span);
      this.warnings.push(reuse);
      problem ??= reuse;
      strict.push(steps);
    }
    if (items.length !== columns.length) refuse('parts that return different columns', span);
    for (const [at, column] of columns.entries()) {
      const item =
        items.find(({ name }) => name === column) ?? refuse('parts that return different columns', span);
      this.facts.push(equal(at, this.variable(item.expression)));
    }
    this.caveat = problem && { problem, matches: strict };
  }

  private node({ variable, labels, properties, span }: Element): number {
    const node = variable === undefined ? this.size++ : getOrCreate(this.nodes, variable, () => this.size++);
    this.facts.push(labels === undefined ? present(node) : fact(conceptOf(labels, span), node));
    if (properties !== undefined && properties.kind !== 'map') refuse('a parameter', properties.span);
    for (const [key, value] of properties?.entries ?? []) this.facts.push(fact(hasValue(key, value), node));
    return node;
  }

  private step(step: RelationshipElement, left: number, right: number): QueryHop {
    const { variable, properties, where, direction, length, span } = step;
    if (properties ?? where) refuse('a condition on a relationship', span);
    if (variable !== undefined && this.relationships.has(variable))
      refuse('a repeated relationship variable', span);
    if (variable !== undefined) this.relationships.add(variable);
    const { min, max } = length ?? { min: 1, max: 1 };
    if (min > max || (max === Infinity ? min : max) > MAX_LENGTH)
      refuse('this length', span, `a bound may be at most ${MAX_LENGTH}, and the lower one comes first`);
    if (min === 1 && max === Infinity && /\*\s*\]/.test(span.source.text.slice(span.start, span.end)))
      this.warnings.push({
        message: '`*` means one or more relationships here, as `+` does in a `.q` file',
        span,
        help: 'write `*1..` to say so, or `*0..` to allow none',
      });
    const ends = direction === 'left' ? ([right, left] as const) : ([left, right] as const);
    return { ends, types: typesOf(step), isDirected: direction !== 'either', min, max };
  }

  private condition(where: Expression | undefined): void {
    const open = where === undefined ? [] : [where];
    for (const each of open) {
      if (each.kind === 'hasLabels')
        this.facts.push(fact(conceptOf(each.labels, each.span), this.variable(each.target)));
      else if (each.kind === 'binary' && each.operator === 'and') open.push(each.left, each.right);
      else if (each.kind === 'binary' && each.operator === '=') {
        const [left, right] =
          each.right.kind === 'property' ? [each.right, each.left] : [each.left, each.right];
        this.facts.push(
          left.kind === 'property'
            ? fact(hasValue(left.key, right), this.variable(left.target))
            : equal(this.variable(left), this.variable(right)),
        );
      } else refuse('this condition', each.span);
    }
  }

  private variable(expression: Expression): number {
    const node = expression.kind === 'variable' ? this.nodes.get(expression.name) : undefined;
    return node ?? refuse('something other than a node variable here', expression.span);
  }
}

function hasValue(key: string, value: Expression): Concept {
  if (value.kind !== 'literal' || value.value === null)
    refuse('this value', value.span, 'a property may be compared with a string, a number, `true` or `false`');
  return t.property(key, { kind: 'oneOf', values: [value.value] });
}

function conceptOf(labels: LabelExpression, span: Span): Concept {
  if (labels.kind === 'any') refuse('`%`', span);
  if (labels.kind === 'name')
    return typeof labels.name === 'string' ? t.label(labels.name) : refuse('a computed name', span);
  if (labels.kind === 'not') return t.not(conceptOf(labels.operand, span));
  return t[labels.kind](labels.operands.map((operand) => conceptOf(operand, span)));
}

/** Undefined if any type will do. */
function typesOf({ labels, span }: RelationshipElement): string[] | undefined {
  if (labels === undefined) return undefined;
  const all = conceptOf(labels, span);
  return (all.kind === 'or' ? all.operands : [all]).map((each) =>
    each.kind === 'label'
      ? each.name
      : refuse('these relationship types', span, 'list the types, as in `:A|B`'),
  );
}

function roleOf({ types, isDirected, min, max }: QueryHop): Role {
  const forward = types === undefined ? t.WILDCARD : t.union(types.map(t.edge));
  const one = isDirected ? forward : t.union([forward, t.inverse(forward)]);
  const optional = max === Infinity ? [t.star(one)] : range(max - min).map(() => t.union([t.IDENTITY, one]));
  return t.sequence([...range(min).map(() => one), ...optional]);
}

const reuseAt = (span: Span): Problem => ({
  message:
    'Cypher uses no relationship twice in one MATCH, so this may have fewer answers than the same pattern in a `.q` file',
  span,
  help: 'to allow that, give each step a MATCH of its own',
});
