/** The inner transactions of batches and rounds. */
import type { Span } from '../../logic/script.js';
import type { Context } from './context.js';

export interface TransactionOptions {
  /** Whether the run goes on after an error. */
  readonly swallowsErrors: boolean;
  /** The clause, if other batches of it may run at the same time. */
  readonly concurrentIn?: Span;
}

/** Commits the work. If it fails and that is swallowed, it leaves nothing in the graph or the trace: undefined. */
export function transaction<Result>(
  context: Context,
  { swallowsErrors }: TransactionOptions,
  work: () => Result,
): Result | undefined {
  return context.store.separately(work, swallowsErrors);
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
