/** What clauses and expressions need besides their row. */
import type { Expression } from '../ast.js';
import type { DataMap, Datum, Row } from './data.js';
import type { Store } from './store.js';

export interface Context {
  readonly store: Store;
  readonly parameters: DataMap;
  readonly pace: (work: number) => void;
  /** Another number each time, in the place of chance. */
  readonly draw: () => number;
  /** The variables that a subquery was given, which no WITH drops. */
  readonly imported: Row;
  /** The value of each aggregate, while a group is projected. */
  readonly aggregates?: ReadonlyMap<Expression, Datum>;
}
