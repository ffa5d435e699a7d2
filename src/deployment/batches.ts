/** A statement that commits in batches, as it is when the run ends after some of them. */
import type { Clause, ClauseOf, CypherStatement, Query } from '../cypher/parse/ast.js';
import { call, literal, PASS_THROUGH, variable } from '../cypher/parse/building.js';
import { syntaxIn } from '../cypher/parse/walk.js';
import { behaviourOf } from '../cypher/server/procedures/catalog.js';
import { unmodelled } from './runners/runner.js';

export interface Interruption {
  readonly statement: CypherStatement;
  /** Whether every run of it is one that the server may be stopped in. Otherwise it only covers those. */
  readonly isExact: boolean;
}

/** Lets any of the rows through. */
const someRows = (with_: ClauseOf<'with' | 'return'>): Clause => {
  const { span } = with_;
  const where = {
    kind: 'binary',
    operator: '<',
    left: call('rand', [], span),
    right: literal(0.5, span),
    span,
  } as const;
  return { ...with_, kind: 'with', where };
};

function commitsInside(part: Clause): boolean {
  if (part.kind === 'subquery') return part.batches !== undefined;
  const behaviour = part.kind === 'call' ? behaviourOf(part) : undefined;
  return (
    behaviour?.kind === 'batches' ||
    behaviour?.kind === 'rounds' ||
    (behaviour?.kind === 'query' && behaviour.commits)
  );
}

/** The clauses that stand for this one, and whether its batches have one row each. */
function cutShort(clause: Clause): { clauses: Clause[]; isOneByOne: boolean } | undefined {
  const { span } = clause;
  const filter = someRows({ kind: 'with', ...PASS_THROUGH, span });
  if (clause.kind === 'subquery') {
    const size = clause.batches?.size;
    return { clauses: [filter, clause], isOneByOne: size?.kind === 'literal' && size.value === 1n };
  }
  if (clause.kind !== 'call') return undefined;
  const behaviour = behaviourOf(clause);
  const [text] = clause.arguments;
  const [clauses, other] = clause.nested.get(text)?.parts ?? [];
  const withQuery = (parts: Query['parts']): Clause[] => [
    { ...clause, nested: new Map(clause.nested).set(text, { parts, distinct: false }) },
  ];
  if (clauses === undefined || other !== undefined) return undefined;
  if (behaviour.kind === 'rounds') {
    // Rounds are any number already, but for the last, which finds no row.
    const at = clauses.findIndex((each) => each.kind === 'with' && each.limit !== undefined);
    return {
      clauses: at < 0 ? [clause] : withQuery([clauses.toSpliced(at + 1, 0, filter)]),
      isOneByOne: false,
    };
  }
  const last = clauses[clauses.length - 1];
  if (behaviour.kind !== 'batches' || last.kind !== 'return') return undefined;
  const items = last.items.map(({ name }) => ({ name, expression: variable(name, span) }));
  const result: Clause = {
    kind: 'return',
    ...PASS_THROUGH,
    star: last.star,
    items: last.star ? [] : items,
    span,
  };
  return {
    clauses: withQuery([[...clauses.slice(0, -1), someRows(last), result]]),
    isOneByOne: behaviour.size === 1,
  };
}

/** One for each clause that commits, with any of its rows done and nothing after it. */
export function interruptionsOf(statement: CypherStatement): Interruption[] {
  if (statement.kind !== 'query') return [];
  const parts = syntaxIn(statement.query);
  const [clauses, other] = statement.query.parts;
  const isOrdered = parts.some(
    (part) =>
      part.kind === 'unwind' || part.kind === 'loadCsv' || ('orderBy' in part && part.orderBy.length > 0),
  );
  return parts.flatMap((part): Interruption[] => {
    if ((part.kind !== 'call' && part.kind !== 'subquery') || 'mode' in part || !commitsInside(part))
      return [];
    const at = other === undefined ? clauses.indexOf(part) : -1;
    // A procedure that is called for several rows may also be stopped between them.
    const cut = at === 0 || (at > 0 && part.kind === 'subquery') ? cutShort(part) : undefined;
    if (cut === undefined) {
      const help = 'give it a statement of its own, or verify without `--per-statement`';
      return [
        { statement: unmodelled('a run that ends between these batches', part.span, help), isExact: false },
      ];
    }
    const query = { parts: [[...clauses.slice(0, at), ...cut.clauses]], distinct: false };
    return [{ statement: { ...statement, query }, isExact: cut.isOneByOne && !isOrdered }];
  });
}
