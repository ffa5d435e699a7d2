/** What every runner makes of its files. */
import type { CypherStatement, Query } from '../../cypher/parse/ast.js';
import type { InputFile } from '../../inputs/options.js';
import type { Problem } from '../../logic/errors.js';
import type { Named, Span } from '../../logic/script.js';
import type { Literal } from '../../logic/values.js';
import type { Base } from '../options.js';
import type { Tree } from '../tree.js';
import type { Convention, Version } from './names.js';

export const RUNNER_NAMES = ['neo4j-migrations', 'morpheus', 'liquibase', 'cypher-shell'] as const;
export type RunnerName = (typeof RUNNER_NAMES)[number];

/** The runner of a project, and what its settings there change. */
export interface Runner {
  readonly name: RunnerName;
  /** The file that gave it away, unless the user named it. */
  readonly detectedIn?: string;
  readonly commitsEachStatement?: boolean;
  readonly allowsOutOfOrder?: boolean;
  readonly ordersAsText?: boolean;
  /** Master changelogs, which need not be among the scripts. */
  readonly masters?: readonly string[];
}

/** A file that the arguments cover. */
export interface FoundFile {
  readonly path: string;
  readonly file: InputFile;
  /** As far as it can be decoded. */
  readonly text: () => string;
  /** The folder or glob in which it was found, unless it was named. */
  readonly foundIn?: string;
}

export interface RunnerSite {
  readonly runner: Runner | undefined;
  readonly tree: Tree;
  readonly candidates: readonly FoundFile[];
  readonly embedded: boolean;
}

/** `same`, or the text that each of its scripts had then, or undefined if the runner did not know it. */
export type Earlier = 'same' | ((script: Named) => string | undefined) | undefined;

/** A file or a changeset, as the reader of its format lists it. */
export interface Listed {
  readonly path: string;
  readonly file: InputFile;
  readonly convention: Convention;
  /** Of a changeset. */
  readonly named?: Named;
  /** Why the runner does not apply it. */
  readonly skipped?: Problem;
  /** The changelog whose place in the order it takes. */
  readonly root?: string;
  /** Throws `InputProblem` if it cannot be read. */
  readonly parse: (warnings: Problem[]) => CypherScript[];
  /** Missing where the file is one script that is known by its path. */
  readonly earlier?: (base: Base) => Earlier;
}

export type RunCondition = { readonly span: Span } & Readonly<
  | { kind: 'query'; query: Query; value: Literal }
  | { kind: 'edition'; isEnterprise: boolean }
  | { kind: 'version'; relation: 'is' | 'lt' | 'ge'; versions: readonly Version[] }
  // It depends on how the runner is called, or on more than the graph. Those with one key agree.
  | { kind: 'open'; key: string }
>;

/** One migration: a Cypher file, a changeset, or statements of a program that run together. The span has all of its text. */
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
  /** It runs before the conditions are tested, or at the end even if one has failed. */
  readonly callback?: 'before' | 'after';
  /** It may run several times in one deployment, or out of turn. */
  readonly mayRepeat?: boolean;
  /** It is a query of an application, which several clients may run at once. */
  readonly isApplication?: boolean;
  /** What undoes it. Gives undefined if there is nothing, and throws `InputProblem` if that cannot be read. */
  readonly rollback?: () => readonly CypherStatement[] | undefined;
  /** Why the server refuses it as the runner sends it, whatever the data. */
  readonly refused?: Problem;
}

/** A script that runs whenever its turn comes. */
export const unconditional = (named: Named, statements: readonly CypherStatement[]): CypherScript => ({
  name: named.name,
  span: named.span,
  statements,
  assumes: [],
  asserts: [],
  tested: 'just-before',
  isOneTransaction: false,
});

/** A statement that may do anything. */
export const unmodelled = (
  what: string,
  span: Span,
  help = 'write it in Cypher, or review it by hand and accept this finding in a baseline',
): CypherStatement => ({ kind: 'other', what, help, span });
