/** Replay runs on users' data and rolls back, so nothing may run that could leave a trace. */
import type { Batches, Clause, Query } from '../cypher/ast.js';
import { signatureOf } from '../cypher/functions/catalog.js';
import { behaviourOf } from '../cypher/procedures/catalog.js';
import { NotCompilable } from '../cypher/query.js';
import { syntaxIn } from '../cypher/walk.js';

type Call = Extract<Clause, { kind: 'call' }>;

/** Others that change no node still change the schema, write files, reach the network or run queries. */
const ONLY_READS =
  /^(?:db\.(?:awaitIndex(?:es)?|labels|relationshipTypes|propertyKeys)|apoc\.(?:util\.validate|nodes\.(?:get|rels)|create\.uuids|(?:algo|coll|lock|neighbors|path)\..*))$/;

function refuse(what: string): never {
  throw new NotCompilable(`${what} might not be rolled back`);
}

/** What the procedure runs in the transaction of its caller. */
function queriesOf(call: Call): readonly Query[] {
  const behaviour = behaviourOf(call);
  if (behaviour.kind === 'branches') return behaviour.branches.map(({ body }) => body.query);
  if (behaviour.kind === 'query' && !behaviour.commits) return [behaviour.body.query];
  const stays = behaviour.kind === 'mergeNodes' || (behaviour.kind === 'reads' && ONLY_READS.test(call.name));
  return stays ? [] : refuse(`\`${call.name}\``);
}

export const isBatched = (
  part: object,
): part is Extract<Clause, { kind: 'subquery' }> & { batches: Batches } =>
  'batches' in part && part.batches !== undefined;

/** Batches and LOAD CSV are let through where they stand in the query's own text, from which they can be taken out. */
export function requireRollback(query: Query): void {
  const checked = new Set<Query>([query]);
  for (const current of checked) {
    for (const part of syntaxIn(current)) {
      if (
        part.kind === 'function' &&
        part.name.includes('.') &&
        signatureOf(part.name, part.arguments.length) === undefined
      )
        refuse(`the function \`${part.name}\``);
      if (part.kind === 'call')
        for (const inner of [...queriesOf(part), ...part.nested.values()]) checked.add(inner);
      if (current === query) continue;
      if (isBatched(part)) refuse('`IN TRANSACTIONS` inside a procedure');
      if (part.kind === 'loadCsv')
        throw new NotCompilable('a `LOAD CSV` inside a procedure would read the real file');
    }
  }
}
