// Generated programs are run with a session that records, and what they send must be a way through their scripts.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Converter } from '../../src/deployment/embedded/languages/converter.js';
import { language } from '../../src/deployment/embedded/languages/javascript.js';
import { routinesInProgram } from '../../src/deployment/embedded/program.js';
import { scriptsOf } from '../../src/deployment/embedded/scripts.js';
import { textOf } from '../../src/logic/position.js';
import { forAll } from '../support/property.js';

const flag = fc.constantFrom('on()', 'on()', '!on()');
const letter = fc.constantFrom(...'ABC');
const { block } = fc.letrec((tie) => ({
  label: fc.oneof(
    letter.map((each) => `'${each}'`),
    fc.constantFrom('x', 'y', 'list[0]', 'names.a', "list.join('')", '`${x}${y}`', "x + 'A'"),
    fc.tuple(flag, letter).map(([test, each]) => `(${test} ? x : '${each}')`),
  ),
  block: fc.array(tie('statement'), { minLength: 1, maxLength: 4 }).map((some) => `{ ${some.join(' ')} }`),
  statement: fc.oneof(
    { maxDepth: 2 },
    { weight: 8, arbitrary: tie('label').map((label) => `tx.run('CREATE (:' + ${label} + ')');`) },
    {
      weight: 4,
      arbitrary: fc
        .tuple(
          fc.constantFrom(...Array(6).fill(['x =', 'y =', 'x +=']).flat(), 'names.a =', 'list[0] ='),
          tie('label'),
        )
        .map((parts) => `${parts.join(' ')};`),
    },
    tie('label').map((label) => `list.push(${label});`),
    tie('label').map((label) => `send(tx, ${label});`),
    flag.map((test) => `if (${test}) return;`),
    fc.tuple(flag, tie('block')).map(([test, body]) => `if (${test}) ${body}`),
    fc
      .tuple(flag, tie('block'), tie('block'))
      .map(([test, body, other]) => `if (${test}) ${body} else ${other}`),
    tie('block').map((body) => `while (on()) ${body}`),
    fc
      .tuple(tie('block'), fc.constantFrom('', 'if (on()) break;'))
      .map(([body, end]) => `for (let y of ['A', 'B']) { ${body} ${end} }`),
    fc.tuple(tie('block'), letter).map(([body, each]) => `{ let x = '${each}'; ${body} }`),
    tie('block').map((body) => `try { ${body.replaceAll('; ', '; if (on()) fail(); ')} } catch {}`),
    fc
      .tuple(tie('block'), tie('block'))
      .map(([one, two]) => `switch (on()) { case true: ${one} if (on()) break; default: ${two} }`),
    tie('block').map((body) => `tx.executeWrite(() => ${body});`),
  ),
}));

const HELPER = 'function send(tx, label) { tx.run(`CREATE (:${label})`); }';

test('a program sends only what its scripts allow', async () => {
  let compared = 0;
  await forAll(400, [block, fc.array(fc.nat(4095), { minLength: 8, maxLength: 8 })], (body, choices) => {
    const text = `${body.includes('send(') ? HELPER : ''}
      function up(tx) { let x = 'A', y = 'B'; const list = ['C'], names = { a: 'A' }; ${body} }`;
    const scripts =
      scriptsOf(
        routinesInProgram(new Converter({ name: '1.js', text }, language).program(), true),
        '1',
        true,
      ) ?? [];
    if (scripts.some(({ statements }) => statements.some(({ kind }) => kind === 'other'))) return;
    const wordOf = ({ statements }) =>
      `(?:${statements.map(({ span }) => /:(\w+)/.exec(textOf(span))[1]).join(' ')} )`;
    const anyTime = `(?:${scripts
      .filter(({ mayRepeat }) => mayRepeat)
      .map(wordOf)
      .join('|')})*`;
    const inTurn = scripts
      .filter(({ mayRepeat }) => !mayRepeat)
      .map((each) => wordOf(each) + (each.assumes.length > 0 ? '?' : ''));
    const allowed = new RegExp(`^${anyTime}${inTurn.join(anyTime)}${anyTime}$`);
    for (const answers of choices) {
      let sent = '';
      const tx = { run: (query) => (sent += `${/:(\w+)/.exec(query)[1]} `), executeWrite: (work) => work() };
      const left = [...answers.toString(2)].map((bit) => bit === '1');
      new Function('on', 'fail', 'tx', `${text} up(tx)`)(
        () => left.pop(),
        () => JSON.parse(''),
        tx,
      );
      expect(sent).toMatch(allowed);
    }
    if (scripts.length > 0) compared++;
  });
  expect(compared).toBeGreaterThan(150);
});
