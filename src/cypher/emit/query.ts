import type { SymbolKind } from '../../logic/vocabulary.js';
import { quoteName } from './syntax.js';

/** The term is too large to hand to a server. The message completes "it cannot be compiled: …". */
export class NotCompilable extends Error {}

/** How the words of the files appear in the database. */
export interface Naming {
  readonly spell: (kind: SymbolKind, name: string) => string;
  /** A label that every node of the graph has. Nodes without it are invisible. */
  readonly scope?: string;
  /** Nodes with one of these labels are invisible. They have no edges to the others. */
  readonly hidden?: readonly string[];
}

export const AS_WRITTEN: Naming = { spell: (_, name) => name };

/** The server's planner takes seconds on queries of this length. */
const MAX_LENGTH = 200_000;

/** One Cypher statement, built clause by clause. Between clauses there is always exactly one row. */
export class QueryBuilder {
  private readonly lines: string[] = [];
  private variables = 0;
  private length = 0;
  private hasScope = false;

  constructor(readonly naming: Naming) {}

  get text(): string {
    return this.lines.join('\n');
  }

  name(kind: SymbolKind, name: string): string {
    return quoteName(this.naming.spell(kind, name));
  }

  /** A node pattern for any node of the graph. */
  anyNode(variable: string): string {
    const { scope, hidden = [] } = this.naming;
    const labels = scope === undefined ? hidden.map((label) => `!${quoteName(label)}`) : [quoteName(scope)];
    return `(${variable}${labels.length === 0 ? '' : `:${labels.join('&')}`})`;
  }

  fresh(prefix: string): string {
    return `${prefix}${++this.variables}`;
  }

  add(line: string): void {
    this.length += line.length;
    if (this.length > MAX_LENGTH)
      throw new NotCompilable(`its query would be longer than ${MAX_LENGTH} characters`);
    this.lines.push(line);
  }

  /** Evaluates the expression once, and gives the variable that holds it. */
  bind(prefix: string, expression: string): string {
    const variable = this.fresh(prefix);
    this.add(`WITH ${this.hasScope ? '*, ' : ''}${expression} AS ${variable}`);
    this.hasScope = true;
    return variable;
  }

  /** Forgets all other variables. */
  keep(variables: readonly string[]): void {
    this.add(`WITH ${variables.length === 0 ? `0 AS ${this.fresh('done')}` : variables.join(', ')}`);
    this.hasScope = true;
  }
}
