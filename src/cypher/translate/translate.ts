/**
 * A Cypher file as steps that allow at least every real behaviour: for each graph and each run that completes,
 * some spare nodes and some values of the unknowns make the steps end in the same graph.
 */
import type { Footprint } from '../../logic/footprint.js';
import type { Span, Step } from '../../logic/script.js';
import { type Statement, TRUE } from '../../logic/terms.js';
import type { Literal } from '../../logic/values.js';
import type { Clause, CypherFile, CypherStatement, ProcedureCall } from '../ast.js';
import { statementOf } from '../declaration.js';
import { REFACTORINGS } from './apoc.js';
import { forEach, NESTING, subquery } from './bodies.js';
import { type Access, type Approximation, Builder, type Hazard, type Hint } from './builder.js';
import { create } from './create.js';
import { deleteClause, requireBare } from './delete.js';
import { filter } from './filter.js';
import { CONSTANT, type Frame } from './frame.js';
import { anyWrites } from './loops.js';
import { match, optionalMatch } from './match.js';
import { merge } from './merge.js';
import { requireResult } from './precondition.js';
import { project, unknownRows, unwind } from './projection.js';
import { Table } from './table.js';
import { operandOf } from './truth.js';
import { update } from './updates.js';
import { syntaxIn } from '../walk.js';
import { Words, wordsOf } from './words.js';

/** What the user says that a procedure can change. */
export type Effect = Pick<Access, 'kind' | 'name' | 'effect'>;

export interface TranslateOptions {
  /** Of both files. A write to any label, say, is a write to each label of these. */
  readonly constraints: readonly Statement[];
  /** By name in lower case. */
  readonly procedures: ReadonlyMap<string, readonly Effect[]>;
  /** Parameters with a known value. The others range over all values. */
  readonly values?: ReadonlyMap<string, Literal>;
}

export interface Translation {
  readonly steps: readonly Step[];
  /** Of the real run, which has no spare nodes. */
  readonly footprint: Footprint;
  readonly parameters: readonly string[];
  readonly usesSpareNodes: boolean;
  readonly approximations: readonly Approximation[];
  readonly hazards: readonly Hazard[];
  readonly hints: readonly Hint[];
  readonly words: Words;
  /** Parts that may do anything. If there is one, the steps prove nothing. */
  readonly opaque: readonly Opaque[];
}

export interface Opaque {
  readonly span: Span;
  readonly what: string;
  readonly help?: string;
}

export const READ_ONLY =
  /^(db\.(await(index|indexes)|index\.fulltext\.(await|query|list).*|index\.vector\.query.*|labels|relationshiptypes|propertykeys|schema\..*|info|ping|clearquerycaches|resample.*|create(label|property|relationshiptype)|indexes|constraints)|dbms\.(components|info|listconfig)|apoc\.(util\.(sleep|validate)|log\..*|meta\..*|schema\.(assert|nodes|relationships)|path\..*|load\.(json|csv|xml).*|coll\..*|when|case|cypher\.run))$/;

export function translate(file: CypherFile, options: TranslateOptions): Translation {
  const words = new Words(wordsOf(file), options.constraints);
  // A string can be a word too: the new type of apoc.refactor.setType, or what a procedure is said to change.
  for (const part of syntaxIn(file.statements)) {
    if (part.kind !== 'call' || !REFACTORINGS.has(part.name.toLowerCase())) continue;
    const kind = /label/i.test(part.name) ? 'label' : /property/i.test(part.name) ? 'key' : 'edge';
    for (const text of syntaxIn(part.arguments))
      if (text.kind === 'literal' && typeof text.value === 'string')
        words.all[kind].add(text.value.normalize('NFC'));
  }
  for (const { kind, name } of [...options.procedures.values()].flat())
    if (kind !== 'node') words.all[kind].add(name);
  const plain = new Translator(file, options, words, false);
  return (plain.builder.hasCreated ? new Translator(file, options, words, true) : plain).result();
}

export const transactionMarker = (statement: CypherStatement): 'begin' | 'commit' | undefined =>
  statement.kind === 'schema' ? statement.transaction : undefined;

class Translator {
  readonly builder: Builder;
  private readonly opaque: Opaque[] = [];

  constructor(
    file: CypherFile,
    private readonly options: TranslateOptions,
    words: Words,
    private readonly usesSpareNodes: boolean,
  ) {
    const builder = (this.builder = new Builder(words, usesSpareNodes, {
      source: file.source,
      start: 0,
      end: 0,
    }));
    builder.start();
    for (const [index, statement] of file.statements.entries()) {
      const marker = transactionMarker(statement);
      if (marker !== undefined) builder.isInTransaction = marker === 'begin';
      if (statement.kind === 'other') this.opaque.push(statement);
      if (statement.kind === 'declared') builder.assume(statementOf(statement.declaration) ?? TRUE);
      if (statement.kind === 'precondition') {
        requireResult(this.newFrame(), statement);
        builder.endStatement();
      }
      if (statement.kind !== 'query') continue;
      for (const clauses of statement.query.parts) this.run(this.newFrame(), clauses);
      // The server looks for edges at deleted nodes when it commits, and until then they can be matched.
      const next = file.statements.at(index + 1);
      if (builder.isInTransaction && next !== undefined && transactionMarker(next) === undefined)
        for (const { span } of builder.bare)
          this.opaque.push({
            span,
            what: 'a DELETE without DETACH before the last statement of a transaction',
            help: 'use DETACH DELETE, or move it to the end; if each statement commits, pass `--per-statement`',
          });
      requireBare(this.newFrame());
      builder.endStatement();
    }
  }

  result(): Translation {
    const { approximations, hazards, hints, words, parameters } = this.builder;
    return {
      ...this.builder.finish(),
      parameters,
      usesSpareNodes: this.usesSpareNodes,
      approximations,
      hazards,
      hints,
      words,
      opaque: this.opaque,
    };
  }

  private newFrame(): Frame {
    const { builder, run, options } = this;
    const parameter: Frame['parameter'] = (name) => {
      const value = options.values?.get(name);
      return {
        operand: value === undefined ? { kind: 'parameter', name } : { kind: 'literal', value },
        dependence: CONSTANT,
      };
    };
    return { builder, run, parameter, table: new Table(builder), scope: new Map() };
  }

  private readonly run = (frame: Frame, clauses: readonly Clause[]): void => {
    const { span } = this.builder;
    for (const clause of clauses) {
      this.builder.span = clause.span;
      this.clause(frame, clause);
    }
    if (frame.outer !== undefined || this.builder.isProbing) this.builder.span = span;
  };

  private clause(frame: Frame, clause: Clause): void {
    switch (clause.kind) {
      case 'match':
        return clause.optional ? optionalMatch(frame, clause) : match(frame, clause);
      case 'unwind':
        return unwind(frame, clause.list, clause.variable);
      case 'loadCsv':
        frame.builder.approximate('the rows of a CSV file');
        return unknownRows(frame, [clause.variable]);
      case 'with':
      case 'return':
        return project(frame, clause);
      case 'create':
        return clause.patterns.forEach((pattern) => create(frame, pattern));
      case 'merge':
        return merge(frame, clause);
      case 'update':
        return update(frame, clause.updates);
      case 'delete':
        return deleteClause(frame, clause);
      case 'foreach':
        return forEach(frame, clause);
      case 'subquery':
        return subquery(frame, clause);
      case 'call':
        return this.call(frame, clause, clause.span);
    }
  }

  private call(frame: Frame, call: ProcedureCall, span: Span): void {
    const name = call.name.toLowerCase();
    const [declared, refactoring] = [this.options.procedures.get(name), REFACTORINGS.get(name)];
    if (declared !== undefined) anyWrites(frame, declared, false);
    else if (refactoring !== undefined) {
      refactoring(
        frame,
        call.arguments.map((argument) =>
          operandOf({ ...frame, unstable: frame.builder.words.all.key }, argument),
        ),
      );
    } else if (!READ_ONLY.test(name) && NESTING.get(name)?.(frame, call) !== true) {
      const what = NESTING.has(name)
        ? `\`${call.name}\` with a query or parameters that are not written out`
        : `the procedure \`${call.name}\``;
      const help = `say what it changes with \`--procedure '${call.name}=label L, edge T, .key, create, delete'\`, or \`=none\``;
      this.opaque.push({ span, what, help });
    }
    if (call.yields.length > 0 || refactoring === undefined)
      unknownRows(
        frame,
        call.yields.map(({ variable }) => variable),
      );
    filter(frame, call.where);
  }
}
