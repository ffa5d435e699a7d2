/**
 * The record of a run, against which every fact of the translation is tested. Events are in the order in which they
 * happened, and those of a batch that was rolled back are taken out again.
 */
import type { Clause, CypherStatement, Element, Expression, Query, Update } from '../parse/ast.js';
import type { Datum, Entity, Node, Row } from './data.js';

/**
 * The choices that led to a row, by the piece of syntax that made each. No clause drops one, and the rows of a
 * subquery or body start with those of the row that it runs for. Positions are integers from 0.
 *
 * | syntax | choice |
 * | --- | --- |
 * | a node or single relationship of a MATCH or MERGE | the entity that it matched or created |
 * | a MATCH | how many earlier matches for the same row have the same entities there |
 * | UNWIND, FOREACH, LOAD CSV | the position of the item |
 * | a `Query` with UNION | the position of the part |
 * | an item of a WITH or RETURN that groups | its value; the group also has the choices of its first row |
 * | a procedure that only reads | the position of the record |
 * | a procedure with branches, batches or rounds | the position of the branch, batch or round |
 */
export type Origin = ReadonlyMap<object, Datum>;

/**
 * | stage | the rows |
 * | --- | --- |
 * | `matched` | of a MATCH, after its WHERE and without those that OPTIONAL adds |
 * | `grouped` | of a WITH or RETURN after aggregation and DISTINCT, and of a UNION `Query` without repeats |
 * | `limited` | of a WITH or RETURN after SKIP and LIMIT, and before WHERE |
 * | `creating` | that go into a MERGE and create |
 * | `started` | that go into a subquery's or procedure's body; with batches, only those of batches that commit |
 * | `yielded` | of a procedure, before its WHERE and without those that OPTIONAL adds |
 * | `out` | that any clause passes on |
 */
export type RowStage = 'matched' | 'grouped' | 'limited' | 'creating' | 'started' | 'yielded' | 'out';

/** What writes: an item of SET or REMOVE, an element of CREATE or MERGE, a DELETE, or a call of `mergeNodes`. */
export type Writer = Update | Element | Clause;

export type TraceEvent = Readonly<
  | { kind: 'row'; syntax: Clause | Query; stage: RowStage; origin: Origin; row: Row }
  // Any expression or part of one. An aggregate has the origin of its group, and its argument that of each row.
  | { kind: 'value'; expression: Expression; origin: Origin; value: Datum }
  // The labels and properties that the entity has when its element is complete, and before any other write.
  | {
      kind: 'created';
      writer: Writer;
      origin: Origin;
      entity: Entity;
      labels: readonly string[];
      properties: Row;
    }
  // Also where the write changes nothing. A removed property is null.
  | { kind: 'property'; writer: Writer; entity: Entity; key: string; value: Datum }
  // `SET x = …` removes every key, whether or not it is there, before its `property` events.
  | { kind: 'cleared'; writer: Writer; entity: Entity }
  | { kind: 'label'; writer: Writer; node: Node; label: string; isPresent: boolean }
  | { kind: 'deleted'; writer: Writer; entity: Entity }
  | { kind: 'merged'; writer: Writer; node: Node; into: Node }
  // A batch was rolled back, and the run went on. These are the events that were taken out.
  | { kind: 'failed'; events: readonly TraceEvent[] }
  // The first event, with all that the graph has before the run.
  | { kind: 'start'; entities: readonly { entity: Entity; labels: readonly string[]; properties: Row }[] }
  | { kind: 'statement'; statement: CypherStatement }
>;
