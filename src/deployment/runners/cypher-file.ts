/** A Cypher file that is one migration, as neo4j-migrations, morpheus or cypher-shell runs it. */
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { parseStatements } from '../../cypher/parse/parse.js';
import { stemOf } from '../../language/script.js';
import { InputProblem, type Problem } from '../../logic/errors.js';
import type { Source } from '../../logic/script.js';
import { linesOf, placeholderIn } from './cypher-text.js';
import { conventionOf, isCallback } from './names.js';
import { conditionsIn } from './neo4j-migrations/comments.js';
import { hasBatches, refusedInOneTransaction, sentTogether } from './refusals.js';
import { type CypherScript, type Runner, unconditional, unmodelled } from './runner.js';

/** Where the runner is not known, the file is read as neo4j-migrations reads it, but is not held to its limits. */
export function readCypherFile(
  source: Source,
  runner: Runner | undefined,
  warnings: Problem[],
): CypherScript {
  const span = { source, start: 0, end: source.text.length };
  const named = { name: stemOf(source.name), span };
  if (runner?.name === 'cypher-shell') return unconditional(named, parseStatements(span));

  const convention = conventionOf(source.name);
  const isNamedAsOne = convention.role !== 'plain';
  const isMorpheus = runner?.name === 'morpheus';
  const conditions = isMorpheus || isCallback(convention) ? {} : conditionsIn(span, isNamedAsOne, warnings);
  const placeholder = isMorpheus ? undefined : placeholderIn(span, /\$\{nm:[^}\r\n]*\}/);
  const statements = placeholder ? [placeholder] : parseStatements(span);
  return {
    ...unconditional(named, isNamedAsOne ? statements.map(unlessSplit) : statements),
    ...conditions,
    tested: 'at-start',
    isOneTransaction: isNamedAsOne,
    callback: convention.role === 'before' || convention.role === 'after' ? convention.role : undefined,
    refused: runner && isNamedAsOne ? refusalOf(statements, runner) : undefined,
  };
}

export function refusalOf(statements: readonly CypherStatement[], runner: Runner): Problem | undefined {
  const command = statements.find((each) => each.kind === 'schema' && each.isWritten);
  if (command !== undefined)
    return {
      message: `${runner.name} sends this command of cypher-shell to the server, which refuses it`,
      span: command.span,
      help: 'remove it; the runner opens the transaction',
    };
  const joined = statements.find(({ span }, index) => {
    const earlier = statements[index - 1] as CypherStatement | undefined;
    return (
      earlier?.kind !== 'other' &&
      earlier &&
      !/;[\r\n]/.test(span.source.text.slice(earlier.span.end, span.start))
    );
  });
  if (joined !== undefined)
    return sentTogether(joined, runner.name, 'end a line with the `;`, and put no space or comment after it');
  // neo4j-migrations leaves out the transaction for a file with batches.
  if (runner.commitsEachStatement || (runner.name !== 'morpheus' && statements.some(hasBatches)))
    return undefined;
  return refusedInOneTransaction(
    statements,
    runner.name,
    'pass `--per-statement` if it commits each statement',
  );
}

/** The runner also splits after a `;` in a comment. That matters if the server takes what follows it. */
function unlessSplit(statement: CypherStatement): CypherStatement {
  const { span } = statement;
  const cut = linesOf(span).findLast(({ text, end }) => text.endsWith(';') && end < span.end);
  if (cut === undefined) return statement;
  try {
    parseStatements({ ...span, start: cut.end });
  } catch (error) {
    if (error instanceof InputProblem) return statement;
    throw error;
  }
  const help = 'the runner ends the statement there; remove that `;`';
  return unmodelled('a statement with a comment that ends in `;`', cut, help);
}
