/** A catalog migration of neo4j-migrations: XML that creates and drops constraints, and names refactorings. */
import { quoteName } from '../../../cypher/emit/syntax.js';
import type { CypherStatement } from '../../../cypher/parse/ast.js';
import { stemOf } from '../../../language/script.js';
import { reject } from '../../../logic/errors.js';
import type { Source } from '../../../logic/script.js';
import { derived, plainText, standingFor } from '../../../logic/traced.js';
import {
  type DocumentElement,
  fieldOf,
  fieldsNamed,
  requiredValue,
  valueOf,
} from '../../documents/element.js';
import { readDocument } from '../../documents/index.js';
import { generated } from '../cypher-text.js';
import * as refactor from '../refactorings.js';
import { type CypherScript, type RunCondition, unconditional, unmodelled } from '../runner.js';
import { preconditionIn } from './preconditions.js';

const contentOf = ({ text = [] }: DocumentElement): string => plainText(text).trim();
const within = (element: DocumentElement): DocumentElement[] =>
  element.children.flatMap((each) => [each, ...within(each)]);

export function readCatalog(source: Source): CypherScript {
  const document = readDocument(source);
  const migration =
    fieldOf(document, 'migration') ??
    reject('this has no `<migration>`', { source, start: 0, end: 0 }, 'a catalog migration starts with it');
  const defined = fieldsNamed(migration, 'catalog')
    .flatMap(within)
    .filter(({ name }) => name === 'constraint' || name === 'index');
  const conditions = { assume: [] as RunCondition[], assert: [] as RunCondition[] };
  for (const { name, span, text = [] } of within(document).filter((each) => each.name.startsWith('?'))) {
    const found = preconditionIn(derived([...standingFor(span, `// ${name.slice(1)} `), ...text], span));
    if (found?.condition) conditions[found.keyword].push(found.condition);
  }
  const statements = migration.children.flatMap((operation) => statementsOf(operation, defined));
  return {
    ...unconditional({ name: stemOf(source.name), span: document.span }, statements),
    assumes: conditions.assume,
    asserts: conditions.assert,
    tested: 'at-start',
  };
}

function statementsOf(operation: DocumentElement, defined: readonly DocumentElement[]): CypherStatement[] {
  const { name, span } = operation;
  if (name === 'refactor') return refactoring(operation);
  if (name === 'apply')
    return defined.flatMap((item) => [...dropping(item, operation), ...creating(item, operation, false)]);
  if (name !== 'create' && name !== 'drop') return [];
  const reference = valueOf(operation, 'ref') ?? valueOf(operation, 'item');
  const item =
    defined.find((each) => valueOf(each, 'name') === reference) ??
    fieldOf(operation, 'constraint') ??
    fieldOf(operation, 'index');
  // An item of an earlier catalog may be any constraint.
  if (item === undefined) return [{ kind: 'schema', ...(name === 'create' && { constrains: {} }), span }];
  return name === 'drop'
    ? dropping(item, operation)
    : creating(item, operation, valueOf(operation, 'ifNotExists') !== 'false');
}

const dropping = (item: DocumentElement, { span }: DocumentElement): CypherStatement[] =>
  item.name === 'index' ? [] : [{ kind: 'schema', drops: { name: valueOf(item, 'name') }, span }];

function creating(item: DocumentElement, { span }: DocumentElement, ifNotExists: boolean): CypherStatement[] {
  if (item.name === 'index') return [{ kind: 'schema', span }];
  // The attribute `type` is the kind of constraint, and an element of that name is the type of the edges.
  const [kind, edgeType] = fieldsNamed(item, 'type').map(contentOf) as (string | undefined)[];
  const properties = fieldsNamed(item, 'properties').flatMap((each) => fieldsNamed(each, 'property'));
  const demands: Partial<Record<string, string>> = {
    unique: 'UNIQUE',
    unique_relationship_property: 'UNIQUE',
    exists: 'NOT NULL',
    key: 'KEY',
    property_type: `:: ${properties.map((each) => valueOf(each, 'type')).join()}`,
  };
  const demand = demands[kind ?? ''];
  if (demand === undefined || properties.length === 0)
    reject('a constraint needs a known `type` and `<properties>`', item.span, 'as in `type="unique"`');
  const subject =
    edgeType === undefined
      ? `(it:${quoteName(requiredValue(item, 'label').trim())})`
      : `()-[it:${quoteName(edgeType)}]-()`;
  const keys = properties.map((each) => `it.${quoteName(contentOf(each))}`).join(', ');
  const head = `${quoteName(requiredValue(item, 'name'))}${ifNotExists ? ' IF NOT EXISTS' : ''}`;
  return generated(span, `CREATE CONSTRAINT ${head} FOR ${subject} REQUIRE (${keys}) IS ${demand}`);
}

function refactoring(operation: DocumentElement): CypherStatement[] {
  const type = requiredValue(operation, 'type');
  if (type.startsWith('migrate.')) return [{ kind: 'schema', span: operation.span }];
  const queries = cypherFor(type, operation);
  return queries === undefined
    ? [unmodelled(`this form of the refactoring \`${type}\``, operation.span)]
    : queries.flatMap((query) => generated(operation.span, query));
}

function cypherFor(type: string, operation: DocumentElement): string[] | undefined {
  const parameters = fieldsNamed(operation, 'parameters').flatMap((each) => fieldsNamed(each, 'parameter'));
  const named = (name: string): DocumentElement[] =>
    parameters.filter((each) => valueOf(each, 'name') === name);
  const optional = (name: string): string | undefined => named(name).map(contentOf).at(0);
  const required = (name: string): string =>
    optional(name) ?? reject(`\`${type}\` needs the parameter \`${name}\``, operation.span, 'add it');
  const values = (name: string): DocumentElement[] =>
    named(name).flatMap((each) => fieldsNamed(each, 'value'));

  const query = type === 'merge.nodes' ? required('sourceQuery') : optional('customQuery');
  const column =
    query &&
    /\b(?:RETURN(?:\s+DISTINCT)?|AS)\s+(\w+)\s*(?:(?:ORDER|SKIP|LIMIT)\b(?![^]*\bRETURN\b)[^]*)?$/i.exec(
      query,
    )?.[1];
  if (query !== undefined && column === undefined) return undefined;
  const size = optional('batchSize');
  const reach = {
    rows: query && `CALL () {\n${query}\n} WITH ${column} AS it`,
    batches: size && `IN TRANSACTIONS OF ${size} ROWS`,
  };
  switch (type) {
    case 'rename.label':
      return [refactor.renameLabel(required('from'), required('to'), reach)];
    case 'rename.type':
      return [refactor.renameType(required('from'), required('to'), reach)];
    case 'rename.nodeProperty':
      return [refactor.renameKey('nodes', required('from'), required('to'), reach)];
    case 'rename.relationshipProperty':
      return [refactor.renameKey('edges', required('from'), required('to'), reach)];
    case 'normalize.asBoolean': {
      const [yes, no] = ['trueValues', 'falseValues'].map((name) => values(name).map(contentOf));
      const isNull = (text: string): boolean => text === 'null' || text === '';
      const literals = (texts: string[]): (string | bigint)[] =>
        texts
          .filter((text) => !isNull(text))
          .map((text) => (/^[-+]?\d{1,18}$/.test(text) ? BigInt(text) : text));
      const otherwise = yes.some(isNull) || (no.some(isNull) ? false : 'removed');
      const truths = { key: required('property'), yes: literals(yes), no: literals(no), otherwise } as const;
      return refactor.normalizeBoolean(truths, reach);
    }
    case 'addSurrogateKeyTo.nodes':
    case 'addSurrogateKeyTo.relationships': {
      const key = `it.${quoteName(optional('property') ?? 'id')}`;
      const generator = optional('generatorFunction') ?? 'randomUUID';
      const labels = values('labels').map((label) => `:${quoteName(contentOf(label))}`);
      const pattern = (): string =>
        type.endsWith('nodes') ? `(it${labels.join('')})` : `()-[it:${quoteName(required('type'))}]->()`;
      const value = generator.endsWith(')') ? generator.replaceAll('%s', 'it') : `${generator}()`;
      const rows = reach.rows ?? `MATCH ${pattern()} WHERE ${key} IS NULL`;
      return [refactor.updating(rows, `SET ${key} = ${value}`, reach.batches)];
    }
    case 'merge.nodes': {
      const strategies = named('mergePolicy').map((policy) => requiredValue(policy, 'strategy').trim());
      const merge = refactor.givesEachOnce(query ?? '') && refactor.mergeNodes(reach.rows ?? '', strategies);
      return merge ? [merge] : undefined;
    }
    default:
      return undefined;
  }
}
