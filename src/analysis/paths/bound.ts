/** Is there a path without `*` and `+` that reaches the same nodes from a root, on every graph that satisfies the premises? */
import { pathOf } from '../../language/path-constraint.js';
import { isRegular } from '../../logic/automata/words.js';
import type { Constraint, Span } from '../../logic/script.js';
import * as t from '../../logic/terms.js';
import type { Role, Term } from '../../logic/terms.js';
import { type Rewrite, substitution, subterms } from '../../logic/traverse.js';
import { type Budget, Interrupted, orInterruption } from '../../solver/budget.js';
import type { Unknown } from '../../verify/goal.js';
import type { Task } from '../../verify/schedule.js';
import type { Dispatcher } from './dispatch.js';
import { finiteForm } from './words/finite.js';
import { inclusionsOf, premisesByRoot } from './words/inclusions.js';
import { MAX_WORK, theoryOf } from './words/theory.js';

export interface RootedPath {
  readonly root: string;
  readonly path: Role;
  readonly span: Span;
}

export type Bound = Readonly<
  | { kind: 'bounded'; method: string; path: Role }
  | { kind: 'unbounded'; method: string }
  // `refuted` is the deepest unrolling that is not enough, and `undecided` says why the next has no verdict.
  | { kind: 'unknown'; refuted: number | undefined; undecided: Unknown | undefined }
>;

const DEPTHS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16];
/** As a tree, which is how it is printed. */
const MAX_UNROLLED_SIZE = 100_000;

const hasStar = (term: Term): boolean => [...subterms([term])].some(({ kind }) => kind === 'star');

export const claimOf = ({ root, span }: RootedPath, ...pairs: [Role, Role][]): Constraint => ({
  name: 'bound',
  span,
  statement: t.conjunction(pairs.map(([left, right]) => t.within(left, right, t.nominal(root)))),
});

export function* findBound(
  asked: RootedPath,
  premises: readonly Constraint[],
  dispatcher: Dispatcher,
  budget: Budget,
): Task<Bound> {
  if (!hasStar(asked.path) && asked.path.size <= MAX_UNROLLED_SIZE)
    return { kind: 'bounded', method: 'unrolling', path: asked.path };
  const bound = orInterruption(() => byEqualities(asked, premises, budget));
  return bound === undefined || bound instanceof Interrupted ? yield* byUnrolling(asked, dispatcher) : bound;
}

function byEqualities(
  { root, path }: RootedPath,
  premises: readonly Constraint[],
  budget: Budget,
): Bound | undefined {
  const theory = isRegular(path) ? theoryOf(premisesByRoot(premises).get(root) ?? [], budget) : undefined;
  const words = theory && budget.slice(MAX_WORK, () => finiteForm(path, theory.quotient, budget));
  if (theory === undefined || words === undefined) return undefined;
  const method = 'word-equalities';
  if (words !== 'infinite') return { kind: 'bounded', method, path: t.union(words.map(pathOf)) };
  // Any other premise might bound it.
  const isAll = premises.every(({ statement }) =>
    inclusionsOf(statement).every((each) => each?.root === root),
  );
  return isAll && theory.isEquational ? { kind: 'unbounded', method } : undefined;
}

/** The depths take turns, so that one which cannot be decided does not hide a proof of the next. */
function* byUnrolling(asked: RootedPath, dispatcher: Dispatcher): Task<Bound> {
  const { path } = asked;
  // Under a negation, fewer steps can reach more.
  const canGrow = [...subterms([path])].some(
    (term) => (term.kind === 'test' || term.kind === 'difference') && hasStar(term),
  );
  const attempts = new Set(
    DEPTHS.map((depth) => ({ depth, finite: unrolled(path, depth) }))
      .filter(({ finite }) => finite.size <= MAX_UNROLLED_SIZE)
      .map(({ depth, finite }) => {
        const claim = canGrow
          ? claimOf(asked, [path, finite], [finite, path])
          : claimOf(asked, [path, finite]);
        return { depth, finite, task: dispatcher.follows(claim) };
      }),
  );
  let refuted: number | undefined;
  const undecided = new Map<number, Unknown>();
  for (; attempts.size > 0; yield) {
    for (const attempt of attempts) {
      const turn = attempt.task.next();
      if (turn.done !== true) continue;
      if (turn.value === true) return { kind: 'bounded', method: 'unrolling', path: attempt.finite };
      if (turn.value === false) refuted = Math.max(refuted ?? 0, attempt.depth);
      else undecided.set(attempt.depth, turn.value);
      attempts.delete(attempt);
    }
  }
  const next = DEPTHS.find((depth) => depth > (refuted ?? -1));
  return { kind: 'unknown', refuted, undecided: next === undefined ? undefined : undecided.get(next) };
}

/** With each star taken at most so many times. */
function unrolled(path: Role, depth: number): Role {
  const unroll: Rewrite = substitution((term) => {
    if (term.kind === 'star') return t.sequence(repeated(term.operand));
    if (term.kind !== 'sequence') return undefined;
    return t.sequence(
      term.operands.flatMap((part) => (part.kind === 'star' ? repeated(part.operand) : unroll(part))),
    );
  });
  const repeated = (step: Role): Role[] => new Array<Role>(depth).fill(t.union([t.IDENTITY, unroll(step)]));
  return unroll(path);
}
