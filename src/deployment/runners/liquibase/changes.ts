/** The changes of a changeset in XML, YAML or JSON, as the Cypher that Liquibase runs for them. */
import { quoteName, quoteString } from '../../../cypher/emit/syntax.js';
import { type Problem, reject } from '../../../logic/errors.js';
import { textOf } from '../../../logic/position.js';
import type { Source } from '../../../logic/script.js';
import { derived, plainText, type Traced, verbatim } from '../../../logic/traced.js';
import {
  type DocumentElement,
  fieldOf,
  fieldsNamed,
  fieldsOf,
  requiredValue,
  valueOf,
} from '../../documents/element.js';
import { generated } from '../cypher-text.js';
import * as refactor from '../refactorings.js';
import { unmodelled } from '../runner.js';
import { type Attributes, type ChangeBody, isForNeo4j, isSet } from './attributes.js';
import { expanded, PLACEHOLDER, type ChangelogProperties } from './properties.js';
import { readSql } from './sql.js';

export const attributesOf =
  (element: DocumentElement): Attributes =>
  (name) =>
    valueOf(element, name);

/** What a changeset may have besides its changes, and the changes that leave the graph alone. */
const NO_CHANGE = new Set(
  `id author runAlways alwaysRun runOnChange runWith runWithSpoolFile context contextFilter labels dbms runInTransaction
  created runOrder ignore comment objectQuotingStrategy logicalFilePath failOnError onValidationFail validCheckSum
  validCheckSums preConditions preconditions rollback tagDatabase empty output`.split(/\s+/),
);

export const changesIn = (changeset: DocumentElement): DocumentElement[] =>
  fieldsOf(changeset)
    .flatMap((field) => (field.name === 'changes' ? fieldsOf(field) : field))
    .filter(({ name }) => !NO_CHANGE.has(name) && !name.startsWith('?'));

export interface ChangeSetting {
  /** What each `sqlFile` names. */
  readonly files: ReadonlyMap<DocumentElement, Source | undefined>;
  readonly properties: ChangelogProperties;
  readonly warnings: Problem[];
}

export function readChange(
  change: DocumentElement,
  { files, properties, warnings }: ChangeSetting,
): ChangeBody {
  const { name, span } = change;
  const attributes = attributesOf(change);
  const isRun = isForNeo4j(attributes('dbms'));
  if (isRun === false) return { statements: [] };
  const sql = (text: Traced): ChangeBody => {
    const whole = derived(text, span);
    return readSql(whole, textOf(whole), attributes, warnings);
  };
  if (isRun && (name === 'sql' || name === 'cypher'))
    return sql(change.text ?? (fieldOf(change, 'sql') ?? fieldOf(change, 'cypher'))?.text ?? []);
  if (isRun && name === 'sqlFile') {
    const source =
      files.get(change) ??
      reject(
        `cannot find \`${requiredValue(change, 'path')}\``,
        span,
        'check the path and `relativeToChangelogFile`',
      );
    return sql(expanded(verbatim({ source, start: 0, end: source.text.length }), properties));
  }
  const placeholder = placeholderOf(change);
  const queries = placeholder === undefined ? cypherFor(change) : undefined;
  if (queries !== undefined) return { statements: queries.flatMap((query) => generated(span, query)) };
  const what =
    placeholder === undefined ? `this \`${name || 'change'}\`` : `the placeholder \`${placeholder}\``;
  return { statements: [unmodelled(what, span)] };
}

const placeholderOf = ({ text = [], children }: DocumentElement): string | undefined =>
  PLACEHOLDER.exec(plainText(text))?.[0] ?? children.map(placeholderOf).find(Boolean);

/** Undefined if the change, or this form of it, is not modelled. */
function cypherFor(change: DocumentElement): string[] | undefined {
  const attributes = attributesOf(change);
  const required = (name: string): string => requiredValue(change, name);
  const fragment = attributes('fragment');
  const reach = (test: string): refactor.Reach => ({
    rows: fragment && `MATCH ${fragment} WITH ${required('outputVariable')} AS it WHERE ${test}`,
    batches: batchesOf(attributes),
  });
  const ofType = (type: string): refactor.Reach => reach(`type(it) = ${quoteString(type)}`);
  switch (change.name) {
    case 'renameLabel':
      return [
        refactor.renameLabel(required('from'), required('to'), reach(`it:${quoteName(required('from'))}`)),
      ];
    case 'renameType':
      return [refactor.renameType(required('from'), required('to'), ofType(required('from')))];
    case 'invertDirection':
      return [refactor.invertEdges(required('type'), ofType(required('type')))];
    case 'renameProperty':
      return ENTITIES[attributes('entityType')?.toUpperCase() ?? 'ALL']?.map((each) =>
        refactor.renameKey(each, required('from'), required('to'), { batches: batchesOf(attributes) }),
      );
    case 'normalizeBoolean': {
      const [yes, no] = ['trueValues', 'falseValues'].map((name) =>
        (attributes(name) ?? '')
          .split(',')
          .map((each) => each.trim())
          .filter(Boolean),
      );
      const otherwise = isSet(attributes, 'deleteUnmatched') ? 'removed' : 'kept';
      const truths = { key: required('property'), yes, no, otherwise } as const;
      return refactor.normalizeBoolean(truths, { batches: batchesOf(attributes) });
    }
    case 'mergeNodes': {
      const strategies = repeated(change, 'propertyPolicies', 'propertyPolicy').map((policy) =>
        requiredValue(policy, 'mergeStrategy'),
      );
      const match = `MATCH ${required('fragment')}`;
      const rows = `${match} WITH ${required('outputVariable')} AS it`;
      const merge = refactor.givesEachOnce(match) && refactor.mergeNodes(rows, strategies);
      return merge ? [merge] : undefined;
    }
    case 'extractProperty':
      return [extraction(change)];
    case 'insert':
      return insertion(change);
    default:
      return undefined;
  }
}

const ENTITIES: Partial<Record<string, refactor.Entities[]>> = {
  ALL: ['nodes', 'edges'],
  NODE: ['nodes'],
  RELATIONSHIP: ['edges'],
};

/** XML repeats the element, and YAML has a list of them. */
const repeated = (change: DocumentElement, list: string, item: string): DocumentElement[] =>
  [change, ...fieldsNamed(change, list)].flatMap((each) => fieldsNamed(each, item));

function batchesOf(attributes: Attributes): string | undefined {
  if (!isSet(attributes, 'enableBatchImport')) return undefined;
  const [size, policy] = [attributes('batchSize'), attributes('batchErrorPolicy')];
  const concurrent = isSet(attributes, 'concurrent') ? ' CONCURRENT' : '';
  return `IN${concurrent} TRANSACTIONS${size ? ` OF ${size} ROWS` : ''}${policy ? ` ON ERROR ${policy}` : ''}`;
}

function extraction(change: DocumentElement): string {
  const target =
    fieldOf(change, 'toNodes') ?? reject('`extractProperty` needs `toNodes`', change.span, 'add it');
  const link = fieldOf(target, 'linkedFromSource');
  const verb = (element: DocumentElement): string =>
    isSet(attributesOf(element), 'merge') ? 'MERGE' : 'CREATE';
  const name = (element: DocumentElement, field: string): string => quoteName(requiredValue(element, field));
  const value = `it.${name(change, 'property')}`;
  const edge = link && `[:${name(link, 'withType')}]`;
  const isIncoming = link && requiredValue(link, 'withDirection').toUpperCase() === 'INCOMING';
  return [
    `MATCH ${requiredValue(change, 'fromNodes')} WITH ${requiredValue(change, 'nodesNamed')} AS it`,
    `${verb(target)} (extracted:${name(target, 'withLabel')} {${name(target, 'withProperty')}: ${value}})`,
    ...(link ? [`${verb(link)} (it)${isIncoming ? `<-${edge}-` : `-${edge}->`}(extracted)`] : []),
    `REMOVE ${value}`,
  ].join(' ');
}

function insertion(change: DocumentElement): string[] | undefined {
  const entries = new Map(
    repeated(change, 'columns', 'column').map((column) => [
      requiredValue(column, 'name'),
      columnValue(column),
    ]),
  );
  if ([...entries.values()].includes(undefined)) return undefined;
  const label = valueOf(change, 'labelName') ?? requiredValue(change, 'tableName');
  const map = [...entries].map(([key, value]) => `${quoteName(key)}: ${value}`).join(', ');
  return [`CREATE (:${quoteName(label)} {${map}})`];
}

const TEMPORAL: readonly (readonly [RegExp, string])[] = [
  [/^\d{4}-\d\d-\d\d$/, 'date'],
  [/^\d\d:\d\d:\d\d$/, 'localtime'],
  [/^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d$/, 'localdatetime'],
];

/** Undefined where the value is computed, or depends on how Java reads it. */
function columnValue(column: DocumentElement): string | undefined {
  const given = fieldsOf(column).filter(({ name }) => name.startsWith('value'));
  const [{ name, text } = { name: 'value', text: column.text }] = given;
  const [value, type] = [text && plainText(text), valueOf(column, 'type')];
  if (given.length > 1) return undefined;
  if (value === undefined) return 'null';
  if (name === 'valueDate' && type === 'date') {
    const constructor = TEMPORAL.find(([form]) => form.test(value))?.[1];
    return constructor && `${constructor}(${quoteString(value.replace(' ', 'T'))})`;
  }
  if (type === 'date' || type === 'blob') return undefined;
  if (name === 'value') return quoteString(given.length === 0 ? value.trim() : value);
  const form = { valueBoolean: /^(true|false)$/, valueNumeric: /^-?(0|[1-9]\d{0,14})(\.\d*[1-9])?$/ }[name];
  return form?.test(value) ? value : undefined;
}
