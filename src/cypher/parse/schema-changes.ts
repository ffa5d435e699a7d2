/** What a command does to the constraints of the server. */
import { InputProblem } from '../../logic/errors.js';
import { textOf } from '../../logic/position.js';
import type { CypherStatement, Declaration, SchemaChange, SchemaElement, ServerConstraint } from './ast.js';
import { declarationOf, parseDemand, parseSubject } from './constraints.js';
import { Cursor } from './cursor.js';

export const idOf = ({ labelOrType, isOnEdges, keys, must }: Declaration): string =>
  JSON.stringify([labelOrType, isOnEdges, keys, must]);

export function constraintElement(constraint: ServerConstraint): SchemaElement | undefined {
  const [{ name }, declaration] = [constraint, declarationOf(constraint)];
  if (name !== undefined) return { id: `name ${name}`, name, declarations: declaration ? [declaration] : [] };
  return declaration && { id: idOf(declaration), declarations: [declaration] };
}

/** Undefined if it changes none, and `unread` if it does so in a form that is not understood. */
export function schemaChangeOf(statement: CypherStatement): SchemaChange | 'unread' | undefined {
  const single = (operation: 'add' | 'drop', constraint: ServerConstraint): SchemaChange | 'unread' => {
    const element = constraintElement(constraint);
    return element === undefined || (operation === 'add' && element.declarations.length === 0)
      ? 'unread'
      : { operation, elements: [element] };
  };
  if (statement.kind !== 'schema' && statement.kind !== 'other') return undefined;
  if (statement.kind === 'schema' && statement.graphType) return statement.graphType;
  if (statement.kind === 'schema' && statement.constrains) return single('add', statement.constrains);
  if (statement.kind === 'schema' && statement.drops?.name !== undefined)
    return single('drop', statement.drops);
  const cursor = new Cursor(textOf(statement.span), () => statement.span);
  try {
    if (cursor.accept('CYPHER')) cursor.next();
    if (cursor.accept('DROP', 'CONSTRAINT'))
      return single('drop', { ...parseSubject(cursor), ...parseDemand(cursor) });
    return undefined;
  } catch (error) {
    if (error instanceof InputProblem) return 'unread';
    throw error;
  }
}
