/** What a read of a property can see among the writes of other threads: the value from before them all, or one that a row wrote. */
import * as f from '../../logic/facts/formula.js';
import type { Formula, Mapping, Value } from '../../logic/facts/formula.js';
import { passesTest } from './collections.js';
import type { Builder } from './builder.js';
import { setsKey } from './history.js';
import type { OpenRead, Place } from './interference.js';
import { kindOf, type Operand } from './operand.js';

type Test = (value: Value) => Formula;

const ENTITY = f.variable('x');
const MAX_INVARIANTS = 6;

const symbolOf = (value: Value): Mapping => (value as Value & { kind: 'apply' }).symbol;

/**
 * If `own` fails a test that the old value passes, some row wrote such a value. The first to do so at the target had read
 * none there, and the first to do so anywhere had read none but old ones.
 */
export function sourcesOf(
  builder: Builder,
  place: Place,
  target: Operand,
  key: string,
  own: Value,
): Formula[] {
  const { history, interference, setting } = builder;
  const entity = kindOf(target);
  const around = interference.writesAround(place);
  const writes = around
    .filter((write) => write.kind === 'property')
    .filter((write) => setsKey(write, entity, key));
  const oldValueOf = (given: Operand): Value =>
    history.propertyOf(around[0].index, kindOf(given), given.value, key);

  /** For each write, that a row writes a value that passes the test, and that `hadRead` holds of the reads that gave it. */
  const written = (
    test: Test,
    isAtTarget: boolean,
    hadRead: (read: OpenRead, row: f.Substitution) => Formula = () => f.TRUE,
  ): Formula[] =>
    writes.map((write) => {
      const { when, value } = write.entry(key);
      const { keys, holds } = write.rows;
      const row = f.renaming(keys);
      const hits = f.substitution([...keys, ENTITY], [...row.variables, target.value]);
      const reads = interference.reads.filter(
        (read) =>
          read.key === key &&
          value !== undefined &&
          f.signsIn([value]).has(symbolOf(read.read.value)) &&
          interference.writesAround(read.place).at(0) === around[0] &&
          read.rows.keys.every((each) => keys.includes(each)),
      );
      return f.exists(
        row.variables,
        f.and([
          isAtTarget ? hits.formula(write.hits(ENTITY)) : f.TRUE,
          row.formula(f.and([holds, when])),
          value === undefined ? f.TRUE : test(row.value(value)),
          ...reads.map((read) =>
            f.implies(row.formula(read.rows.holds), f.or([row.formula(read.deleted), hadRead(read, row)])),
          ),
        ]),
      );
    });

  const asked = (setting.tests.get(key) ?? []).slice(0, MAX_INVARIANTS).map(
    (test): Test =>
      (value) =>
        passesTest(test, value),
  );
  // A created node starts without the key, and may get only values that pass.
  const orMissing = history.writes.some(({ kind }) => kind === 'create') ? asked : [];
  const tests = [
    f.isPresent,
    ...asked,
    ...orMissing.map(
      (test): Test =>
        (value) =>
          f.or([f.isNull(value), test(value)]),
    ),
  ];
  const firstHere = (passing: Test): Formula[] =>
    written(
      (value) => f.not(passing(value)),
      true,
      ({ target: other, read }, row) =>
        f.implies(f.same(row.value(other.value), target.value), passing(row.value(read.value))),
    );
  const isOld: Test = (value) => f.same(value, oldValueOf(target));
  const invariants = tests.flatMap((passing) => {
    const failing: Test = (value) => f.not(passing(value));
    const firstOfAll = written(failing, false, ({ target: other, read }, row) =>
      row.formula(
        f.or([
          passing(read.value),
          kindOf(other) === entity ? f.same(read.value, oldValueOf(other)) : f.TRUE,
        ]),
      ),
    );
    return [firstOfAll, firstHere(passing)].map((ways) =>
      f.or([passing(own), failing(oldValueOf(target)), ...ways]),
    );
  });
  return [
    ...invariants,
    f.or([isOld(own), ...firstHere(isOld)]),
    f.or([isOld(own), ...written((value) => f.same(own, value), true)]),
  ];
}
