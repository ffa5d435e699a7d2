/** The types after `IS ::`, in the spelling of valueType(). */
import type { Cursor } from './cursor.js';

/** The first spelling is the server's own. A spelling comes before any that it starts with. */
const SPELLINGS = [
  ['BOOLEAN', 'BOOL'],
  ['STRING', 'VARCHAR'],
  ['INTEGER', 'INT', 'SIGNED INTEGER'],
  ['FLOAT'],
  ['DATE'],
  ['LOCAL TIME', 'TIME WITHOUT TIME ZONE', 'TIME WITHOUT TIMEZONE'],
  ['ZONED TIME', 'TIME WITH TIME ZONE', 'TIME WITH TIMEZONE'],
  ['LOCAL DATETIME', 'TIMESTAMP WITHOUT TIME ZONE', 'TIMESTAMP WITHOUT TIMEZONE'],
  ['ZONED DATETIME', 'TIMESTAMP WITH TIME ZONE', 'TIMESTAMP WITH TIMEZONE'],
  ['DURATION'],
  ['POINT'],
  ['NODE', 'ANY NODE', 'VERTEX', 'ANY VERTEX'],
  ['RELATIONSHIP', 'ANY RELATIONSHIP', 'EDGE', 'ANY EDGE'],
  ['MAP', 'ANY MAP'],
  ['PATH', 'PATHS'],
  ['PROPERTY VALUE', 'ANY PROPERTY VALUE'],
  ['NOTHING'],
  ['NULL'],
];

/** Those of Cypher 25 alone. */
const NEW_SPELLINGS = Object.entries({
  INT64: 'INTEGER',
  INTEGER64: 'INTEGER',
  FLOAT64: 'FLOAT',
  UUID: 'UUID',
});
const COORDINATES = /^(?:INT(?:EGER)?(?:8|16|32|64)?|FLOAT(?:32|64)?|SIGNED)$/;

export const atCoordinateType = (cursor: Cursor): boolean => COORDINATES.test(cursor.peek().key);

export function parseCoordinateType(cursor: Cursor): string {
  cursor.accept('SIGNED');
  if (!atCoordinateType(cursor)) cursor.fail('the type of the coordinates', 'write one such as `FLOAT32`');
  const { key } = cursor.next();
  if (!cursor.accept('NOT', 'NULL')) cursor.accept('!');
  return key;
}

/** No test tells vectors of one size or kind from others, so the spelling only has to differ from that of other types. */
function parseVectorType(cursor: Cursor): string {
  if (cursor.accept('<')) {
    parseCoordinateType(cursor);
    cursor.expect('>');
  }
  if (cursor.accept('(')) {
    cursor.accept('-');
    if (cursor.peek().kind !== 'number') cursor.fail('the dimension');
    cursor.next();
    if (cursor.accept(',')) parseCoordinateType(cursor);
    cursor.expect(')');
  }
  return 'VECTOR';
}

export function parseTypes(cursor: Cursor): string[] {
  return cursor.deeper(() => {
    const types = parseType(cursor);
    while (cursor.index !== cursor.separator && cursor.accept('|')) types.push(...parseType(cursor));
    return types;
  });
}

function parseType(cursor: Cursor): string[] {
  const withNullability = (types: string[]): string[] =>
    cursor.accept('NOT', 'NULL') || cursor.accept('!') ? types.map((type) => `${type} NOT NULL`) : types;
  let types = withNullability(parseBareType(cursor));
  while (cursor.acceptAny('LIST', 'ARRAY')) types = withNullability([`LIST<${types.join(' | ')}>`]);
  return types;
}

function parseBareType(cursor: Cursor): string[] {
  const inner = (): string[] => {
    cursor.expect('<');
    const types = parseTypes(cursor);
    cursor.expect('>');
    return types;
  };
  const known = SPELLINGS.find((spellings) => spellings.some((words) => cursor.accept(...words.split(' '))));
  if (known !== undefined) return [known[0]];
  const recent = NEW_SPELLINGS.find(([word]) => cursor.acceptNew(word));
  if (recent !== undefined) return [recent[1]];
  if (cursor.acceptNew('VECTOR')) return [parseVectorType(cursor)];
  if (cursor.acceptAny('LIST', 'ARRAY')) return [`LIST<${inner().join(' | ')}>`];
  if (!cursor.accept('ANY')) cursor.fail('a type', 'types include `STRING`, `INTEGER` and `LIST<FLOAT>`');
  cursor.accept('VALUE');
  return cursor.at('<') ? inner() : ['ANY'];
}
