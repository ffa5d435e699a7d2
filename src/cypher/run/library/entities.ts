/** The functions on nodes, relationships and paths, with those of APOC. */
import { alive, type Datum, Entity, entriesOf, isMap, Node, type Path, Relationship } from '../data.js';
import { elementIdOf, idOf } from '../ids.js';
import { unsupported } from '../outcome.js';
import type { Library } from './implementation.js';

const id = ({ serial }: Entity): Datum => idOf(serial);
const labels = (node: Node): Datum => [...alive(node).labels];

/** APOC names relationships as in `KNOWS>|<OWNS`. It counts one that two parts name twice. */
function named(node: Node, names: string, direction?: '<' | '>'): Relationship[] {
  if (!/^(?:(?:<?\w+|\w+>)(?:\|(?:<?\w+|\w+>))*)?$/.test(names) || (direction && /[<>|]/.test(names)))
    unsupported('this choice of relationships');
  const all = alive(node).relationships.filter(({ deleted }) => !deleted);
  return names.split('|').flatMap((part) => {
    const [type, arrow] = [part.replace(/[<>]/, ''), direction ?? /[<>]/.exec(part)?.[0]];
    return all.filter(
      (relationship) =>
        (type === '' || relationship.type === type) &&
        (arrow === undefined || relationship[arrow === '>' ? 'from' : 'to'] === node),
    );
  });
}

const degree =
  (direction?: '<' | '>') =>
  (node: Node, names = '') =>
    BigInt(named(node, names, direction).length);

export const ENTITIES: Library = {
  strict: {
    id,
    elementid: (entity: Entity) =>
      elementIdOf(entity.serial, entity instanceof Node ? 'node' : 'relationship'),
    labels,
    type: ({ type }: Relationship) => type,
    startnode: ({ from }: Relationship) => from,
    endnode: ({ to }: Relationship) => to,
    keys: (value: Datum) => [...entriesOf(value, '`keys`').keys()],
    properties: (value: Datum) => new Map(entriesOf(value, '`properties`')),
    nodes: ({ nodes }: Path) => nodes,
    relationships: ({ relationships }: Path) => relationships,
    length: ({ relationships }: Path) => BigInt(relationships.length),
    'apoc.node.id': id,
    'apoc.rel.id': id,
    'apoc.node.labels': labels,
    'apoc.rel.type': (relationship: Relationship) => alive(relationship).type,
    'apoc.node.degree': degree(),
    'apoc.node.degree.in': degree('<'),
    'apoc.node.degree.out': degree('>'),
    'apoc.node.relationship.exists': (node: Node, names = '') => named(node, names).length > 0,
    'apoc.label.exists': (value: Datum, name: string) =>
      value instanceof Node
        ? alive(value).labels.has(name)
        : value instanceof Relationship && alive(value).type === name,
    'apoc.any.property': (value: Datum, key: string) =>
      value instanceof Entity || isMap(value) ? (entriesOf(value, 'APOC').get(key) ?? null) : null,
  },
};
