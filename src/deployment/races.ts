/** MERGE looks for a node and then creates it. Without a constraint on the server, two that run at once both create it. */
import { quoteName } from '../cypher/emit/syntax.js';
import type { CypherStatement } from '../cypher/parse/ast.js';
import { declarationOf } from '../cypher/parse/constraints.js';
import { listedWords } from '../cypher/parse/labels.js';
import { syntaxIn } from '../cypher/parse/walk.js';
import { behaviourOf } from '../cypher/server/procedures/catalog.js';
import type { Problem } from '../logic/errors.js';
import { ServerSchema } from './questions/server-schema.js';
import type { CypherScript } from './runners/runner.js';

/** The parts of the statement that run beside copies of themselves. */
const concurrentIn = (statement: CypherStatement): object[] =>
  syntaxIn(statement).flatMap((part): object[] => {
    if ('batches' in part && part.batches?.concurrent) return [part.query];
    const behaviour = part.kind === 'call' ? behaviourOf(part) : undefined;
    return behaviour?.kind === 'batches' && behaviour.mayBeParallel ? [behaviour.action.query] : [];
  });

/** `history` gives the migrations that have run before a script. */
export function raceWarnings(
  scripts: readonly CypherScript[],
  history: (script: CypherScript) => readonly CypherScript[],
): Problem[] {
  const warnings = new Map<string, Problem>();
  for (const script of scripts) {
    for (const [index, statement] of script.statements.entries()) {
      for (const part of syntaxIn(script.isApplication ? statement : concurrentIn(statement))) {
        if (part.kind !== 'merge' || part.pattern.nodes.length > 1) continue;
        const [{ labels: written, properties }] = part.pattern.nodes;
        const labels = (listedWords(written) ?? []).filter((word) => typeof word === 'string');
        const keys = properties?.kind === 'map' ? properties.entries.map(([key]) => key) : [];
        const id = JSON.stringify([labels, keys]);
        if (labels.length === 0 || keys.length === 0 || warnings.has(id)) continue;
        const schema = new ServerSchema();
        for (const earlier of [
          ...history(script).flatMap((each) => each.statements),
          ...script.statements.slice(0, index),
        ])
          schema.apply(earlier);
        const isProtected = schema.constraints
          .map(declarationOf)
          .some(
            (rule) =>
              (rule?.must === 'unique' || rule?.must === 'key') &&
              !rule.isOnEdges &&
              labels.includes(rule.labelOrType) &&
              rule.keys.every((key) => keys.includes(key)),
          );
        if (isProtected) continue;
        const name = (word: string): string => (/^[A-Za-z_]\w*$/.test(word) ? word : quoteName(word));
        const key = keys.map((each) => `n.${name(each)}`).join(', ');
        warnings.set(id, {
          message: `two ${script.isApplication ? 'clients' : 'batches'} that run this MERGE at once can both create the node, as no migration here declares its key`,
          span: part.span,
          help: `add a migration with CREATE CONSTRAINT IF NOT EXISTS FOR (n:${name(labels[0])}) REQUIRE ${keys.length > 1 ? `(${key})` : key} IS UNIQUE`,
        });
      }
    }
  }
  return [...warnings.values()];
}
