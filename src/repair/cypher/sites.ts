/** The writes of a Cypher file, and what its text says about the nodes that they go to. */
import type {
  Clause,
  CypherFile,
  CypherStatement,
  Element,
  Expression,
  Pattern,
  Update,
} from '../../cypher/parse/ast.js';
import { variableUpdatedBy } from '../../cypher/parse/children.js';
import { listedWords } from '../../cypher/parse/labels.js';
import { DELETION, type Effect, type Site } from '../mend.js';

/** One object for one node of a row, whatever it is called. */
export interface SiteNode {
  readonly kind: 'node';
  /** Where it was matched or created, and in which clause. Missing if it came from a list or the like. */
  readonly origin?: { readonly element: Element; readonly clause: Clause; readonly pattern: Pattern };
  /** What the statement matches it by, or gives it. */
  readonly labels: Map<string, boolean>;
  readonly values: Map<string, Expression>;
}

interface Edge {
  readonly kind: 'edge';
  readonly types: readonly string[];
  readonly start: SiteNode;
  readonly end: SiteNode;
}

export type SiteScope = ReadonlyMap<string, SiteNode | Edge>;

/** A clause among those of its query, with the variables before each of them. */
export interface ClausePosition {
  readonly clauses: readonly Clause[];
  readonly scopes: readonly SiteScope[];
  readonly index: number;
  /** Only updates are allowed here. */
  readonly isInLoop: boolean;
}

export interface ClauseSite extends Site {
  readonly statement: CypherStatement;
  readonly start: SiteNode;
  readonly end?: SiteNode;
  /** Of its clause, and of the subqueries and loops around that, outermost first. */
  readonly positions: readonly ClausePosition[];
}

export const isCreated = ({ origin }: SiteNode): boolean =>
  origin !== undefined && origin.clause.kind !== 'match';

export const nameIn = (scope: SiteScope, node: SiteNode | undefined): string | undefined =>
  [...scope].find(([, bound]) => bound === node)?.[0];

const newNode = (origin?: SiteNode['origin']): SiteNode => ({
  kind: 'node',
  origin,
  labels: new Map(),
  values: new Map(),
});

function wordsOf({ labels }: Element): string[] {
  return (listedWords(labels) ?? []).filter((word) => typeof word === 'string');
}

function typesOf(element: Element): string[] {
  const { labels } = element;
  return labels?.kind === 'or'
    ? labels.operands.flatMap((each) => wordsOf({ ...element, labels: each }))
    : wordsOf(element);
}

export function sitesOf(file: CypherFile): ClauseSite[] {
  return file.statements.flatMap((statement) => {
    const reader = new StatementReader(statement);
    if (statement.kind === 'query')
      for (const part of statement.query.parts) reader.read(part, new Map(), []);
    return reader.sites;
  });
}

class StatementReader {
  readonly sites: ClauseSite[] = [];
  private positions: readonly ClausePosition[] = [];

  constructor(private readonly statement: CypherStatement) {}

  read(
    clauses: readonly Clause[],
    first: SiteScope,
    outer: readonly ClausePosition[],
    isInLoop = false,
  ): void {
    const scopes = [first];
    for (const [index, clause] of clauses.entries()) {
      this.positions = [...outer, { clauses, scopes, index, isInLoop }];
      scopes.push(this.clause(clause, new Map(scopes[index])));
    }
  }

  private note(effect: Effect, start: SiteNode, end?: SiteNode): void {
    const { statement, positions } = this;
    const labels = start.origin === undefined ? [] : wordsOf(start.origin.element);
    this.sites.push({ span: statement.span, effect, labels, statement, start, end, positions });
  }

  private clause(clause: Clause, scope: Map<string, SiteNode | Edge>): SiteScope {
    const { positions } = this;
    const boundTo = (expression: Expression): SiteNode | Edge | undefined =>
      expression.kind === 'variable' ? scope.get(expression.name) : undefined;
    switch (clause.kind) {
      case 'match':
      case 'create':
        for (const pattern of clause.patterns) this.pattern(pattern, clause, scope);
        break;
      case 'merge':
        this.pattern(clause.pattern, clause, scope);
        for (const update of [...clause.onCreate, ...clause.onMatch]) this.update(update, scope);
        break;
      case 'update':
        for (const update of clause.updates) this.update(update, scope);
        break;
      case 'delete':
        for (const target of clause.targets.map(boundTo)) {
          if (target?.kind !== 'edge') this.note(DELETION, target ?? newNode());
          else
            for (const name of target.types)
              this.note({ kind: 'edge', name, change: 'remove' }, target.start, target.end);
        }
        break;
      case 'with':
        return new Map([
          ...(clause.star ? scope : []),
          ...clause.items.map(({ name, expression }) => [name, boundTo(expression) ?? newNode()] as const),
        ]);
      case 'unwind':
      case 'loadCsv':
        return scope.set(clause.variable, newNode());
      case 'foreach':
        this.read(clause.body, new Map([...scope, [clause.variable, newNode()]]), positions, true);
        break;
      case 'subquery':
        for (const part of clause.query.parts) this.read(part, new Map(scope), positions);
        break;
      case 'call':
        // A query in a string has no places of its own, so it can only be cleaned up after.
        for (const { parts } of clause.nested.values()) {
          const inner = new StatementReader(this.statement);
          for (const part of parts) inner.read(part, new Map(), []);
          this.sites.push(...inner.sites.map((site) => ({ ...site, positions: [] })));
        }
        break;
      default:
    }
    return scope;
  }

  private pattern(pattern: Pattern, clause: Clause, scope: Map<string, SiteNode | Edge>): void {
    const writes = clause.kind !== 'match';
    const nodes = pattern.nodes.map((element) => {
      const { variable, properties } = element;
      const bound = variable === undefined ? undefined : scope.get(variable);
      const node = bound?.kind === 'node' ? bound : newNode({ element, clause, pattern });
      if (variable !== undefined) scope.set(variable, node);
      for (const name of wordsOf(element)) {
        if (node !== bound || (clause.kind === 'match' && !clause.optional)) node.labels.set(name, true);
        if (writes) this.note({ kind: 'label', name, change: 'add' }, node);
      }
      if (writes && properties?.kind === 'map')
        for (const [key, value] of properties.entries) this.assign(node, key, value);
      return node;
    });
    pattern.relationships.forEach((element, index) => {
      const [start, end] =
        element.direction === 'left' ? [nodes[index + 1], nodes[index]] : [nodes[index], nodes[index + 1]];
      const types = typesOf(element);
      if (element.variable !== undefined) scope.set(element.variable, { kind: 'edge', types, start, end });
      if (writes) for (const name of types) this.note({ kind: 'edge', name, change: 'add' }, start, end);
    });
  }

  private update(update: Update, scope: SiteScope): void {
    const variable = variableUpdatedBy(update);
    const node = scope.get(variable) ?? newNode();
    if (node.kind === 'edge') return;
    if (update.kind === 'labels') {
      for (const name of update.labels.filter((word) => typeof word === 'string')) {
        node.labels.set(name, update.change === 'add');
        this.note({ kind: 'label', name, change: update.change }, node);
      }
    } else if (update.kind === 'property') {
      if (typeof update.key === 'string') this.assign(node, update.key, update.value);
    } else if (update.value.kind === 'map')
      for (const [key, value] of update.value.entries) this.assign(node, key, value);
  }

  private assign(node: SiteNode, name: string, value: Expression): void {
    node.values.set(name, value);
    this.note(
      { kind: 'key', name, change: value.kind === 'literal' && value.value === null ? 'remove' : 'add' },
      node,
    );
  }
}
