/** CALL of a procedure, by what `behaviourOf` says that it does. */
import * as f from '../../logic/facts/formula.js';
import { POSITION } from '../../logic/facts/values.js';
import type { Expression } from '../parse/ast.js';
import { returnsColumns } from '../parse/children.js';
import type { TypeName } from '../server/functions/signature.js';
import type { BehaviourOf } from '../server/procedures/behaviour.js';
import { behaviourOf, PROCEDURES } from '../server/procedures/catalog.js';
import { type Call, typesFor } from '../server/procedures/syntax.js';
import { riskOfDeleted, runsOf, swallowing, unite } from './bodies.js';
import { all, exactly } from './bounds.js';
import type { TranslationSetting } from './builder.js';
import { declaredEffects } from './effects.js';
import { decided, map } from './expressions.js';
import { NO_FIELDS, runBody, startOf } from './invoking.js';
import { keyFor } from './meaning.js';
import { mergeNodes } from './merge-nodes.js';
import { fits, type Frame, type Scope } from './operand.js';
import { batches, rounds } from './periodic.js';
import type { Reader } from './reader.js';
import { filter, padded, type Stage, unknownColumn } from './stage.js';
import type { Table } from './writes.js';

/** The rows that a procedure gives, with the fields that are known. */
export interface Records extends Pick<Frame, 'table' | 'scope'> {
  /** Whether its fields tell how batches went. Only the parameters of those that failed hold nodes and edges. */
  readonly areStatistics?: boolean;
}

/** `isExhausted` says that the server surely asks for all of its rows. */
export function call(stage: Stage, frame: Frame, clause: Call, isExhausted: boolean): Frame {
  const records = recordsOf(stage, frame, clause, isExhausted);
  const fields = clause.yields.map(({ field, variable }) => {
    const known = records.scope.get(field);
    const isPlain = records.areStatistics === true && field !== 'failedParams';
    return [
      variable,
      known ?? unknownColumn(records.table, clause, 'yielded', variable, { isPlain }),
    ] as const;
  });
  const yielded = { ...frame, table: records.table, scope: new Map([...frame.scope, ...fields]) };
  if (!clause.optional) return filter(stage, yielded, clause, clause.where);
  const passed = filter(stage, yielded, clause, clause.where, 'matched');
  const { table, column } = padded(stage, clause, frame.table, passed.table);
  return {
    ...frame,
    table,
    scope: new Map([...frame.scope, ...fields.map(([name, given]) => [name, column(given)] as const)]),
  };
}

function recordsOf(stage: Stage, frame: Frame, clause: Call, isExhausted: boolean): Records {
  const { builder } = stage;
  const reader = stage.reader(frame);
  const declared = builder.setting.procedures.get(clause.name.toLowerCase());
  if (declared !== undefined) {
    declaredEffects(stage, frame.table, declared);
    return unknownRecords(stage, frame, clause);
  }
  const behaviour = behaviourOf(clause);
  switch (behaviour.kind) {
    case 'reads': {
      if (behaviour.abortsIf !== undefined)
        return guard(stage, frame, clause, behaviour.abortsIf, isExhausted);
      reader.risk(f.TRUE);
      if (clause.name === 'apoc.schema.assert') builder.constrained.push({});
      return behaviour.isVoid
        ? { table: frame.table, scope: NO_FIELDS }
        : unknownRecords(stage, frame, clause);
    }
    case 'unknown':
      return refused(stage, frame, clause, behaviour.what);
    case 'mergeNodes':
      return mergeNodes(stage, frame, clause, behaviour);
    default:
  }
  riskOfTypes(reader, clause);
  const isApart = behaviour.kind === 'query' ? behaviour.commits : behaviour.kind !== 'branches';
  if (isApart && builder.isSwallowing)
    return refused(stage, frame, clause, `\`${clause.name}\` inside a batch that may fail`);
  if (behaviour.kind === 'batches' && behaviour.action.query.parts.length > 1)
    return refused(stage, frame, clause, `\`${clause.name}\` with a UNION in its action`);
  return builder.within({ syntax: behaviour, exposesReads: true, thread: frame.table.keys, isApart }, () => {
    if (behaviour.kind === 'query') return expansion(stage, frame, clause, behaviour);
    if (behaviour.kind === 'branches') return branches(stage, frame, clause, behaviour);
    if (behaviour.kind === 'batches') batches(stage, frame, clause, behaviour);
    else rounds(stage, frame, clause, behaviour);
    return { table: frame.table, scope: NO_FIELDS, areStatistics: true };
  });
}

/** The server checks the arguments against the signature, also those that the procedure then makes no use of. */
function riskOfTypes(reader: Reader, { name, arguments: operands }: Call): void {
  const procedure = PROCEDURES.get(name);
  ((procedure && typesFor(procedure, operands.length)) ?? []).forEach((written, index) => {
    if (written === 'ANY') return;
    const given = reader.inCondition.value(operands[index]);
    const types = written.replace(/<.*>/, '').split(' | ') as TypeName[];
    const entity = /^LIST<(NODE|RELATIONSHIP)>$/.exec(written)?.[1];
    const hasOnly = (given.items ?? [given.item]).every((item) => item?.types?.join() === entity);
    reader.risk(entity === undefined || hasOnly ? f.not(fits(given, ...types)) : f.TRUE, given);
  });
}

/** A row that fails the guard does not go on. It aborts the run only if the server asks for it. */
function guard(
  stage: Stage,
  frame: Frame,
  clause: Call,
  abortsIf: Expression,
  isExhausted: boolean,
): Records {
  const { builder } = stage;
  const reader = stage.reader(frame);
  const [message, values] = clause.arguments.slice(1).map((each) => reader.value(each));
  reader.risk(f.not(f.and([fits(message, 'STRING'), fits(values, 'LIST')])), message, values);
  const passes = reader.truth(abortsIf).isFalse;
  if (isExhausted) {
    builder.require(frame.table, passes);
    return { table: frame.table, scope: NO_FIELDS };
  }
  reader.risk(f.not(passes.must));
  const { keys, holds } = frame.table;
  return { table: builder.table(clause, 'yielded', keys, all([exactly(holds), passes])), scope: NO_FIELDS };
}

function unknownRecords({ builder }: Stage, { table }: Frame, clause: Call): Records {
  builder.approximate(`the rows of \`${clause.name}\``);
  const keys = [...table.keys, keyFor(clause, 'record', POSITION)];
  return {
    table: builder.table(clause, 'yielded', keys, { must: f.FALSE, may: table.holds }),
    scope: NO_FIELDS,
  };
}

function refused(stage: Stage, frame: Frame, clause: Call, what: string): Records {
  const help = `say what it changes with \`--procedure '${clause.name}=label L, edge T, .key, create, delete'\`, or \`=none\``;
  stage.builder.opaque.push({ span: clause.span, what, help });
  return unknownRecords(stage, frame, clause);
}

/** One call ends before the next starts. Its arguments may be evaluated long before, so this is said only after them. */
function takeTurns({ builder }: Stage, { table }: Frame, clause: Call): void {
  builder.regions[builder.regions.length - 1].turns = builder.turnsAt(clause, 'started', table.keys);
}

/** Under a key on the server the copy of an edge clashes with it, and these go on without its properties. */
function keysInTheWay(
  reader: Reader,
  { name, arguments: [edge] }: Call,
): NonNullable<TranslationSetting['uniqueEdges']> {
  const { uniqueEdges = [] } = reader.builder.setting;
  if (uniqueEdges.length === 0 || !/^apoc\.refactor\.(invert|to|from)$/.test(name)) return [];
  const { edgeTypes } = reader.inCondition.value(edge);
  return uniqueEdges.filter(({ labelOrType }) => edgeTypes?.includes(labelOrType) ?? true);
}

function expansion(
  stage: Stage,
  frame: Frame,
  clause: Call,
  { body, swallowsErrors, commits }: BehaviourOf<'query'>,
): Records {
  const { builder } = stage;
  const start = startOf(stage.reader(frame), body, frame.table);
  const keys = keysInTheWay(stage.reader(frame), clause);
  const work = (): Records => {
    if (swallowsErrors) riskOfDeleted(stage.reader(frame), start.scope);
    if (commits) riskOfLocks(stage, frame.table);
    const { isExpansion } = builder;
    builder.isExpansion ||= !clause.name.startsWith('apoc.cypher.');
    takeTurns(stage, frame, clause);
    builder.constrained.push(...keys);
    const result = runBody(stage, body, start);
    builder.constrained.length -= keys.length;
    builder.isExpansion = isExpansion;
    return returnsColumns(body.query) ? result : { table: frame.table, scope: NO_FIELDS };
  };
  if (!swallowsErrors) return work();
  const help =
    keys.length > 0
      ? 'if the server has the key of these edges, their copies lose all properties; delete each edge and then create the new one'
      : 'give it each node or edge once, as with `WITH DISTINCT`, and only names that are not empty';
  return swallowing(
    builder,
    clause,
    { span: clause.span, what: `\`${clause.name}\`, which goes on after an error,`, help },
    work,
  );
}

/** A transaction of its own cannot use what the caller's has written and not committed. */
function riskOfLocks({ builder }: Stage, table: Table): void {
  if (builder.history.writes.length > builder.transaction.writes) builder.risk(table, f.TRUE);
}

function branches(stage: Stage, frame: Frame, clause: Call, behaviour: BehaviourOf<'branches'>): Records {
  const { builder } = stage;
  const { keys, holds } = frame.table;
  const reader = stage.reader(frame);
  let remaining = f.TRUE;
  // The arguments are evaluated before any branch runs.
  const starts = behaviour.branches.map(({ condition, body }) => {
    const isTrue = condition === undefined ? f.TRUE : decided(reader.where(remaining), condition).must;
    // Every condition can raise an error, also one after the first that is true.
    const truth = condition && reader.truth(condition);
    if (truth !== undefined) reader.risk(f.not(f.or([isTrue, truth.isTrue.must, truth.isFalse.must])));
    const rows = builder.table(clause, 'items', keys, exactly(f.and([holds, remaining, isTrue])));
    remaining = f.and([remaining, f.not(isTrue)]);
    return startOf(reader.where(rows.holds), body, rows);
  });
  takeTurns(stage, frame, clause);
  const parts = behaviour.branches.map(({ body }, index): Records => {
    const start = starts[index];
    const withValue = (table: Table, fields: Scope): Records => ({
      table,
      scope: new Map([['value', map(reader, fields)]]),
    });
    if (body.query.parts.length === 0) return withValue(start.table, NO_FIELDS);
    if (!builder.textsCompile) builder.risk(start.table, f.TRUE);
    const { table, scope } = runBody(stage, body, start);
    if (returnsColumns(body.query)) return withValue(table, scope);
    return withValue(behaviour.rowsWithoutColumns === 1 ? start.table : { keys, holds: f.FALSE }, NO_FIELDS);
  });
  return unite(stage, { ...frame, runs: runsOf(frame.table) }, clause, parts, 'yielded');
}
