/** What the server refuses because of how a runner sends it. */
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { syntaxIn } from '../../cypher/parse/walk.js';
import type { Problem } from '../../logic/errors.js';
import { textOf } from '../../logic/position.js';
import { writesData } from './cypher-text.js';

export const hasBatches = (statement: CypherStatement): boolean =>
  statement.kind === 'query' &&
  syntaxIn(statement.query).some((part) => 'batches' in part && part.batches !== undefined);

const changesSchema = ({ kind, span }: CypherStatement): boolean =>
  kind === 'schema' && /^(CYPHER\s+\S+\s+)?(CREATE|DROP|ALTER)\b/i.test(textOf(span));

/** `remedy` says how to tell the runner to commit each statement. */
export function refusedInOneTransaction(
  statements: readonly CypherStatement[],
  runner: string,
  remedy: string,
): Problem | undefined {
  const batched = statements.find(hasBatches);
  if (batched !== undefined)
    return {
      message: `${runner} runs this in a transaction, where the server refuses \`IN TRANSACTIONS\``,
      span: batched.span,
      help: `leave out the batches, or ${remedy}`,
    };
  const firsts = [changesSchema, writesData].map((test) => statements.findIndex(test));
  if (firsts.includes(-1)) return undefined;
  return {
    message: `${runner} runs a write and a schema command in one transaction here, which the server refuses`,
    span: statements[Math.max(...firsts)].span,
    help: `put them in two migrations, or ${remedy}`,
  };
}

export const sentTogether = (second: CypherStatement, runner: string, help: string): Problem => ({
  message: `${runner} sends this together with the statement before it, which the server refuses`,
  span: second.span,
  help,
});
