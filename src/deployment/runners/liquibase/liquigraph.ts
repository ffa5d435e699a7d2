/** The changelog of Liquigraph, which came before Liquibase's support for Neo4j. */
import { parseStatements } from '../../../cypher/parse/parse.js';
import { reject } from '../../../logic/errors.js';
import { derived } from '../../../logic/traced.js';
import { type DocumentElement, fieldOf, fieldsOf, requiredValue, valueOf } from '../../documents/element.js';
import { openCondition, queryCondition } from '../cypher-text.js';
import { refusedInOneTransaction } from '../refusals.js';
import { type CypherScript, unconditional, unmodelled } from '../runner.js';
import type { Reading } from './reading.js';

const NO_CHANGE = [
  'id',
  'author',
  'run-always',
  'run-on-change',
  'contexts',
  'precondition',
  'postcondition',
];

export function readLiquigraph(changelog: DocumentElement, reading: Reading): void {
  for (const entry of fieldsOf(changelog)) {
    const { name, span } = entry;
    if (name === 'import') {
      const path = requiredValue(entry, 'resource');
      const isRelative = !path.startsWith('/');
      reading.include({ path, isRelative, span, mayBeMissing: false, isIgnored: false, assumes: [] });
    } else if (name === 'changeset') {
      const isSet = (attribute: string): boolean => valueOf(entry, attribute) === 'true';
      const id = `${requiredValue(entry, 'author')}:${requiredValue(entry, 'id')}`.normalize('NFC');
      reading.add({
        name: id,
        span,
        reruns: isSet('run-always') ? 'always' : isSet('run-on-change') ? 'on-change' : 'never',
        // Where the file is plays no part.
        logicalPath: '',
        parse: () => scriptOf(id, entry),
      });
    } else if (entry.children.length > 0)
      reject(`\`${name}\` is not read in a changelog`, span, 'do without it, or accept this in a baseline');
  }
}

function scriptOf(name: string, changeset: DocumentElement): CypherScript {
  const { span } = changeset;
  const statements = fieldsOf(changeset)
    .filter((field) => !NO_CHANGE.includes(field.name))
    .flatMap((field) =>
      field.name === 'query'
        ? parseStatements(derived(field.text ?? [], field.span))
        : unmodelled(`this \`${field.name}\``, field.span),
    );
  const precondition = fieldOf(changeset, 'precondition');
  const query = precondition && fieldOf(precondition, 'query');
  const conditions = precondition
    ? [query?.text ? queryCondition(derived(query.text, query.span), true) : openCondition(precondition.span)]
    : [];
  const halts = precondition !== undefined && valueOf(precondition, 'if-not-met') === 'FAIL';
  const contexts = valueOf(changeset, 'contexts');
  return {
    ...unconditional({ name, span }, statements),
    assumes: [
      ...(halts ? [] : conditions),
      ...(contexts ? [openCondition(span, `contexts:${contexts}`)] : []),
    ],
    asserts: halts ? conditions : [],
    isOneTransaction: true,
    // It runs again for as long as that holds.
    mayRepeat: fieldOf(changeset, 'postcondition') !== undefined,
    refused: refusedInOneTransaction(statements, 'Liquigraph', 'leave one of them out'),
  };
}
