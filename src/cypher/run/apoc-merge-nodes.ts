/** apoc.refactor.mergeNodes. */
import type { Behaviour } from '../server/procedures/behaviour.js';
import type { Invocation } from './apoc-invocation.js';
import { groupKey } from './compare.js';
import {
  asList,
  asNode,
  asString,
  type DataMap,
  type Datum,
  EMPTY_ROW,
  type Entity,
  entriesOf,
  floatText,
  isMap,
  type Node,
  type Relationship,
  type Row,
  typeName,
} from './data.js';
import { abort, unsupported } from './outcome.js';
import { relationshipsOf } from './store.js';

export function mergeNodes(
  { nodes, config }: Extract<Behaviour, { kind: 'mergeNodes' }>,
  invocation: Invocation,
): Row[] {
  const { name } = invocation.call;
  const given = asList(invocation.valueOf(nodes) ?? [], `\`${name}\``);
  const options = entriesOf((config && invocation.valueOf(config)) ?? EMPTY_ROW, 'a map of options');
  if (given.length === 0) return [];
  const [target, ...others] = new Set(given.map((item) => asNode(item, `\`${name}\``)));
  if (target.deleted) abort('the node to merge into is deleted');
  const merger = new Merger(target, options, invocation);
  for (const other of others) if (!other.deleted) merger.absorb(other);
  return [new Map([['node', target]])];
}

/** Java tells 1 from 1.0, and 0.0 from -0.0. */
const javaKey = (value: Datum): string =>
  `${typeName(value)} ${typeof value === 'number' ? floatText(value) : groupKey(value)}`;

function javaText(value: Datum): string {
  if (typeof value === 'object') return unsupported('combining a date or point with another type');
  return typeof value === 'number' ? floatText(value) : String(value);
}

class Merger {
  /** The loops that the target had before, which no option touches. */
  private readonly ownLoops: ReadonlySet<Relationship>;

  constructor(
    private readonly target: Node,
    private readonly options: DataMap,
    private readonly invocation: Invocation,
  ) {
    if (options.has('relationshipSelectionStrategy')) unsupported('`relationshipSelectionStrategy`');
    this.ownLoops = new Set(relationshipsOf(target).filter(({ from, to }) => from === to));
  }

  absorb(other: Node): void {
    const { call, line, context } = this.invocation;
    const { store } = context;
    const moved = (end: Node): Node => (end === other ? this.target : end);
    context.trace?.push({ kind: 'merged', writer: call, node: other, into: this.target });
    for (const old of relationshipsOf(other)) {
      if (old.from !== old.to || this.flag('produceSelfRel', true)) {
        const copy = store.createRelationship(moved(old.from), old.type, moved(old.to));
        store.setProperties(copy, old.properties);
        store.noteCreated(copy, call, line.origin);
      }
      store.delete(old, call);
    }
    if (this.flag('mergeRels', false)) this.mergeEdges();
    // It goes first, so that its values are free where the server keeps them unique.
    store.delete(other, call);
    for (const label of other.labels) store.setLabel(this.target, label, true, call);
    this.takeProperties(this.target, other, 'overwrite');
  }

  private mergeEdges(): void {
    const { call, context } = this.invocation;
    const firsts = new Map<string, Relationship>();
    for (const edge of relationshipsOf(this.target)) {
      if (this.ownLoops.has(edge)) continue;
      const key = groupKey([edge.from, edge.type, edge.to]);
      const first = firsts.get(key);
      const isDropped = edge.from === edge.to && !this.flag('produceSelfRel', true);
      if (first === undefined && !isDropped) firsts.set(key, edge);
      else context.store.delete(edge, call);
      if (first === undefined) continue;
      if (this.dependsOnOrder(first, edge)) unsupported('`mergeRels` on relationships with different values');
      this.takeProperties(first, edge, 'combine');
    }
  }

  /** The server lists relationships in an order of its own, and keeps the first. */
  private dependsOnOrder(first: Relationship, second: Relationship): boolean {
    const exact = (value: Datum | undefined): string =>
      value === undefined ? '' : JSON.stringify([Array.isArray(value), [value].flat().map(javaKey)]);
    return [...first.properties.keys(), ...second.properties.keys()].some((key) => {
      const [own, other] = [first.properties.get(key), second.properties.get(key)];
      const policy = this.policyFor(key, 'combine');
      return exact(this.merged(policy, own, other)) !== exact(this.merged(policy, other, own));
    });
  }

  private takeProperties(entity: Entity, other: Entity, usual: string): void {
    const { call, context } = this.invocation;
    for (const [key, value] of other.properties) {
      const result = this.merged(this.policyFor(key, usual), entity.properties.get(key), value);
      if (result !== undefined) context.store.setProperty(entity, key, result, call);
    }
  }

  /** APOC copies nothing under a policy that it does not know, and the case of its letters counts. */
  private merged(policy: string, own: Datum | undefined, other: Datum | undefined): Datum | undefined {
    if (policy === 'overwrite' || policy === 'override') return other ?? own;
    if (policy !== 'discard' && policy !== 'combine') return own;
    if (policy === 'discard' || own === undefined || other === undefined) return own ?? other;
    const all = [own, other].flatMap((side) => side);
    const items = [...new Map(all.map((item) => [javaKey(item), item])).values()];
    if (items.length === 0) abort('two empty lists cannot be combined');
    if (items.length === 1 && !this.flag('singleElementAsArray', false)) return items[0];
    return new Set(items.map(typeName)).size === 1 ? items : items.map(javaText);
  }

  /** The keys of a map of policies are regular expressions, tried in no set order. */
  private policyFor(key: string, usual: string): string {
    const policies = this.options.get('properties') ?? usual;
    if (!isMap(policies))
      return typeof policies === 'string' ? policies : unsupported('this value of `properties`');
    if ([...policies.keys()].some((pattern) => !/^(\w|\.\*?)+(\|(\w|\.\*?)+)*$/.test(pattern)))
      unsupported('this regular expression in `properties`');
    const found = [...policies].filter(
      ([pattern]) => pattern !== '.*' && new RegExp(`^(?:${pattern})$`, 'u').test(key),
    );
    if (new Set(found.map(([, policy]) => policy)).size > 1) unsupported('two policies for one key');
    const policy = found.length > 0 ? found[0][1] : policies.get('.*');
    return policy === undefined ? 'overwrite' : asString(policy, '`properties`');
  }

  private flag(name: string, usual: boolean): boolean {
    const value = this.options.get(name);
    if (value === undefined) return usual;
    return value === null || typeof value === 'boolean'
      ? value === true
      : unsupported(`this value of \`${name}\``);
  }
}
