/**
 * A Cypher file as first-order facts about its runs. Take any run that completes, and give each symbol the meaning that
 * it has there: then every fact and assumption is true, and the last state of the history is the graph afterwards.
 * No fact depends on another being stated, so what is not understood simply has fewer.
 */
import { ConstraintFormulas, type GraphView } from '../../logic/facts/constraints.js';
import * as f from '../../logic/facts/formula.js';
import { EDGE, equal, hasType, typeOfPrimitive } from '../../logic/facts/values.js';
import type { CypherFile, CypherStatement, PreconditionCheck, Query } from '../parse/ast.js';
import { syntaxIn } from '../parse/walk.js';
import { statementOf } from '../server/declaration.js';
import { query, runsOf } from './bodies.js';
import { Builder, type TranslationSetting } from './builder.js';
import { ClauseTranslator } from './clauses.js';
import { END, START } from './graph.js';
import { type Frame, literal, operand } from './operand.js';
import { declaredTraits } from './parameters.js';
import { comparedIn } from './seeks.js';
import { viewOf } from './view.js';
import { ONE_ROW } from './writes.js';

export type Translation = Pick<
  Builder,
  | 'history'
  | 'assumptions'
  | 'risks'
  | 'hazards'
  | 'safeguards'
  | 'approximations'
  | 'opaque'
  | 'tables'
  | 'closures'
  | 'csvFiles'
  | 'parameters'
  | 'functions'
> & {
  /** For each query, the number of writes up to its end. */
  readonly ends: ReadonlyMap<CypherStatement, number>;
  /** For each statement, how many of each there are before it. */
  readonly starts: ReadonlyMap<CypherStatement, { writes: number; risks: number; assumptions: number }>;
  readonly viewAt: (writes: number) => GraphView;
};

const MAX_THRESHOLD = 24n;
const MAX_THRESHOLDS = 4;

export const transactionMarker = (statement: CypherStatement): 'begin' | 'commit' | undefined =>
  statement.kind === 'schema' ? statement.transaction : undefined;

/** Whether the facts are true of every run, with nothing to be proved first. */
export const isCovered = ({ opaque, safeguards }: Translation): boolean =>
  opaque.length === 0 && safeguards.every(({ needed }) => needed === undefined);

export function translate({ source, statements }: CypherFile, setting: TranslationSetting): Translation {
  const builder = new Builder(setting, { source, start: 0, end: 0 });
  const ends = new Map<CypherStatement, number>();
  const starts = new Map<CypherStatement, { writes: number; risks: number; assumptions: number }>();
  let isOpen = false;
  for (const statement of statements) {
    builder.span = statement.span;
    const { history, risks, assumptions } = builder;
    starts.set(statement, {
      writes: history.writes.length,
      risks: risks.length,
      assumptions: assumptions.length,
    });
    isOpen = (transactionMarker(statement) ?? (isOpen ? 'begin' : 'commit')) === 'begin';
    if ('constrains' in statement && statement.constrains !== undefined)
      builder.constrained.push(statement.constrains);
    if (statement.kind === 'other') builder.opaque.push(statement);
    else if (statement.kind === 'precondition') assumeResult(builder, statement);
    else if (statement.kind === 'declared') {
      const declared = statementOf(statement.declaration);
      const now = new ConstraintFormulas(viewOf(builder, builder.history.writes.length));
      const holds = declared && now.holds(declared);
      risks.push(holds ? f.not(holds) : f.TRUE);
      builder.assume(holds ?? f.TRUE);
    } else if (statement.kind === 'query') {
      translateQuery(builder, statement.query);
      ends.set(statement, builder.history.writes.length);
    }
    if (!isOpen) commit(builder);
  }
  const last = statements.findLast(transactionMarker);
  if (isOpen && last?.kind === 'schema' && last.isWritten === true)
    builder.opaque.push({
      span: last.span,
      what: 'a `:begin` without `:commit`',
      help: 'end the transaction',
    });
  commit(builder);
  return Object.assign(builder, { ends, starts, viewAt: (writes: number) => viewOf(builder, writes) });
}

function translateQuery(builder: Builder, syntax: Query): Frame {
  const counts = syntaxIn(syntax).flatMap((part) =>
    part.kind === 'literal' && typeof part.value === 'bigint' && part.value > 1n && part.value < MAX_THRESHOLD
      ? [Number(part.value), Number(part.value) + 1]
      : [],
  );
  builder.thresholds = [...new Set(counts)].slice(0, MAX_THRESHOLDS);
  for (const expression of comparedIn(syntax)) builder.compared.add(expression);
  const parameter: Frame['parameter'] = (name) => {
    const value = builder.parameter(name);
    return value.kind === 'constant'
      ? literal(value.value)
      : operand(value, declaredTraits(builder.setting.parameters?.get(name)));
  };
  const start: Frame = {
    table: ONE_ROW,
    scope: new Map(),
    imported: new Map(),
    runs: runsOf(ONE_ROW),
    parameter,
  };
  return builder.settle(() => query(new ClauseTranslator(builder), syntax, () => start));
}

/** The server refuses to commit while a node that was deleted without DETACH has an edge. */
function commit(builder: Builder): void {
  const { history, transaction, assumptions } = builder;
  const edge = f.variable('e', EDGE);
  for (const write of history.writes.slice(transaction.writes)) {
    if (write.kind !== 'delete' || write.entity === 'edge' || write.detaches) continue;
    const isAtDeleted = f.or([START, END].map((end) => history.deletes(write, 'node', end.of([edge]))));
    const formula = f.exists(
      [edge],
      f.and([history.isAlive(history.writes.length, 'edge', edge), isAtDeleted]),
    );
    const problem = {
      message: 'this DELETE aborts the run if a node still has an edge, which can happen',
      span: write.span,
      help: 'verdicts are about runs that complete; DETACH DELETE removes the edges too',
    };
    builder.risks.push(formula);
    builder.hazards.push({ formula, assumptions: transaction.assumptions, aborts: true, problem });
    assumptions.push({ formula: f.not(formula), span: write.span });
  }
  builder.transaction = { writes: history.writes.length, assumptions: assumptions.length };
}

/** A runner reads the first row. Liquibase compares its text, and takes no row for a failure. */
function assumeResult(builder: Builder, { query: syntax, value, holds }: PreconditionCheck): void {
  if (syntaxIn(syntax).some(({ kind }) => kind === 'call')) return;
  const known = builder.assumptions.length;
  const { table, scope } = translateQuery(builder, syntax);
  // A runner may take an error for a failure too.
  builder.assumptions.length = known;
  const [result] = scope.values();
  if (scope.size !== 1) return;
  const isEqual = equal(result.value, f.constant(value));
  const isOdd = f.not(hasType(result.value, 'NULL', typeOfPrimitive(value)));
  const someRow = (test: f.Formula): f.Formula => f.exists(table.keys, f.and([table.holds, test]));
  builder.assume(
    holds ? someRow(f.or([isEqual, isOdd])) : f.or([someRow(f.not(isEqual)), f.not(someRow(f.TRUE))]),
  );
}
