/** Where a pattern starts. In a large graph a value is looked up, if that leaves out no test that could raise an error. */
import type { Literal } from '../../logic/values.js';
import type { Element, Expression, Pattern } from '../parse/ast.js';
import { elementsOf } from '../parse/children.js';
import { isWrittenOut } from '../parse/labels.js';
import { conjunctsOf } from '../parse/walk.js';
import { type Datum, isMap, type Node, type Row } from './data.js';
import type { Store } from './store.js';

interface Sought {
  readonly patterns: readonly Pattern[];
  readonly where: Expression | undefined;
}

/** Undefined unless it is written out, or is in the row or in a map of the row. */
function knownValueOf(value: Expression, row: Row): Datum | undefined {
  if (value.kind === 'literal') return value.value;
  if (value.kind === 'variable') return row.get(value.name);
  const holder =
    value.kind === 'property' && value.target.kind === 'variable' ? row.get(value.target.name) : undefined;
  return value.kind === 'property' && holder !== undefined && isMap(holder)
    ? (holder.get(value.key) ?? null)
    : undefined;
}

/** All that the clause asks of properties, if that is only that they equal known values. */
function equalitiesOf({ patterns, where }: Sought, row: Row): [Element, string, Datum][] | undefined {
  const elements = patterns.flatMap(elementsOf);
  const asked: [Element | undefined, string, Expression][] = [];
  for (const element of elements) {
    const { properties } = element;
    const isPlain = element.where === undefined && isWrittenOut(element.labels);
    if (!isPlain || (properties !== undefined && properties.kind !== 'map')) return undefined;
    for (const [key, value] of properties?.entries ?? []) asked.push([element, key, value]);
  }
  for (const test of conjunctsOf(where)) {
    if (test.kind !== 'binary' || test.operator !== '=' || test.left.kind !== 'property') return undefined;
    const { target, key } = test.left;
    const nodes = patterns.flatMap((pattern) => pattern.nodes);
    asked.push([
      nodes.find(({ variable }) => target.kind === 'variable' && variable === target.name),
      key,
      test.right,
    ]);
  }
  const known = asked.flatMap(([element, key, written]): [Element, string, Datum][] => {
    const value = knownValueOf(written, row);
    return element === undefined || value === undefined ? [] : [[element, key, value]];
  });
  return known.length === asked.length && patterns.every(({ opaque, selector }) => !opaque && !selector)
    ? known
    : undefined;
}

const isLiteral = (value: Datum): value is Literal => typeof value !== 'object';

export function startsOf(first: Element, sought: Sought, row: Row, store: Store): Node[] {
  if (!store.isLarge || !isWrittenOut(first.labels)) return store.nodes();
  // The search tests literals before anything else.
  for (const [key, written] of first.properties?.kind === 'map' ? first.properties.entries : [])
    if (written.kind === 'literal' && written.value !== null)
      return store.nodesThatMayHave(key, written.value);
  for (const [element, key, value] of equalitiesOf(sought, row) ?? [])
    if (element === first && isLiteral(value)) return store.nodesThatMayHave(key, value);
  return store.nodes();
}
