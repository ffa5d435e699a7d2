/** What every runner makes of its files. */
import type { CypherStatement, Query } from '../../cypher/parse/ast.js';
import type { Problem } from '../../logic/errors.js';
import type { Named, Source, Span } from '../../logic/script.js';
import type { Literal } from '../../logic/values.js';
import type { Version } from './names.js';

export type RunCondition = { readonly span: Span } & Readonly<
  | { kind: 'query'; query: Query; value: Literal }
  | { kind: 'edition'; isEnterprise: boolean }
  | { kind: 'version'; relation: 'is' | 'lt' | 'ge'; versions: readonly Version[] }
  // It depends on how the runner is called, or on more than the graph. Those with one key agree.
  | { kind: 'open'; key: string }
>;

export interface Runner {
  /** The migrations of a file, in order. */
  read(source: Source, warnings: Problem[]): CypherScript[];
  /** Their names and places, without parsing their Cypher. Undefined if a file is always one migration. */
  outline(source: Source): Named[] | undefined;
}

/** One migration: a Cypher file, or a changeset of a Liquibase changelog. The span has all of its text. */
export interface CypherScript extends Named {
  readonly statements: readonly CypherStatement[];
  /** Where one of these fails, the script is skipped. */
  readonly assumes: readonly RunCondition[];
  /** Where one of these fails, the deployment stops. */
  readonly asserts: readonly RunCondition[];
  /** Whether the runner tests the conditions just before the script, or before it applies any migration. */
  readonly tested: 'just-before' | 'at-start';
  /** The runner puts all statements in one transaction, unless it is told not to. */
  readonly isOneTransaction: boolean;
  /** Of a changeset: when it runs again. For a file, its name says so. */
  readonly reruns?: 'never' | 'on-change' | 'always';
}
