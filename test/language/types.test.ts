import { expect, test } from 'vitest';
import { constraintFingerprint } from '../../src/deployment/fingerprint.js';
import { readKnowledgeBase } from '../../src/language/knowledge-base.js';
import { printKnowledgeBase } from '../../src/language/print-file.js';
import { textOf } from '../../src/logic/position.js';
import { check, implies, sat, verdictsOf, verify } from '../support/library.js';

const TYPES = `type Book { author: Person, cites: set Book }
type Person { best: Book, }
`;
const load = (text, files = {}) =>
  readKnowledgeBase({ name: 'k.kb', text }, (name) => ({ name, text: files[name] }));
const meaning = (text) => load(text).constraints.map(({ name, statement }) => [name, statement]);

function problemOf(text) {
  try {
    load(text);
  } catch ({ problem }) {
    return `${textOf(problem.span)} | ${problem.message} | ${problem.help}`;
  }
}

test('a declaration is ordinary constraints, which print and read back', () => {
  expect(meaning(TYPES)).toEqual(
    meaning(`constraint \`Book.author\`: every Book is exactly(1, author) & only(author, Person)
      constraint \`Book.cites\`: every Book is only(cites, Book)
      constraint \`Person.best\`: every Person is exactly(1, best) & only(best, Book)
      constraint \`types.disjoint\`: disjoint(Book, Person)`),
  );
  expect(meaning(printKnowledgeBase(load(TYPES).constraints))).toEqual(meaning(TYPES));
});

test('`type` is still a name', () => {
  const text = `define label type = A  constraint type: every type is some(type, {type})
    type T { type: T } constraint c: type is type type U {}`;
  expect(meaning(text).map(([name]) => name)).toEqual(['type', 'T.type', 'c', 'types.disjoint']);
});

test('types may refer to those of other files', () => {
  const files = { 'a.kb': 'type A { b: B }' };
  expect(load('import "a.kb" type B { a: set A }', files).constraints).toHaveLength(3);
});

test('findings point at the field', async () => {
  const { results } = await verify('edge author += {$b -> $p}', TYPES);
  expect(results.map(({ verdict }) => verdict)).toEqual(['violated', 'preserved', 'preserved', 'preserved']);
  expect(results[0]).toMatchObject({ constraint: 'Book.author', location: { line: 1, column: 13 } });
  const move = 'require $p is Person  edge author -= [{$b}] / author  edge author += {$b -> $p}';
  expect(new Set(await verdictsOf(verify(move, TYPES)))).toEqual(new Set(['preserved']));
  const graph = { nodes: [{ id: 'b', labels: ['Book'] }] };
  expect(await verdictsOf(check(TYPES, graph))).toEqual(['violated', 'holds', 'holds', 'holds']);
});

test('nothing is closed but the declared types', async () => {
  const open = `${TYPES} constraint c: exists Book & Other & some(best) & some(LIKES)`;
  expect((await sat(open)).verdict).toBe('satisfiable');
});

test('a fingerprint changes with the meaning of its constraint alone', async () => {
  const prints = (text) =>
    Promise.all(load(text).constraints.map((each) => constraintFingerprint(each, new Map())));
  const before = await prints(TYPES);
  const kept = async (text) => (await prints(text)).map((print) => before.includes(print));
  expect(await kept(TYPES.split('\n').reverse().join(' '))).toEqual([true, true, true, true]);
  expect(await kept(TYPES.replace('set ', ''))).toEqual([true, false, true, true]);
  expect(await kept(`${TYPES} type Shelf {}`)).toEqual([true, true, true, false]);
});

test.each([
  [
    'path author / cites within cites from Book',
    'path author / cites within cites from Book | the type `Person` has no field `cites` | `Person` has `best`',
  ],
  ['path autor* within cites from Book', undefined],
  [
    'path cites / autor / x* within cites from Book & New',
    'autor | the type `Book` has no field `autor` | `Book` has `author`, `cites`',
  ],
  [
    'r is Book and path best within best from some(^(cites / wrote), {r})',
    'wrote | the type `Book` has no field',
  ],
  ['path author within cites from Book', 'different types, `Person` and `Book`'],
  ['path author within ^wrote from Book', 'wrote | the type `Person` has no field `wrote`'],
  ['path author within ^(best / author) from Book', 'ends in `Person`, not in `Book`'],
  ['path author within ^best from Book', undefined],
  ['path author within other from Untyped', undefined],
  ['path author within other from {r}', undefined],
  ['path [Book] / LIKES within cites', undefined],
])('%s', (statement, expected) => {
  expect(problemOf(`${TYPES} constraint c: ${statement}`)).toEqual(
    expected && expect.stringContaining(expected),
  );
});

test.each([
  ['type A { b: B }', 'B | `B` is not a declared type | declare it, if only as `type B {}`'],
  ['type A { title: string }', 'a field is an edge'],
  ['type A { b: A, b: set A }', 'duplicate field `b`'],
  ['type A {} type A {}', 'duplicate type `A`'],
  ['type A { b: A c: A }', 'c | expected `,` or `}`'],
  ['type A { b: [A] }', '`field: set Type`'],
  ['type A { from: A }', 'put it in backticks'],
  ['type A { b: A,', 'found the end of the file'],
  ['define edge b = c  type A { b: A }', '`b` is an abbreviation'],
  ['type A { b: A }  define label A = B', '`A` is used before it is defined'],
  ['type A { b: A }  constraint `A.b`: no A', 'duplicate constraint `A.b`'],
])('%s is refused', (text, expected) => expect(problemOf(text)).toContain(expected));

test('a goal without types of its own only gets a warning', async () => {
  const { verdict, warnings } = await implies(TYPES, ['path writer within author from Book']);
  expect(verdict).toBe('refuted');
  expect(warnings).toMatchObject([{ message: 'the type `Book` has no field `writer`' }]);
});
