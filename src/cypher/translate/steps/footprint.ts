/** Which words a file may write, and in which direction. It does not depend on which rows there are. */
import { Footprint } from '../../../logic/footprint.js';
import { OTHER_TYPE } from '../../../logic/names.js';
import type { Step } from '../../../logic/script.js';
import { product } from '../../../logic/simplify-roles.js';
import { ANY, ANYWHERE } from '../../../logic/terms.js';
import type { Translation } from '../translate.js';
import type { Names, Write } from '../writes.js';
import { SPARE } from './lowering.js';
import type { Words } from './steps.js';

/** A write of "any label" is one of each of `words`, and one of "any key" on edges is one of each of `edgeKeys`. */
export function footprintOf({ history }: Translation, words: Words, edgeKeys: readonly string[]): Footprint {
  const creates = history.writes.some((write) => write.kind === 'create' && write.entity === 'node');
  return Footprint.of(
    history.writes.flatMap((write) => outlineOf(write, words, edgeKeys)),
    new Set(creates ? [SPARE] : []),
  );
}

function outlineOf(write: Write, words: Words, edgeKeys: readonly string[]): Step[] {
  const { span } = write;
  const nodes = write.isOnNew ? SPARE : ANY;
  const labels = (names: Names, change: 'add' | 'remove'): Step[] =>
    (names ?? words.label).map((name) => ({ kind: 'label', name, change, nodes, span }));
  const keys = (names: Names): Step[] =>
    (names ?? words.key).map((key) => ({ kind: 'set', key, value: { kind: 'copy', key }, nodes, span }));
  const edges = (names: Names, change: 'add' | 'remove'): Step[] =>
    (names ?? [...words.edge, OTHER_TYPE]).map((name) => ({
      kind: 'edge',
      name,
      change,
      pairs: product(change === 'add' ? nodes : ANY, ANY),
      span,
    }));
  switch (write.kind) {
    case 'create':
      return write.entity === 'edge'
        ? edges(write.names, 'add')
        : [...labels(write.names, 'add'), ...keys(write.keys)];
    case 'label':
      return labels(write.names, write.isAdded ? 'add' : 'remove');
    case 'property':
      return [
        ...(write.entity === 'edge' ? [] : keys(write.keys)),
        ...(write.entity === 'node' ? [] : (write.keys ?? edgeKeys)).map((key): Step => ({
          kind: 'setOnEdges',
          key,
          value: { kind: 'null' },
          name: OTHER_TYPE,
          test: ANY,
          pairs: ANYWHERE,
          span,
        })),
      ];
    case 'delete':
      return [
        ...(write.entity === 'node' ? [] : edges(write.types, 'remove')),
        ...(write.entity === 'edge' ? [] : [{ kind: 'delete', nodes, span } as const]),
      ];
  }
}
