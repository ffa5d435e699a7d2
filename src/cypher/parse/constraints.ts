/** What CREATE CONSTRAINT says, in the forms of Neo4j 3 to 5. */
import { InputProblem } from '../../logic/errors.js';
import type { Declaration, ServerConstraint } from './ast.js';
import type { Cursor } from './cursor.js';
import { parseTypes } from './types.js';

/** Undefined if its form is not understood. */
export const declarationOf = ({
  labelOrType,
  isOnEdges = false,
  keys,
  must,
}: ServerConstraint): Declaration | undefined =>
  labelOrType === undefined || keys === undefined || must === undefined
    ? undefined
    : { labelOrType, isOnEdges, keys, must };

/** Looks ahead from the word CREATE, and leaves the cursor there. */
export function constraintAt(cursor: Cursor): ServerConstraint {
  const { index, depth } = cursor;
  let head: ServerConstraint = {};
  try {
    cursor.expect('CREATE', 'CONSTRAINT');
    const name = cursor.atAny(['IF', 'FOR', 'ON']) ? undefined : cursor.name('a name');
    head = { name, ifNotExists: cursor.accept('IF', 'NOT', 'EXISTS') };
    return { ...head, ...parseSubject(cursor), ...parseDemand(cursor) };
  } catch (error) {
    if (error instanceof InputProblem) return head;
    throw error;
  } finally {
    [cursor.index, cursor.depth] = [index, depth];
  }
}

export function parseSubject(cursor: Cursor): ServerConstraint {
  cursor.acceptAny('FOR', 'ON');
  const isOnEdges = cursor.accept('(', ')');
  if (isOnEdges) cursor.accept('<');
  cursor.expect(...(isOnEdges ? ['-', '['] : ['(']));
  cursor.name('a variable');
  cursor.expect(':');
  const labelOrType = cursor.name('a label or type');
  if (isOnEdges) {
    cursor.expect(']', '-');
    cursor.accept('>');
    cursor.expect('(');
  }
  cursor.expect(')');
  return { labelOrType, isOnEdges };
}

export function parseDemand(cursor: Cursor): ServerConstraint {
  const key = (): string => {
    cursor.name('a variable');
    cursor.expect('.');
    return cursor.name('a key');
  };
  if (!cursor.acceptAny('REQUIRE', 'ASSERT')) cursor.fail('`REQUIRE`');
  const mustExist = !cursor.atAny(['.'], 1) && cursor.accept('EXISTS');
  const keys = cursor.at('(') ? cursor.enclosed('(', key, ')') : [key()];
  cursor.accept('IS');
  cursor.acceptAny('NODE', 'REL', 'RELATIONSHIP');
  if (mustExist || cursor.accept('NOT', 'NULL')) return { keys, must: 'present' };
  if (cursor.accept('UNIQUE')) return { keys, must: 'unique' };
  if (cursor.accept('KEY')) return { keys, must: 'key' };
  if (!cursor.acceptAny('::', 'TYPED')) cursor.fail('`UNIQUE`');
  return { keys, must: parseTypes(cursor) };
}
