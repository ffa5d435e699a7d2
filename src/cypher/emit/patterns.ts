/** A `match` whose variables cannot be rolled up, as nested subqueries. */
import { type Link, ruleOf } from '../../logic/links.js';
import { inverse } from '../../logic/simplify-roles.js';
import type { TermOf } from '../../logic/terms.js';
import type { Paths } from './paths.js';
import type { QueryBuilder } from './query.js';
import { all, collected, either } from './syntax.js';

type Variables = ReadonlyMap<string, string>;

/** A condition that some match fails. The statement must be prepared. */
export function someMatchFails(statement: TermOf<'match'>, query: QueryBuilder, paths: Paths): string {
  function extended(links: readonly Link[], given: Variables, last: (all: Variables) => string): string {
    const variables = new Map(given);
    const clauses: string[] = [];
    const introduce = (name: string, clause: (node: string) => string): string => {
      const node = query.fresh('n');
      clauses.push(clause(node));
      variables.set(name, node);
      return node;
    };
    const known = ({ from, to }: Link): number => Number(variables.has(from)) + Number(variables.has(to));
    const conditions: string[] = [];
    for (const open = [...links]; open.length > 0;) {
      const [link] = open.sort((left, right) => known(right) - known(left)).splice(0, 1);
      const isBackward = !variables.has(link.from) && variables.has(link.to);
      const { from, role, to } = isBackward
        ? { from: link.to, role: inverse(link.role), to: link.from }
        : link;
      const start = variables.get(from) ?? introduce(from, (node) => `MATCH ${query.anyNode(node)}`);
      const end = variables.get(to);
      if (end === undefined)
        introduce(to, (node) => `UNWIND ${collected(paths.from(role, start))} AS ${node}`);
      else if (clauses.length === 0) conditions.push(paths.joins(role, start, end));
      else clauses.push(`WITH * WHERE ${paths.joins(role, start, end)}`);
    }
    const rest = last(variables);
    if (clauses.length === 0) return all([...conditions, rest]);
    return all([...conditions, `EXISTS { ${clauses.join(' ')} WITH * WHERE ${rest} RETURN 1 }`]);
  }

  const { premise, conclusions } = ruleOf(statement);
  return extended(
    premise,
    new Map(),
    (variables) => `(NOT ${either(conclusions.map((links) => extended(links, variables, () => 'true')))})`,
  );
}
