/** What the attributes and preconditions of a changeset mean, in every format. */
import type { CypherStatement } from '../../../cypher/parse/ast.js';
import type { Problem } from '../../../logic/errors.js';
import type { Named, Span } from '../../../logic/script.js';
import { openCondition, queryCondition } from '../cypher-text.js';
import { refusedInOneTransaction } from '../refusals.js';
import { type CypherScript, type RunCondition, unconditional, unmodelled } from '../runner.js';
import type { Changeset, Include, Reference } from './reading.js';

/** The value of an attribute, as it is written. */
export type Attributes = (name: string) => string | undefined;

export interface ChangeBody {
  readonly statements: readonly CypherStatement[];
  readonly refused?: Problem;
}

export type ChangesetPreconditions = Pick<CypherScript, 'assumes' | 'asserts'>;

export const isSet = (attributes: Attributes, name: string, byDefault = false): boolean =>
  attributes(name)?.toLowerCase() === 'true' || (byDefault && attributes(name)?.toLowerCase() !== 'false');

/** Undefined if a placeholder leaves it open. */
export function isForNeo4j(dbms = ''): boolean | undefined {
  if (dbms.includes('${')) return undefined;
  const names: string[] = dbms.toLowerCase().match(/[!\w]+/g) ?? [];
  if (names.includes('all')) return true;
  if (names.includes('none') || names.includes('!neo4j')) return false;
  return names.includes('neo4j') || names.every((name) => name.startsWith('!'));
}

/** Whether it is chosen depends on the contexts and labels with which the runner is called. */
export const filtersOf = (attributes: Attributes, span: Span): RunCondition[] =>
  ['context', 'contextFilter', 'labels', 'dbms', 'ignore'].flatMap((filter) => {
    const value = attributes(filter)?.toLowerCase() ?? '';
    const isOpen = filter === 'dbms' || filter === 'ignore' ? value.includes('${') : value !== '';
    return isOpen ? openCondition(span, `${filter}:${value}`) : [];
  });

export function rerunsOf(attributes: Attributes): Changeset['reruns'] {
  const may = (name: string): boolean => (attributes(name)?.toLowerCase() ?? 'false') !== 'false';
  return may('runAlways') || may('alwaysRun') ? 'always' : may('runOnChange') ? 'on-change' : 'never';
}

export const referenceOf = (path: string, attributes: Attributes, span: Span): Reference => ({
  path,
  isRelative: isSet(attributes, 'relativeToChangelogFile'),
  span,
});

export function includeOf(path: string, isAll: boolean, attributes: Attributes, span: Span): Include {
  const depths = {
    minDepth: Number(attributes('minDepth') ?? 0),
    maxDepth: Number(attributes('maxDepth') ?? Infinity),
  };
  return {
    ...referenceOf(path, attributes, span),
    all: isAll ? { ...depths, ending: attributes('endsWithFilter')?.trim().toLowerCase() ?? '' } : undefined,
    mayBeMissing: !isSet(attributes, isAll ? 'errorIfMissingOrEmpty' : 'errorIfMissing', true),
    isIgnored: isSet(attributes, 'ignore'),
    logicalPath: attributes('logicalFilePath'),
    assumes: filtersOf(attributes, span),
  };
}

/** Liquibase compares the result as text, which a whole number and a truth value survive. */
export function checkOf(query: Span, expected: string, place: Span): RunCondition {
  if (/^(0|[1-9]\d*)$/.test(expected)) return queryCondition(query, BigInt(expected));
  return /^(true|false)$/.test(expected) ? queryCondition(query, expected === 'true') : openCondition(place);
}

/** `options` are the attributes of the preconditions. */
export function preconditionsOf(
  conditions: readonly RunCondition[],
  options: Attributes,
  header: Span,
): ChangesetPreconditions {
  if (conditions.length === 0) return { assumes: [], asserts: [] };
  const [onFail, onError] = ['onFail', 'onError'].map((name) => options(name)?.toLowerCase() ?? 'halt');
  const mayHalt = !['continue', 'mark_ran', 'warn'].includes(onFail);
  // An error in a precondition then runs the changeset, or skips it, whatever the graph is.
  if (onError !== 'halt' || (mayHalt && onFail !== 'halt'))
    return { assumes: [openCondition(header)], asserts: mayHalt ? [openCondition(conditions[0].span)] : [] };
  return { assumes: mayHalt || onFail === 'warn' ? [] : conditions, asserts: mayHalt ? conditions : [] };
}

export function scriptOf(
  named: Named,
  header: Span,
  attributes: Attributes,
  read: {
    preconditions: () => ChangesetPreconditions;
    body: () => ChangeBody;
    rollback?: CypherScript['rollback'];
  },
): CypherScript {
  if (isSet(attributes, 'ignore') || isForNeo4j(attributes('dbms')) === false)
    return { ...unconditional(named, []), rollback: () => [] };
  const isOneTransaction = isSet(attributes, 'runInTransaction', true);
  const mayFail = (attributes('failOnError')?.toLowerCase() ?? 'true') !== 'true';
  const obstacle = [
    attributes('runWith') !== undefined && '`runWith`',
    mayFail && !isOneTransaction && '`failOnError:false` outside a transaction',
  ].find((what) => what !== false);
  const { assumes, asserts } = read.preconditions();
  const { statements, refused }: ChangeBody =
    obstacle === undefined ? read.body() : { statements: [without(obstacle, header)] };
  const remedy = 'set `runInTransaction` to false';
  return {
    ...unconditional(named, statements),
    assumes: [...assumes, ...filtersOf(attributes, header), ...(mayFail ? [openCondition(header)] : [])],
    asserts,
    rollback: read.rollback,
    isOneTransaction,
    refused:
      refused ?? (isOneTransaction ? refusedInOneTransaction(statements, 'Liquibase', remedy) : undefined),
  };
}

export const without = (what: string, span: Span): CypherStatement =>
  unmodelled(
    `a changeset with ${what}`,
    span,
    'write the changeset without it, or accept this finding in a baseline',
  );
