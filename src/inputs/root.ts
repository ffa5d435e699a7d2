/** The node that `--root` stands for. */
import type { ReadonlyGraph } from '../graph/readonly-graph.js';
import { reject } from '../logic/errors.js';

export function rootName(given: string): string {
  if (given === '') reject('the name of the root is empty', undefined, 'for example, `--root home`');
  return given.normalize('NFC');
}

export function findRoot(graph: ReadonlyGraph, root: string, file: string): number {
  const named = graph.names.get(root);
  if (named === null)
    reject(`the node of \`${root}\` was deleted from ${file}`, undefined, 'choose another root');
  const [example] = graph.names.size > 0 ? graph.names.keys() : [graph.ids.get(0)];
  return (
    named ??
    graph.nodeWithId(root) ??
    reject(
      `\`${root}\` is neither a name nor the id of a node in ${file}`,
      undefined,
      graph.nodes.size === 0
        ? 'use a graph that has a node'
        : `give one that is, as in \`--root ${example}\``,
    )
  );
}
