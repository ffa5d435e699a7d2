/** A query may keep a property that it has read, and then misses what a procedure's own transactions write to it. */
import { getOrCreate } from '../../logic/collections.js';
import type { Context } from './context.js';
import { Entity } from './data.js';
import type { Line } from './lines.js';

/** Runs a call, and notes the keys that it committed for the nodes and relationships of its row. */
export function* watchingCache(
  { row }: Line,
  { store, stale }: Context,
  call: () => Iterable<Line>,
): Iterable<Line> {
  const { commits } = store;
  const entities = [...row.values()].filter((value) => value instanceof Entity);
  const earlier = entities.map(({ properties }) => new Map(properties));
  for (const line of call()) {
    if (store.commits > commits)
      entities.forEach((entity, at) => {
        for (const key of [...earlier[at].keys(), ...entity.properties.keys()])
          if (earlier[at].get(key) !== entity.properties.get(key))
            getOrCreate(stale, entity, () => new Set()).add(key);
      });
    yield line;
  }
}
