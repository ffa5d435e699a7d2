/** The APOC procedures that change labels, types, keys and the ends of relationships. */
import { optionsOf } from './apoc-control.js';
import { groupKey, withoutRepeats } from './compare.js';
import {
  alive,
  asList,
  asString,
  Hidden,
  isList,
  isMap,
  Node,
  Relationship,
  typeName,
  type DataMap,
  type Datum,
  type Entity,
} from './data.js';
import type { Call, Procedure } from './procedures.js';
import { unsupported } from './stops.js';
import { relationshipsOf, type Store } from './store.js';

type Shape = Partial<Pick<Relationship, 'from' | 'type' | 'to'>>;

export const REFACTORINGS = new Map<string, Procedure>([
  ['apoc.refactor.setType', reshaping((_, type) => ({ type: nameIn(type) }))],
  ['apoc.refactor.invert', reshaping(({ from, to }) => ({ from: to, to: from }))],
  ['apoc.refactor.to', reshaping((_, node) => ({ to: nodeIn(node) }))],
  ['apoc.refactor.from', reshaping((_, node) => ({ from: nodeIn(node) }))],
  ['apoc.refactor.rename.label', renaming((store) => store.nodes(), renameLabel)],
  ['apoc.refactor.rename.type', renaming((store) => store.relationships(), renameType)],
  ['apoc.refactor.rename.nodeProperty', renaming((store) => store.nodes(), renameKey)],
  ['apoc.refactor.rename.typeProperty', renaming((store) => store.relationships(), renameKey)],
  ['apoc.refactor.mergeNodes', mergeNodes],
  ['apoc.create.addLabels', relabelling(true)],
  ['apoc.create.removeLabels', relabelling(false)],
]);

function nameIn(datum: Datum | undefined): string {
  return typeof datum === 'string' && /^[^`]+$/.test(datum)
    ? datum.normalize()
    : unsupported('this name in APOC');
}

function nodeIn(datum: Datum | undefined): Node {
  return datum instanceof Node ? alive(datum) : unsupported('an argument of APOC that is not a node');
}

/** Type and ends are fixed, so APOC makes a copy and deletes the original. */
function reshape(
  store: Store,
  call: Call,
  old: Relationship,
  { from = old.from, type = old.type, to = old.to }: Shape,
): Relationship {
  const copy = store.createRelationship(from, type, to);
  store.setProperties(copy, alive(old).properties);
  store.delete(old, call);
  return copy;
}

function reshaping(shape: (old: Relationship, argument: Datum | undefined) => Shape): Procedure {
  return ([old, argument], { store }, call) => {
    if (old === null) return [];
    if (!(old instanceof Relationship)) return unsupported('an argument of APOC that is not a relationship');
    return [{ output: reshape(store, call, old, shape(old, argument)), error: null }];
  };
}

function renaming<Kind extends Node | Relationship>(
  candidates: (store: Store) => Kind[],
  rename: (store: Store, call: Call, entity: Kind, old: string, name: string) => void,
): Procedure {
  return (operands, { store }, call) => {
    const [old, name] = [nameIn(operands.at(0)), nameIn(operands.at(1))];
    if (old === name) unsupported('renaming to the same name');
    // An empty list means all.
    const only = new Set(asList(operands.at(2) ?? [], 'a renaming'));
    const chosen = candidates(store).filter((entity) => only.size === 0 || only.has(entity));
    store.separately(() => chosen.forEach((entity) => rename(store, call, entity, old, name)), false);
    return [{}];
  };
}

function renameLabel(store: Store, call: Call, node: Node, old: string, name: string): void {
  if (!node.labels.has(old)) return;
  store.setLabel(node, old, false, call);
  store.setLabel(node, name, true, call);
}

function renameType(store: Store, call: Call, relationship: Relationship, old: string, type: string): void {
  if (relationship.type === old) reshape(store, call, relationship, { type });
}

function renameKey(store: Store, call: Call, entity: Entity, old: string, name: string): void {
  const value = entity.properties.get(old);
  if (value === undefined) return;
  store.setProperty(entity, old, null, call);
  store.setProperty(entity, name, value, call);
}

function relabelling(isPresent: boolean): Procedure {
  return ([given = null, labels = null], { store }, call) =>
    (given === null ? [] : isList(given) ? given : [given]).map((item) => {
      const node = nodeIn(item instanceof Hidden && item.idOf instanceof Node ? item.idOf : item);
      for (const label of asList(labels, 'a list of labels'))
        store.setLabel(node, nameIn(label), isPresent, call);
      return { node };
    });
}

/** Moves everything to the first node, and deletes the others. */
function mergeNodes(
  ...[[given = null, config], { store }, call]: Parameters<Procedure>
): ReturnType<Procedure> {
  const [target, ...others] = new Set(asList(given ?? [], '`apoc.refactor.mergeNodes`').map(nodeIn));
  if (target === undefined) return [];
  const options = optionsOf(config);
  const flag = (name: string, usual: boolean): boolean => {
    const value = options.get(name) ?? usual;
    return typeof value === 'boolean' ? value : unsupported(`this value of \`${name}\``);
  };
  if (flag('singleElementAsArray', false)) unsupported('`singleElementAsArray`');
  for (const other of others) {
    const moved = (end: Node): Node => (end === other ? target : end);
    for (const relationship of relationshipsOf(other)) {
      const [from, to] = [moved(relationship.from), moved(relationship.to)];
      if (from === to && !flag('produceSelfRel', true)) unsupported('`produceSelfRel: false` with a loop');
      reshape(store, call, relationship, { from, to });
    }
    if (flag('mergeRels', false)) mergeParallel(store, call, target);
    for (const label of other.labels) store.setLabel(target, label, true, call);
    for (const [key, value] of other.properties)
      store.setProperty(
        target,
        key,
        mergedValue(policyFor(key, options), target.properties.get(key) ?? null, value),
        call,
      );
    store.delete(other, call);
  }
  return [{ node: target }];
}

/** Which properties win depends on the order in which the server lists the relationships. */
function mergeParallel(store: Store, call: Call, node: Node): void {
  const kept = new Map<string, Relationship>();
  for (const relationship of relationshipsOf(node)) {
    const { from, type, to, properties } = relationship;
    const key = groupKey([from, type, to]);
    const twin = kept.get(key);
    if (twin === undefined) kept.set(key, relationship);
    else if (from !== to && groupKey(twin.properties) === groupKey(properties))
      store.delete(relationship, call);
    else unsupported('`mergeRels` on loops, or on relationships with different properties');
  }
}

function policyFor(key: string, options: DataMap): string {
  const policies = options.get('properties') ?? 'overwrite';
  if (!isMap(policies)) return asString(policies, '`properties`').toLowerCase();
  if (!policies.has(key) && [...policies.keys()].some((pattern) => pattern !== '.*' && /\W/.test(pattern)))
    unsupported('a regular expression in `properties`');
  return asString(policies.get(key) ?? policies.get('.*') ?? 'overwrite', '`properties`').toLowerCase();
}

function mergedValue(policy: string, own: Datum, other: Datum): Datum {
  if (policy === 'overwrite' || policy === 'override') return other;
  if (policy === 'discard') return own ?? other;
  if (policy === 'combine' && own === null) return other;
  const values = [own, other].flatMap((side) => side);
  if (policy !== 'combine' || new Set(values.map(typeName)).size !== 1)
    unsupported(`\`${policy}\` of these values`);
  const distinct = withoutRepeats(values, (value) => value);
  return distinct.length === 1 ? distinct[0] : distinct;
}
