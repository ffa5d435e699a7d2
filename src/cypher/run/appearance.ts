/** A text that is the same for graphs that differ only in the order in which things were created. */
import type { Value } from '../../logic/values.js';
import { groupKey } from './compare.js';
import { typeName, type Entity, type Node } from './data.js';
import { relationshipsOf, type Store } from './store.js';

/** Enough to tell new nodes apart by their surroundings. */
const ROUNDS = 3;

const typed = (value: Value): string => `${[value].flat().map(typeName).join()} ${groupKey(value)}`;
const own = ({ properties }: Entity): string[] =>
  [...properties].map(([key, value]) => `${key} ${typed(value)}`).sort();

/** The nodes with a serial below `firstNew` count as themselves. */
export function appearanceOf(store: Store, firstNew: number): string {
  const tables: string[][] = [];
  let colours = new Map<Node, number>();
  for (let round = 0; round < ROUNDS; round++) {
    const colourOf = (node: Node): number => colours.get(node) ?? 0;
    const texts = store.nodes().map((node) => {
      const edges = relationshipsOf(node).map((edge) =>
        JSON.stringify([edge.type, own(edge), edge.from === node, colourOf(edge.from), colourOf(edge.to)]),
      );
      return JSON.stringify([
        Math.min(node.serial, firstNew),
        [...node.labels].sort(),
        own(node),
        edges.sort(),
      ]);
    });
    const sorted = texts.toSorted();
    const positions = new Map(sorted.map((text, at) => [text, at]));
    colours = new Map(store.nodes().map((node, at) => [node, positions.get(texts[at]) ?? 0]));
    tables.push(sorted);
  }
  return JSON.stringify(tables);
}
