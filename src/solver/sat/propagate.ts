import { type Clauses, HEADER } from './clauses.js';
import { NO_CLAUSE, type Trail } from './trail.js';

/**
 * Unit propagation with two watched literals. Returns a falsified clause, or `NO_CLAUSE`. A clause that
 * forces a literal has that literal first.
 */
export function propagate(trail: Trail, clauses: Clauses, counter: { work: number }): number {
  const { values } = trail;
  const { arena, watches } = clauses;
  while (trail.propagated < trail.size) {
    const falsified = trail.literals[trail.propagated++] ^ 1;
    const list = watches[falsified];
    const count = list.length;
    let conflict = NO_CLAUSE;
    let kept = 0;
    counter.work += 1 + (count >> 1);
    for (let index = 0; index < count; index += 2) {
      const clause = list[index];
      let other = list[index + 1];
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
            watches[replacement].push(clause, other);
            continue;
          }
          arena[first + 1] = falsified;
          if (values[other] < 0) conflict = clause;
          else trail.assign(other, clause);
        }
      }
      list[kept++] = clause;
      list[kept++] = other;
    }
    if (kept < count) list.length = kept;
    if (conflict !== NO_CLAUSE) return conflict;
  }
  return NO_CLAUSE;
}
