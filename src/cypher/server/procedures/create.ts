/** apoc.create.*, apoc.nodes.delete and link, and the procedures that store a vector or JSON. */
import type { Expression } from '../../parse/ast.js';
import { expanded, type Expansion, failIf } from './expansion.js';
import { entriesIn, flagIn, plainName, plainNames, type Procedure, quoted, unknown } from './syntax.js';

type Kind = 'NODE' | 'RELATIONSHIP';

const NOT_NULL = 'label IS NOT NULL';
const unlessEmpty = (start: string, rest: string): string => (rest === '' ? '' : `${start}${rest}`);

/** APOC takes the type of an array from the first item, and stores an empty one if that is null. */
const stored = (value: string): string =>
  `CASE WHEN NOT ${value} IS :: LIST<ANY> NOT NULL THEN ${value} WHEN ${value}[0] IS NULL THEN [] ELSE ${value} END`;

function storedValue(expansion: Expansion, value: Expression): string {
  // What a list that is written out starts with can be seen.
  const first = value.kind === 'list' ? value.items.at(0) : undefined;
  const isPlain = value.kind === 'literal' || (first?.kind === 'literal' && first.value !== null);
  return isPlain ? expansion.bind(value) : stored(expansion.bind(value));
}

function setEntries(expansion: Expansion, target: string, entries: Iterable<[string, Expression]>): string {
  const items = [...entries].map(
    ([key, value]) => `${target}.${quoted(key)} = ${storedValue(expansion, value)}`,
  );
  return unlessEmpty('SET ', items.join(', '));
}

function setMap(expansion: Expansion, target: string, map: Expression): string {
  const entries = entriesIn(map);
  if (entries !== undefined) return setEntries(expansion, target, entries);
  return `SET ${target} += coalesce(${expansion.bind(map)}, {})`;
}

/** Removing what has no name is no error. */
const setKey = (key: string, value: string): string =>
  `FOREACH (key IN CASE WHEN ${value} IS NULL AND coalesce(${key}, '') = '' THEN [] ELSE [${key}] END |
    SET entity[key] = ${stored(value)})`;

function updating(
  kind: Kind,
  takes: string,
  write: (expansion: Expansion, ...operands: Expression[]) => string,
): Procedure {
  const field = kind === 'NODE' ? 'node' : 'rel';
  return expanded(`ANY, ${takes}`, [field], (expansion, entities, ...operands) =>
    expansion.query(
      `${expansion.each(entities, kind, 'entity')} ${write(expansion, ...operands)} RETURN entity AS ${field}`,
    ),
  );
}

function setProperty(expansion: Expansion, key: Expression, value: Expression): string {
  const name = plainName(key);
  return name === undefined
    ? setKey(expansion.typed(key, 'STRING'), expansion.bind(value))
    : setEntries(expansion, 'entity', [[name, value]]);
}

function setProperties(expansion: Expansion, keys: Expression, values: Expression): string {
  const names = plainNames(keys);
  if (names !== undefined && values.kind === 'list' && values.items.length === names.length)
    return setEntries(expansion, 'entity', new Map(names.map((name, index) => [name, values.items[index]])));
  const [all, given] = [expansion.typed(keys, 'LIST<STRING>'), expansion.typed(values, 'LIST<ANY>')];
  const writes =
    names === undefined
      ? `FOREACH (at IN range(0, size(${all}) - 1) | ${setKey(`${all}[at]`, `${given}[at]`)})`
      : names.map((name, index) => `SET entity.${quoted(name)} = ${stored(`${given}[${index}]`)}`).join(' ');
  return `${failIf(`coalesce(size(${all}) <> size(${given}), true)`)} ${writes}`;
}

function removeProperties(expansion: Expansion, keys: Expression): string {
  const names = plainNames(keys);
  if (names !== undefined)
    return unlessEmpty('REMOVE ', names.map((name) => `entity.${quoted(name)}`).join(', '));
  const all = expansion.typed(keys, 'LIST<STRING>');
  return `${failIf(`${all} IS NULL`)} FOREACH (key IN [key IN ${all} WHERE key <> ''] | REMOVE entity[key])`;
}

function setLabels(expansion: Expansion, labels: Expression): string {
  const check =
    plainNames(labels) === undefined
      ? failIf(`${expansion.bind(labels)} IS NULL AND labels(entity) <> []`)
      : '';
  return `${check} REMOVE entity:$(labels(entity)) ${unlessEmpty('SET entity', expansion.labels(labels, NOT_NULL))}`;
}

const createNodes = expanded('LIST<STRING>, LIST<MAP>', ['node'], (expansion, labels, maps) =>
  expansion.query(`UNWIND ${expansion.typed(maps, 'LIST<ANY> NOT NULL')} AS map
    CREATE (node${expansion.labels(labels, NOT_NULL)}) SET node += coalesce(map, {}) RETURN node`),
);

const link = expanded('LIST<NODE>, STRING, MAP=', [], (expansion, nodes, type) => {
  const options = entriesIn(expansion.arguments.at(2));
  const avoids = options && flagIn(options.get('avoidDuplicates'), false);
  // To avoid duplicates, APOC reads the type as a pattern, in which `|`, `<` and `>` have a meaning.
  if (avoids === undefined || (avoids && !/^\w+$/.test(plainName(type) ?? '')))
    return unknown(expansion.call, 'options or a type that are not written out');
  const name = plainName(type);
  const edge = name === undefined ? `[:$(${expansion.typed(type, 'STRING')})]` : `[:${quoted(name)}]`;
  // It takes a node to be joined to itself already.
  const join = (from: string, to: string): string =>
    avoids
      ? `FOREACH (once IN CASE WHEN ${from} = ${to} THEN [] ELSE [1] END | MERGE (${from})-${edge}-(${to}))`
      : `CREATE (${from})-${edge}->(${to})`;
  if (nodes.kind === 'list' && nodes.items.length > 1) {
    const all = nodes.items.map((node) => expansion.bind(node));
    return expansion.query(
      all
        .slice(1)
        .map((to, index) => join(all[index], to))
        .join(' '),
    );
  }
  const all = expansion.typed(nodes, 'LIST<NODE> NOT NULL');
  return expansion.query(`UNWIND range(1, size(${all}) - 1) AS at
    WITH *, ${all}[at - 1] AS from, ${all}[at] AS to ${join('from', 'to')}`);
});

const deleteNodes = expanded('ANY, INTEGER', ['value'], (expansion, nodes, size) => {
  if (size.kind !== 'literal' || typeof size.value !== 'bigint' || size.value < 1n) {
    // With batches of no nodes, the call never ends.
    const given = expansion.integer(size);
    expansion.refuse(`coalesce(${given} < 1 AND ${expansion.bind(nodes)} <> [], false)`);
  }
  const text = `${expansion.each(nodes, 'NODE', 'node')} DETACH DELETE node RETURN count(*) AS value`;
  return expansion.query(text, { commits: true });
});

/** The server also rounds each number to 32 bits. */
const settingVector = (kind: Kind, fields: readonly string[]): Procedure =>
  expanded(`${kind}, STRING, ANY`, fields, (expansion, entity, key, vector) => {
    const target = expansion.typed(entity, `${kind} NOT NULL`);
    const numbers = expansion.typed(vector, 'LIST<ANY> NOT NULL');
    const isOdd = `any(number IN ${numbers} WHERE NOT number IS :: INTEGER NOT NULL | FLOAT NOT NULL)`;
    return expansion.query(`${failIf(`${numbers} = []`, isOdd)} SET ${target}${expansion.key(key)} = [number IN ${numbers} | toFloat(number)]
      ${fields.map((field) => `RETURN ${target} AS ${field}`).join('')}`);
  });

export const CREATING: Readonly<Record<string, Procedure>> = {
  'apoc.create.addLabels': updating('NODE', 'LIST<STRING>', (expansion, labels) =>
    unlessEmpty('SET entity', expansion.labels(labels, NOT_NULL)),
  ),
  'apoc.create.removeLabels': updating('NODE', 'LIST<STRING>', (expansion, labels) =>
    unlessEmpty('REMOVE entity', expansion.labels(labels, "label <> ''")),
  ),
  'apoc.create.setLabels': updating('NODE', 'LIST<STRING>', setLabels),
  'apoc.create.setProperty': updating('NODE', 'STRING, ANY', setProperty),
  'apoc.create.setRelProperty': updating('RELATIONSHIP', 'STRING, ANY', setProperty),
  'apoc.create.setProperties': updating('NODE', 'LIST<STRING>, LIST<ANY>', setProperties),
  'apoc.create.setRelProperties': updating('RELATIONSHIP', 'LIST<STRING>, LIST<ANY>', setProperties),
  'apoc.create.removeProperties': updating('NODE', 'LIST<STRING>', removeProperties),
  'apoc.create.removeRelProperties': updating('RELATIONSHIP', 'LIST<STRING>', removeProperties),
  'apoc.create.node': expanded('LIST<STRING>, MAP', ['node'], (expansion, labels, map) =>
    expansion.query(
      `CREATE (node${expansion.labels(labels, NOT_NULL)}) ${setMap(expansion, 'node', map)} RETURN node`,
    ),
  ),
  'apoc.create.nodes': createNodes,
  'apoc.create.relationship': expanded('NODE, STRING, MAP, NODE', ['rel'], (expansion, from, type, map, to) =>
    expansion.query(`CREATE (${expansion.bind(from)})-[rel${expansion.type(type)}]->(${expansion.bind(to)})
      ${setMap(expansion, 'rel', map)} RETURN rel`),
  ),
  'apoc.convert.setJsonProperty': expanded('NODE, STRING, ANY', [], (expansion, node, key, value) =>
    expansion.query(
      `SET ${expansion.typed(node, 'NODE NOT NULL')}${expansion.key(key)} = apoc.convert.toJson(${expansion.bind(value)})`,
    ),
  ),
  'apoc.nodes.link': link,
  'apoc.nodes.delete': deleteNodes,
  'db.create.setNodeVectorProperty': settingVector('NODE', []),
  'db.create.setRelationshipVectorProperty': settingVector('RELATIONSHIP', []),
  'db.create.setVectorProperty': settingVector('NODE', ['node']),
};
