import { type ClauseStore, HEADER } from './clauses.js';
import { NO_CLAUSE, type Trail } from './trail.js';

/**
 * Unit propagation with two watched literals. Returns a falsified clause, or `NO_CLAUSE`. A clause that
 * forces a literal has that literal first.
 */
export function propagate(trail: Trail, clauses: ClauseStore, counter: { work: number }): number {
  const { values } = trail;
  const { arena, watches } = clauses;
  const { lists } = watches;
  let { pool } = watches;
  while (trail.propagated < trail.size) {
    const falsified = trail.literals[trail.propagated++] ^ 1;
    const last = lists[3 * falsified + 1];
    let kept = lists[3 * falsified];
    let conflict = NO_CLAUSE;
    counter.work += 1 + ((last - kept) >> 1);
    for (let index = kept; index < last; index += 2) {
      const clause = pool[index];
      let other = pool[index + 1];
      if (values[other] <= 0 && conflict === NO_CLAUSE) {
        const first = clause + HEADER;
        other = arena[first] ^ arena[first + 1] ^ falsified;
        if (values[other] <= 0) {
          const end = first + arena[clause];
          let candidate = first + 2;
          while (candidate < end && values[arena[candidate]] < 0) candidate++;
          arena[first] = other;
          if (candidate < end) {
            const replacement = arena[candidate];
            arena[first + 1] = replacement;
            arena[candidate] = falsified;
            watches.add(replacement, clause, other);
            pool = watches.pool;
            continue;
          }
          arena[first + 1] = falsified;
          if (values[other] < 0) conflict = clause;
          else trail.assign(other, clause);
        }
      }
      pool[kept++] = clause;
      pool[kept++] = other;
    }
    lists[3 * falsified + 1] = kept;
    if (conflict !== NO_CLAUSE) return conflict;
  }
  return NO_CLAUSE;
}
