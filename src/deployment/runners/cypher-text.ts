/** Reads the Cypher inside a runner's file. */
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { parseStatements } from '../../cypher/parse/parse.js';
import { syntaxIn } from '../../cypher/parse/walk.js';
import { reject } from '../../logic/errors.js';
import { placeText, textOf } from '../../logic/position.js';
import type { Span } from '../../logic/script.js';
import { derived, standingFor } from '../../logic/traced.js';
import type { Literal } from '../../logic/values.js';
import { type CypherScript, type RunCondition, unmodelled } from './runner.js';

/** A placeholder is replaced as text, even in a string, so nothing can be said of a script that has one. */
export function placeholderIn(
  span: Span,
  placeholder: RegExp,
  text = textOf(span),
): CypherStatement | undefined {
  const found = placeholder.exec(text);
  if (found === null) return undefined;
  const start = span.start + found.index;
  return unmodelled(
    `the placeholder \`${found[0]}\``,
    { source: span.source, start, end: start + found[0].length },
    'verify a copy in which the placeholders are filled in, or accept this finding in a baseline',
  );
}

/** Cypher that a runner writes for what stands in the span. */
export const generated = (span: Span, cypher: string): CypherStatement[] =>
  parseStatements(derived(standingFor(span, cypher), span));

/** By a clause of its own. What a procedure does is not counted. */
export const writesData = (statement: CypherStatement): boolean =>
  syntaxIn(statement).some(({ kind }) => ['create', 'merge', 'update', 'delete'].includes(kind));

/** Without a key it agrees with no other: the same words may be tested at another time. */
export const openCondition = (span: Span, key = placeText(span.source, span.start)): RunCondition => ({
  kind: 'open',
  key,
  span,
});

/** That the query in `span` returns this one value. */
export function queryCondition(span: Span, value: Literal): RunCondition {
  if (textOf(span).includes('${')) return openCondition(span);
  const statements = parseStatements(span);
  const [statement] = statements;
  if (statements.length !== 1 || writesData(statement))
    reject('a precondition must be one query that only reads', span, 'move the rest into a statement');
  return statement.kind === 'query'
    ? { kind: 'query', query: statement.query, value, span }
    : openCondition(span);
}

/** The script as it is after other migrations, which may have changed what its queries saw at the start. */
export function afterOthers(script: CypherScript): CypherScript {
  if (script.tested !== 'at-start') return script;
  const opened = (condition: RunCondition): RunCondition =>
    condition.kind === 'query' ? openCondition(condition.span) : condition;
  return { ...script, assumes: script.assumes.map(opened), asserts: script.asserts.map(opened) };
}

/** Each line, without its line break. */
export function linesOf({ source, start, end }: Span): (Span & { readonly text: string })[] {
  return [...source.text.slice(start, end).matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)].map(
    ({ index, 1: text }) => ({
      source,
      start: start + index,
      end: start + index + text.length,
      text,
    }),
  );
}
