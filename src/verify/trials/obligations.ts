/** The ways in which a trial can fail, as formulas. It is passed if none of them is possible. */
import type { CypherStatement, Declaration } from '../../cypher/parse/ast.js';
import { statementOf } from '../../cypher/server/declaration.js';
import type { Possibility } from '../../cypher/translate/builder.js';
import { type EntityKind, RANGES } from '../../cypher/translate/graph.js';
import { setsKey } from '../../cypher/translate/history.js';
import type { Translation } from '../../cypher/translate/translate.js';
import { someRowHits, type Write } from '../../cypher/translate/writes.js';
import { range } from '../../logic/collections.js';
import { ConstraintFormulas } from '../../logic/facts/constraints.js';
import * as f from '../../logic/facts/formula.js';
import type { Formula, Value } from '../../logic/facts/formula.js';
import { equal } from '../../logic/facts/values.js';
import type { Span } from '../../logic/script.js';
import type { RunTrial } from './trial.js';

export interface Obligation extends Possibility {
  readonly span: Span;
  /** That the run ends in another graph. Otherwise it is about an error. */
  readonly isChange?: boolean;
}

/** Each error is ruled out from what the statements before it guarantee, as the first error of a run comes after those. */
export function obligationsOf({ program, mustCompleteFrom, mustEndAsAt, guarded }: RunTrial): Obligation[] {
  const { translation } = program.translated;
  const { statements } = program.file;
  const { risks, history, starts } = translation;
  const end = { writes: history.writes.length, risks: risks.length, assumptions: Infinity };
  const startOf = (statement: CypherStatement | undefined): typeof end =>
    (statement && starts.get(statement)) ?? end;
  const errors = statements.flatMap((statement, index) => {
    if (index < statements.indexOf(mustCompleteFrom) || statement.kind === 'precondition') return [];
    const [from, to] = [startOf(statement), startOf(statements.at(index + 1))];
    const breaches = (guarded.get(statement) ?? []).map((rule) =>
      brokenMeanwhile(translation, rule, from.writes, to.writes),
    );
    const formula = f.or([...risks.slice(from.risks, to.risks), ...breaches]);
    return { formula, assumptions: from.assumptions, span: statement.span };
  });
  const changes = (
    mustEndAsAt === undefined ? [] : changesSince(translation, startOf(mustEndAsAt).writes)
  ).map((change) => ({ ...change, assumptions: Infinity, isChange: true }));
  return [...changes, ...errors].filter(({ formula }) => formula !== f.FALSE);
}

const anyValue = (name: string): Value => new f.Mapping(name, []).of();

/** Rows take their turns in any order, so an entity may meet another with any value that either has on the way. */
function brokenMeanwhile(translation: Translation, rule: Declaration, first: number, last: number): Formula {
  const { history } = translation;
  const { labelOrType, isOnEdges, keys, must } = rule;
  const kind: EntityKind = isOnEdges ? 'edge' : 'node';
  const views = range(last - first + 1).map((step) => translation.viewAt(first + step));
  const mayBeSubject = (entity: Value): Formula =>
    isOnEdges
      ? f.or(views.map((view) => view.isEdge(entity, labelOrType)))
      : f.and([
          f.or(views.map((view) => view.isAlive(entity))),
          f.or(views.map((view) => view.hasLabel(entity, labelOrType))),
        ]);
  const mayHave = (entity: Value, key: string, value: Value): Formula =>
    f.or([
      ...views.map((view) => f.same(view.propertyOf(entity, key, kind), value)),
      ...history.writes.slice(first, last).flatMap((write) => {
        if (write.kind !== 'property' || !setsKey(write, kind, key)) return [];
        const entry = write.entry(key);
        return someRowHits(
          write,
          entity,
          f.and([entry.when, entry.value ? f.same(entry.value, value) : f.TRUE]),
        );
      }),
    ]);
  const [one, other] = [anyValue('one'), anyValue('other')];
  const isOne = f.and([RANGES[kind].of([one]), mayBeSubject(one)]);
  if (must === 'unique') {
    const agree = keys.map((key) => {
      const [own, theirs] = [anyValue('own'), anyValue('theirs')];
      return f.and([mayHave(one, key, own), mayHave(other, key, theirs), equal(own, theirs)]);
    });
    return f.and([isOne, RANGES[kind].of([other]), mayBeSubject(other), f.not(f.same(one, other)), ...agree]);
  }
  const demand = statementOf(rule);
  if (demand === undefined) return f.TRUE;
  // The rule as it would be in a graph in which everything is a subject with this value.
  const value = anyValue('value');
  const view = {
    ...views[0],
    isAlive: (node: Value) => f.same(node, one),
    isEdge: (edge: Value) => f.same(edge, one),
    hasLabel: () => f.TRUE,
    propertyOf: () => value,
  };
  const isWrong = f.not(new ConstraintFormulas(view).holds(demand));
  return f.and([isOne, f.or(keys.map((key) => mayHave(one, key, value))), isWrong]);
}

/** For each write, that what it can change is different at the end. One whose words are not known must meet nothing. */
function changesSince({ history }: Translation, first: number): { formula: Formula; span: Span }[] {
  const last = history.writes.length;
  const entity = anyValue('changed');
  const differ = (at: (count: number) => Formula): Formula => f.not(f.iff(at(first), at(last)));
  const isAlive = (kind: EntityKind, count: number): Formula =>
    f.and([RANGES[kind].of([entity]), history.isAlive(count, kind, entity)]);
  const stays = (kind: EntityKind): Formula => f.and([isAlive(kind, first), isAlive(kind, last)]);
  const seen = new Set<string>();
  const once = (name: string, formula: () => Formula): Formula =>
    seen.size === seen.add(name).size ? f.FALSE : formula();
  const KINDS = ['node', 'edge'] as const;

  function changeBy(write: Write): Formula {
    if (write.kind === 'create' || write.kind === 'delete')
      return f.or(KINDS.map((kind) => once(kind, () => differ((count) => isAlive(kind, count)))));
    const words = write.kind === 'label' ? write.names : write.keys;
    if (words === undefined) return someRowHits(write, entity);
    if (write.kind === 'label')
      return f.or(
        words.map((label) =>
          once(`:${label}`, () =>
            f.and([stays('node'), differ((count) => history.hasLabel(count, entity, label))]),
          ),
        ),
      );
    const valueAt = (count: number, kind: EntityKind, key: string): Value =>
      history.propertyOf(count, kind, entity, key);
    return f.or(
      KINDS.flatMap((kind) =>
        words.map((key) =>
          once(`${kind}.${key}`, () =>
            f.and([stays(kind), f.not(f.same(valueAt(first, kind, key), valueAt(last, kind, key)))]),
          ),
        ),
      ),
    );
  }
  return history.writes.slice(first).map((write) => ({ formula: changeBy(write), span: write.span }));
}
