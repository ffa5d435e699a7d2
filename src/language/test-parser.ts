/** The grammar of tests on the properties of a node or an edge, and of the types of parameters. */
import { reject } from '../logic/errors.js';
import { LIMITS } from '../logic/limits.js';
import type { ParameterType } from '../logic/parameter-types.js';
import { comparison } from '../logic/property-history.js';
import * as t from '../logic/terms.js';
import type { Concept } from '../logic/terms.js';
import type { Literal, PropertyTest } from '../logic/values.js';
import type { TermCursor } from './cursor.js';
import { readNumber, readPattern, readString, readType } from './literals.js';
import { rejectDuplicate } from './places.js';
import type { NamedSyntax } from './syntax.js';

export function literal(cursor: TermCursor): Literal {
  if (cursor.at('Text')) return cursor.read('Text', readString);
  if (cursor.at('Numeral')) return cursor.read('Numeral', readNumber);
  return cursor.at('true') || cursor.at('false') ? cursor.next().kind === 'true' : cursor.fail('a value');
}

/** At a key, or at `has`. */
export function valueTest(cursor: TermCursor): Concept {
  if (cursor.accept('has')) {
    cursor.expect('(');
    return cursor.closed(t.property(cursor.mention('key'), { kind: 'present' }), ')');
  }
  const key = cursor.mention('key');
  const relation = (['=', '<', '<=', '>', '>='] as const).find((each) => cursor.accept(each));
  if (relation === undefined) return t.property(key, propertyTest(cursor));
  if (cursor.at('Key')) return t.compared(key, relation, { kind: 'key', name: cursor.mention('key') });
  if (cursor.at('Parameter'))
    return t.compared(key, relation, { kind: 'parameter', name: cursor.mention('value') });
  return comparison(key, relation, { kind: 'value', value: literal(cursor) });
}

function propertyTest(cursor: TermCursor): PropertyTest {
  if (cursor.accept('=~')) return { kind: 'matches', pattern: cursor.read('Text', readPattern) };
  if (cursor.accept('in')) {
    cursor.expect('[');
    return { kind: 'oneOf', values: cursor.listed(literal, ['Text', 'Numeral', 'true', 'false'], ']') };
  }
  if (!cursor.accept('::')) cursor.fail('a property test');
  const type = cursor.read('Name', readType);
  if (type !== 'list' || !cursor.accept('<')) return { kind: 'type', type };
  const first = cursor.token;
  const item = cursor.read('Name', readType);
  if (item === 'list')
    reject('a property cannot hold a list of lists', cursor.spanFrom(first), 'name another type');
  return cursor.closed({ kind: 'items', type: item }, '>');
}

export const edgeTest = (cursor: TermCursor): Concept =>
  t.or(cursor.separated(() => t.and(cursor.separated(negatedTest, '&')), '|'));

function negatedTest(cursor: TermCursor): Concept {
  let marks = 0;
  while (cursor.accept('!')) marks++;
  if (marks > LIMITS.nesting || !['(', 'Key', 'has'].includes(cursor.token.kind))
    cursor.fail('a test of the edge');
  let test = cursor.accept('(') ? cursor.closed(edgeTest(cursor), ')') : valueTest(cursor);
  while (marks-- > 0) test = t.not(test);
  return test;
}

/** A block of steps may follow a path too, but never starts as a test does. */
export const startsBracedTest = (cursor: TermCursor, distance = 0): boolean =>
  cursor.peek(distance).kind === '{' && ['Key', 'has', '!', '('].includes(cursor.peek(distance + 1).kind);

/** An edge type, with the test in braces that may follow it. */
export function chosenEdges(
  cursor: TermCursor,
  use: 'tested' | 'written' = 'tested',
): { name: string; test: Concept } {
  const name = cursor.plainType(use);
  return {
    name,
    test: startsBracedTest(cursor) && cursor.accept('{') ? cursor.closed(edgeTest(cursor), '}') : t.ANY,
  };
}

export function parameterType(cursor: TermCursor, depth = 0): ParameterType {
  if (cursor.accept('{')) {
    const places = new Map<string, NamedSyntax>();
    const fields = cursor.separated(() => {
      const field = cursor.closed(cursor.field(), ':');
      rejectDuplicate('field', field.name, field.span, places.get(field.name)?.span);
      places.set(field.name, field);
      return [field.name, parameterType(cursor, depth + 1)] as const;
    }, ',');
    cursor.expect('}');
    return { kind: 'map', fields: new Map(fields), mayBeNull: cursor.accept('?') };
  }
  const first = cursor.token;
  const type = cursor.read('Name', readType);
  if (type !== 'list' || !cursor.accept('<')) return { kind: 'value', type, mayBeNull: cursor.accept('?') };
  if (depth >= LIMITS.nesting)
    reject(
      `types are nested more than ${LIMITS.nesting} deep`,
      cursor.spanFrom(first),
      'write `list` for the inner ones',
    );
  return {
    kind: 'list',
    item: cursor.closed(parameterType(cursor, depth + 1), '>'),
    mayBeNull: cursor.accept('?'),
  };
}
