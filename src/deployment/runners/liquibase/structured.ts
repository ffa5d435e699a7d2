/** A Liquibase changelog in XML, YAML or JSON. */
import { reject } from '../../../logic/errors.js';
import { textOf } from '../../../logic/position.js';
import { derived, plainText } from '../../../logic/traced.js';
import {
  type DocumentElement,
  fieldOf,
  fieldsNamed,
  fieldsOf,
  requiredValue,
  valueOf,
} from '../../documents/element.js';
import { readDocument } from '../../documents/index.js';
import { openCondition } from '../cypher-text.js';
import type { RunCondition } from '../runner.js';
import {
  type Attributes,
  type ChangeBody,
  checkOf,
  filtersOf,
  includeOf,
  isForNeo4j,
  isSet,
  type ChangesetPreconditions,
  preconditionsOf,
  referenceOf,
  rerunsOf,
  scriptOf,
} from './attributes.js';
import { attributesOf, changesIn, readChange } from './changes.js';
import { readLiquigraph } from './liquigraph.js';
import { expanded, type ChangelogProperties, propertiesIn } from './properties.js';
import type { Changeset, ReadChangelog, Reading } from './reading.js';

const PRECONDITIONS = /^pre[cC]onditions$/;

export const readStructured: ReadChangelog = (source, reading) => {
  const document = readDocument(source);
  const liquigraph = fieldOf(document, 'changelog');
  if (liquigraph !== undefined) return readLiquigraph(liquigraph, reading);
  const root =
    fieldOf(document, 'databaseChangeLog') ??
    reject('this is no changelog', { source, start: 0, end: 0 }, 'one starts with `databaseChangeLog`');
  const ofRoot = attributesOf(root);
  const assumes = filtersOf(ofRoot, { ...root.span, end: root.span.start });
  for (const written of fieldsOf(root)) {
    const entry = withProperties(written, reading.properties());
    const { name, span } = entry;
    const attributes = attributesOf(entry);
    if (name === 'changeSet') {
      const changeset = changesetOf(entry, [...assumes], ofRoot('logicalFilePath'), reading);
      // Changesets for different databases may share a name.
      if (isForNeo4j(attributes('dbms')) === false) continue;
      reading.add(changeset);
    } else if (name === 'include' || name === 'includeAll') {
      const custom = ['filter', 'resourceFilter', 'resourceComparator'].find(attributes);
      if (custom !== undefined)
        reject(`\`${custom}\` is a program, which is not run`, span, 'include the files one by one');
      const path = requiredValue(entry, name === 'include' ? 'file' : 'path');
      const include = includeOf(path, name === 'includeAll', attributes, span);
      reading.include({ ...include, assumes: [...assumes, ...include.assumes] });
    } else if (name === 'property') defineProperties(entry, reading);
    // Those that halt are tested before anything has run, so the proof merely does without them.
    else if (PRECONDITIONS.test(name) && [attributes('onFail'), attributes('onError')].some(skips))
      assumes.push(openCondition(span));
    else if (entry.children.length > 0 && !PRECONDITIONS.test(name))
      reject(`\`${name}\` is not read in a changelog`, span, 'do without it, or accept this in a baseline');
  }
};

const skips = (action = 'HALT'): boolean => !/^(HALT|WARN)$/i.test(action);

const withProperties = (element: DocumentElement, properties: ChangelogProperties): DocumentElement =>
  properties.size === 0
    ? element
    : {
        ...element,
        text: element.text && expanded(element.text, properties),
        children: element.children.map((child) => withProperties(child, properties)),
      };

function defineProperties(entry: DocumentElement, reading: Reading): void {
  const attributes = attributesOf(entry);
  if (isForNeo4j(attributes('dbms')) === false) return;
  const path = attributes('file');
  const file = path === undefined ? undefined : reading.attach(referenceOf(path, attributes, entry.span));
  if (path !== undefined && file === undefined && isSet(attributes, 'errorIfMissing', true))
    reject(`cannot find \`${path}\``, entry.span, 'check the path and `relativeToChangelogFile`');
  const isOpen = filtersOf(attributes, entry.span).length > 0;
  const pairs =
    path === undefined
      ? [[requiredValue(entry, 'name'), attributes('value')] as const]
      : propertiesIn(file?.text ?? '');
  for (const [name, value] of pairs)
    reading.define(name, isOpen ? undefined : value, isSet(attributes, 'global', true));
}

const within = (element: DocumentElement): DocumentElement[] => [
  element,
  ...element.children.flatMap(within),
];

function changesetOf(
  entry: DocumentElement,
  inherited: readonly RunCondition[],
  logicalPath: string | undefined,
  reading: Reading,
): Changeset {
  const { span } = entry;
  const attributes = attributesOf(entry);
  const named = {
    name: `${requiredValue(entry, 'author')}:${requiredValue(entry, 'id')}`.normalize('NFC'),
    span,
  };
  const properties = reading.properties();
  const parts = within(entry);
  const files = new Map(
    parts
      .filter(({ name }) => name === 'sqlFile')
      .map((each) => [
        each,
        reading.attach(referenceOf(valueOf(each, 'path') ?? '', attributesOf(each), each.span)),
      ]),
  );
  const values = textOf(span).includes('${') ? parts.map(({ text = [] }) => plainText(text)) : [];
  const attached = [...files.values()].flatMap((source) =>
    source ? plainText(expanded([{ text: source.text, span }], properties)) : [],
  );
  return {
    ...named,
    reruns: rerunsOf(attributes),
    logicalPath: attributes('logicalFilePath') ?? logicalPath,
    order: attributes('runOrder'),
    content: [textOf(span), ...values, ...attached].join('\n'),
    parse(warnings) {
      const script = scriptOf(named, span, attributes, {
        preconditions: () => preconditionsIn(entry),
        rollback() {
          const blocks = fieldsNamed(entry, 'rollback');
          const changes = blocks.flatMap((block) =>
            block.text ? { ...block, name: 'sql' } : changesIn(block),
          );
          const read = (change: DocumentElement): ChangeBody =>
            readChange(change, { files, properties, warnings: [] });
          return blocks.length === 0 ? undefined : changes.flatMap((change) => read(change).statements);
        },
        body() {
          const bodies = changesIn(entry).map((change) =>
            readChange(change, { files, properties, warnings }),
          );
          const refused = bodies.find((body) => body.refused)?.refused;
          return { statements: bodies.flatMap(({ statements }) => statements), refused };
        },
      });
      return { ...script, assumes: [...inherited, ...script.assumes] };
    },
  };
}

function preconditionsIn(changeset: DocumentElement): ChangesetPreconditions {
  const container = fieldsOf(changeset).findLast(({ name }) => PRECONDITIONS.test(name));
  const options: Attributes = container ? attributesOf(container) : () => undefined;
  return preconditionsOf(container ? conditionsIn(container) : [], options, changeset.span);
}

const conditionsIn = (container: DocumentElement): RunCondition[] =>
  fieldsOf(container).flatMap((condition): RunCondition[] => {
    const { name, span } = condition;
    if (/^on(Fail|Error|SqlOutput|UpdateSql)/i.test(name)) return [];
    if (name === 'and' || name === 'nestedPreconditions') return conditionsIn(condition);
    if (name === 'dbms' && isForNeo4j(valueOf(condition, 'type') ?? '${') === true) return [];
    const enterprise = name === 'edition' ? valueOf(condition, 'enterprise') : undefined;
    if (enterprise === 'true' || enterprise === 'false')
      return [{ kind: 'edition', isEnterprise: enterprise === 'true', span }];
    const [query = condition.text] = ['sql', 'cypher']
      .flatMap((each) => fieldsNamed(condition, each))
      .map(({ text }) => text);
    return (name === 'sqlCheck' || name === 'cypherCheck') && query !== undefined
      ? [checkOf(derived(query, span), requiredValue(condition, 'expectedResult'), span)]
      : [openCondition(span)];
  });
