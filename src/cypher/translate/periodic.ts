/** The procedures that run a query again and again, each time in a transaction of its own. */
import * as f from '../../logic/facts/formula.js';
import type { Formula } from '../../logic/facts/formula.js';
import { POSITION } from '../../logic/facts/values.js';
import type { Clause, Query } from '../parse/ast.js';
import { variablesOf } from '../parse/children.js';
import { hasAggregate } from '../parse/walk.js';
import type { BehaviourOf } from '../server/procedures/behaviour.js';
import type { Call } from '../server/procedures/syntax.js';
import { inBatches, riskOfDeleted, runsOf, swallowing } from './bodies.js';
import { NO_FIELDS, runBody, startOf } from './invoking.js';
import { keyFor } from './meaning.js';
import type { Frame } from './operand.js';
import { selectionOf } from './selections.js';
import type { Stage } from './stage.js';

/** Whether what the clauses do for one row depends on the other rows that they run with. */
const seesOtherRows = (clauses: readonly Clause[]): boolean =>
  clauses.some(
    (each) =>
      (each.kind === 'with' || each.kind === 'return') &&
      (each.distinct ||
        each.skip ||
        each.limit ||
        each.items.some(({ expression }) => hasAggregate(expression))),
  );

/** The facts allow the query to run all the same, as an older server may take it. */
function warnOfRefusal({ builder }: Stage, { name, span }: Call): void {
  const message = `Neo4j 5 refuses the query that \`${name}\` runs here, so it changes nothing and raises no error`;
  const help = 'run the query alone with EXPLAIN to see why';
  builder.hazards.push({ formula: f.TRUE, assumptions: 0, aborts: false, problem: { message, span, help } });
}

export function batches(stage: Stage, frame: Frame, clause: Call, behaviour: BehaviourOf<'batches'>): void {
  const { builder } = stage;
  const { action, compiles } = behaviour;
  const reader = stage.reader(frame);
  const [first, given] = [behaviour.source, action].map((body) => startOf(reader, body, frame.table));
  builder.within({ syntax: action, exposesReads: true, isScanning: true, thread: undefined }, (region) => {
    const isDirty = builder.history.writes.length > builder.transaction.writes;
    const source = runBody(stage, behaviour.source, first);
    if (compiles === 'no') warnOfRefusal(stage, clause);
    if (action.query.parts.length === 0) return;
    const rows = source.table;
    const batch =
      behaviour.runs === 'batch' && seesOtherRows(action.query.parts[0])
        ? [keyFor(clause, 'batch', POSITION)]
        : [];
    region.thread = batch.length === 0 ? rows.keys : [...frame.table.keys, ...batch];
    swallowing(builder, clause, undefined, (unfailing) => {
      builder.approximate('which batches fail');
      if (compiles !== 'yes' || isDirty || region.writes.length > 0) builder.risks.push(f.TRUE);
      const isSure = f.and([rows.holds, unfailing]);
      const other = f.renaming(batch);
      const table = builder.table(
        clause,
        'started',
        [...rows.keys, ...batch],
        { must: batch.length === 0 ? isSure : f.FALSE, may: rows.holds },
        ({ holds }) =>
          batch.length === 0
            ? {}
            : {
                facts: [
                  f.implies(
                    holds,
                    f.forAll(
                      other.variables,
                      f.implies(other.formula(holds), f.allSame(other.variables, batch)),
                    ),
                  ),
                ],
                axioms: [f.forAll(rows.keys, f.implies(isSure, f.exists(batch, holds)))],
              },
      );
      const own = rows.keys.filter((key) => !frame.table.keys.includes(key));
      const runs =
        batch.length === 0
          ? runsOf(table)
          : { keys: region.thread ?? [], must: f.exists(own, table.holds), may: frame.table.holds };
      const columns = behaviour.columnsAreParameters ? source.scope : NO_FIELDS;
      const start: Frame = {
        ...given,
        table,
        runs,
        scope: new Map([...given.scope, ...(behaviour.bindsColumns ? source.scope : [])]),
        parameter: (name) => columns.get(name) ?? given.parameter(name),
      };
      riskOfDeleted(stage.reader(start), source.scope);
      builder.textsCompile = compiles === 'yes';
      inBatches(builder, behaviour.mayBeParallel, () => runBody(stage, action, start));
      builder.textsCompile = false;
    });
  });
}

export function rounds(
  stage: Stage,
  frame: Frame,
  clause: Call,
  { body, compiles }: BehaviourOf<'rounds'>,
): void {
  const { builder } = stage;
  builder.approximate('how many rounds there are');
  if (compiles === 'no') warnOfRefusal(stage, clause);
  const keys = [...frame.table.keys, keyFor(clause, 'round', POSITION)];
  const table = builder.table(clause, 'started', keys, { must: f.FALSE, may: frame.table.holds });
  const start = startOf(stage.reader(frame), body, table);
  const isPlain = compiles === 'yes' && builder.history.writes.length === builder.transaction.writes;
  swallowing(builder, clause, undefined, (unfailing) => {
    if (!isPlain) builder.risks.push(f.TRUE);
    builder.within({ syntax: body, exposesReads: true, thread: keys }, () => runBody(stage, body, start));
    if (isPlain && frame.table.holds === f.TRUE)
      builder.assume(f.implies(unfailing, isDrained(stage, { ...start, table: frame.table }, body.query)));
  });
}

/** The rounds end with one that counts nothing. If each row before the LIMIT would be counted, none is left then. */
function isDrained(stage: Stage, frame: Frame, { parts }: Query): Formula {
  const [clauses] = parts;
  const at = clauses.findIndex((clause) => clause.kind === 'with' && clause.limit !== undefined);
  const [search, cut, last] = [clauses.slice(0, at), clauses[at], clauses[clauses.length - 1]];
  if (parts.length > 1 || at < 0 || cut.kind !== 'with' || last.kind !== 'return') return f.TRUE;
  const reader = stage.reader(frame).inCondition;
  const limit = cut.limit && reader.value(cut.limit).value;
  const keepsOne =
    limit?.kind === 'constant' &&
    typeof limit.value === 'bigint' &&
    limit.value > 0n &&
    !cut.skip &&
    !cut.where;
  const onlyWrites = clauses
    .slice(at + 1, -1)
    .every(({ kind }) => ['create', 'merge', 'update', 'delete', 'foreach'].includes(kind));
  const isMatched = (name: string): boolean =>
    search.every((clause) => clause.kind === 'match') &&
    search.some(({ patterns }) => patterns.flatMap(variablesOf).includes(name)) &&
    cut.items.every(
      (item) => item.name !== name || (item.expression.kind === 'variable' && item.expression.name === name),
    ) &&
    cut.items.some((item) => item.name === name) !== cut.star;
  const count = last.items.at(0)?.expression;
  const countsRows =
    count?.kind === 'function' &&
    count.name === 'count' &&
    !last.skip &&
    !last.limit &&
    count.arguments.every((each) => each.kind === 'variable' && isMatched(each.name));
  const selection = keepsOne && onlyWrites && countsRows ? selectionOf(reader, search, count) : undefined;
  return selection === undefined ? f.TRUE : f.not(f.exists(selection.variables, selection.bounds.must));
}
