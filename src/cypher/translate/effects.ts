/** A procedure of which the user says what it can change. It does any of that, to anything, in any order. */
import * as f from '../../logic/facts/formula.js';
import { type Formula, Predicate, type Value } from '../../logic/facts/formula.js';
import { NODE } from '../../logic/facts/values.js';
import type { Builder, DeclaredEffect } from './builder.js';
import { END, type EntityKind, hasEdgeType, OLD, RANGES, START } from './graph.js';
import type { Stage } from './stage.js';
import { ONE_ROW, type Table } from './writes.js';

const x = f.variable('x');

/** Some entities that were not there before. `isSo` is what else is known of each. */
export function someCreated(
  builder: Builder,
  entity: EntityKind,
  syntax: object,
  isSo: (made: Value) => Formula,
): Predicate {
  const { history } = builder;
  const birth = f.same(history.birth.of([x]), history.birthOf(syntax));
  const ends = entity === 'edge' ? [START, END].map((end) => NODE.of([end.of([x])])) : [];
  const atMost = (): Formula =>
    f.and([RANGES[entity].of([x]), f.not(OLD[entity].of([x])), birth, ...ends, isSo(x)]);
  return new Predicate(
    `made${history.writes.length + 1}`,
    [x],
    () => ({ atMost: atMost() }),
    () => false,
  );
}

export function declaredEffects(
  { builder }: Stage,
  { keys, holds }: Table,
  effects: readonly DeclaredEffect[],
): void {
  builder.approximate('what a declared procedure does');
  builder.risk({ keys, holds }, f.TRUE);
  const isCalled = f.exists(keys, holds);
  const some = (atMost: (value: Value) => Formula): ((value: Value) => Formula) => {
    const chosen = new Predicate('changed', [x], () => ({ atMost: f.and([isCalled, atMost(x)]) }));
    return (value) => chosen.of([value]);
  };
  const isNode = (value: Value): Formula => NODE.of([value]);
  const common = { writer: undefined, rows: ONE_ROW };
  const rank = ({ kind, effect }: DeclaredEffect): number =>
    effect === 'add' && kind !== 'label' ? Number(kind === 'edge') : 2;
  for (const { kind, name, effect } of effects.toSorted((left, right) => rank(left) - rank(right))) {
    if (kind === 'key')
      builder.write({
        ...common,
        kind: 'property',
        entity: undefined,
        keys: [name],
        entry: () => ({ when: f.TRUE }),
        hits: some(() => f.TRUE),
      });
    else if (kind === 'label')
      builder.write({
        ...common,
        kind,
        isAdded: effect === 'add',
        names: [name],
        sets: () => f.TRUE,
        isExact: false,
        hits: some(isNode),
      });
    else if (effect === 'remove') {
      const hits = some(kind === 'node' ? isNode : (edge) => hasEdgeType(edge, name));
      builder.write({ ...common, kind: 'delete', entity: kind, types: [name], detaches: true, hits });
    } else {
      const made = someCreated(builder, kind, {}, (value) =>
        f.and([isCalled, kind === 'edge' ? hasEdgeType(value, name) : f.TRUE]),
      );
      builder.write({
        ...common,
        kind: 'create',
        entity: kind,
        made,
        hits: (value) => made.of([value]),
        names: kind === 'edge' ? [name] : [],
        keys: kind === 'edge' ? undefined : [],
        labelOf: () => f.FALSE,
        propertyOf: () => undefined,
        isOnNew: kind === 'node',
      });
    }
  }
}
