/** Which comments of a Cypher file neo4j-migrations takes for preconditions. */
import type { Problem } from '../../../logic/errors.js';
import type { Span } from '../../../logic/script.js';
import { linesOf, openCondition } from '../cypher-text.js';
import type { CypherScript, RunCondition } from '../runner.js';
import { preconditionIn } from './preconditions.js';

/** The runner also finds a query further on in a comment, as when its line is commented out once more. */
const BURIED = /\/\/ *assume(?: in (?:schema|target))? q'/i;
const FORMS = "the forms are `that edition is enterprise`, `that version is ge 5.0` and `q' QUERY`";

/** In a file that is not named as a migration, only what is surely a precondition counts. */
export function conditionsIn(
  span: Span,
  isNamedAsOne: boolean,
  warnings: Problem[],
): Pick<CypherScript, 'assumes' | 'asserts'> {
  const conditions = { assume: [] as RunCondition[], assert: [] as RunCondition[] };
  // The runner splits a file after each `;` that ends a line, and reads the comments that a piece starts with.
  let place = 'start' as 'start' | 'comments' | 'body';
  for (const line of linesOf(span)) {
    const isComment = line.text.trimStart().startsWith('//');
    if (place === 'start' && line.text.trim() === '') continue;
    place = isComment && place !== 'body' ? 'comments' : 'body';
    const found = isComment ? preconditionIn(line) : undefined;
    if (found?.condition && place === 'comments') conditions[found.keyword].push(found.condition);
    else if (found?.condition) {
      if (found.keyword === 'assume') conditions.assume.push(openCondition(line));
      const help = 'put it in the first comment lines of the file, with no blank line among them';
      warnings.push({ message: 'neo4j-migrations does not read a precondition here', span: line, help });
    } else if (found && isNamedAsOne)
      warnings.push({ message: 'this is read as a comment, not as a precondition', span: line, help: FORMS });
    else if (place === 'comments' && isNamedAsOne && BURIED.test(line.text)) {
      conditions.assume.push(openCondition(line));
      const help = 'start the line with it, or delete it';
      warnings.push({ message: 'neo4j-migrations still reads this as a precondition', span: line, help });
    }
    if (line.text.endsWith(';')) place = 'start';
  }
  return { assumes: conditions.assume, asserts: conditions.assert };
}
