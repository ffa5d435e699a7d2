/** The inner transactions of batches and rounds. */
import type { Span } from '../../logic/script.js';
import type { Context } from './context.js';
import { abort } from './stops.js';

export interface TransactionOptions {
  /** Whether the run goes on after an error. */
  readonly swallowsErrors: boolean;
  /** The clause, if its batches may run at the same time. They run in order here, as they may on the server. */
  readonly concurrentIn?: Span;
}

/** Commits the work. If it fails and that is swallowed, it leaves nothing in the graph or the trace: undefined. */
export function transaction<Result>(
  context: Context,
  { swallowsErrors, concurrentIn }: TransactionOptions,
  work: () => Result,
): Result | undefined {
  const { store, options, notes } = context;
  const mayBeLost = options.losesBatch === true && swallowsErrors && concurrentIn !== undefined;
  return store.separately(() => {
    const { version } = store;
    const result = work();
    if (!mayBeLost || notes.lostBatch !== undefined || store.version === version) return result;
    notes.lostBatch = concurrentIn;
    return abort('a deadlock');
  }, swallowsErrors);
}

/** Takes no item before the batch that it belongs to is asked for. */
export function* inBatches<Item>(items: Iterable<Item>, size: number): Iterable<Item[]> {
  let batch: Item[] = [];
  for (const item of items) {
    if (batch.push(item) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
