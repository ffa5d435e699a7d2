// Seeded Cypher files, written from the grammar, and graphs to run them on.
import { clauses, match } from './clauses.js';
import { categorized, committingCall, guard, streamedCalls } from './procedures.js';
import { looseOrdering, returnClause, withClause } from './projections.js';
import { Writer } from './writer.js';

export { generateGraph, reordered } from './graphs.js';
export { ACCENTED, WORDS } from './words.js';

/** A guard of which the clauses after it may not ask for every row. */
const unfinishedGuard = (w) =>
  [
    match(w),
    w.withoutAggregates(guard),
    w.one([1, () => withClause(w)], [1, () => looseOrdering(w)]),
    w.one([1, 'RETURN 1 AS done'], [1, () => clauses(w, 1)]),
  ].join('\n');

function query(w, commits) {
  const length = 1 + (w.everyday ? w.count(0.5, 9, 5, 2, 0.7) : w.count(0.3, 4, 5, 4, 3, 1.5, 0.7));
  const part = (options) => w.within({}, () => clauses(w, length, options));
  return w.one(
    [20, () => part({ commits })],
    [w.odd(0.3), () => w.within({}, () => unfinishedGuard(w))],
    [w.odd(0.8), () => w.within({ focus: w.newFocus() }, () => streamedCalls(w))],
    [1.5, () => w.within({}, () => `${clauses(w, length, { commits, returns: true })}\n${returnClause(w)}`)],
    [
      w.odd(0.6),
      () =>
        w
          .several(2, () => `${w.within({}, () => clauses(w, 2, { returns: true }))}\nRETURN 1 AS done`)
          .join(`\nUNION${w.maybe(0.5, ' ALL')}\n`),
    ],
  );
}

/** `commits` is false inside `:begin` and `:commit`. */
function statement(w, commits, batchWeight = 1.6) {
  w.filters = 0;
  w.usesColons = w.chance(w.everyday ? 0.8 : 0.3);
  return `${w.one([10, () => query(w, commits)], [commits && batchWeight, () => committingCall(w)])};`;
}

/** The Community Edition has no other kind of constraint. */
function constraint(w) {
  const keys = w.one([6, () => `x.${w.key()}`], [1, '(x.k, x.j)']);
  const subject = w.one([6, () => `(x:${w.label()})`], [1, () => `()-[x:${w.type()}]-()`]);
  const name = w.maybe(0.5, 'one_each ');
  const undoing = w.maybe(name !== '' && w.odd(0.2), '\nDROP CONSTRAINT one_each;');
  return `CREATE CONSTRAINT ${name}${w.maybe(0.5, 'IF NOT EXISTS ')}FOR ${subject} REQUIRE ${keys} IS UNIQUE;${undoing}`;
}

/**
 * `files` has the text of each CSV file by its URL. With `everyday`, the weights are those of what teams write in
 * migrations: short statements and few oddities.
 */
export function generateFile(seed, { everyday = false } = {}) {
  const w = new Writer(seed, everyday);
  const some = (count, ...options) => w.several(count, () => statement(w, ...options));
  const lines = w.one(
    [30, () => some(1 + w.count(7, 2.3, 0.7), true)],
    [1, () => [':begin', ...some(1 + w.count(1, 3), false), ':commit', ...some(w.count(3, 1), true)]],
    [
      everyday ? 1.5 : 3,
      () =>
        w.within({ focus: w.newFocus() }, () => [
          constraint(w),
          ...some(1, true, everyday ? 2 : 40),
          ...some(w.count(2, 1), true),
        ]),
    ],
    [0.06, () => categorized(w)],
    [0.2, () => [`CREATE INDEX IF NOT EXISTS FOR (x:${w.label()}) ON (x.${w.key()});`, ...some(1, true)]],
  );
  return { text: `${lines.join('\n')}\n`, parameters: w.parameters, files: w.files };
}
