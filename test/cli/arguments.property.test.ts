import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readArguments } from '../../src/cli/arguments.js';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { readPlainly } from '../../src/cli/plain-arguments.js';
import { forAll } from '../support/property.js';

const values = fc.constantFrom(
  ...['a.act', 'k.kb', 'json', 'warn', '7', '007', '1e3', '0x1', '1/2', 'a b', 'a=b', '"q"', 'bash'],
  ...['true', 'sat', 'help', '', '-', '--'],
);
const lines = fc.constantFrom(...COMMANDS).chain(({ usage, options }) => {
  const flag = fc
    .constantFrom('kb', ...Object.keys(options))
    .chain((name) =>
      options[name]?.type === 'boolean'
        ? fc.constant([`--${name}`])
        : values.map((value) => [`--${name}`, value]),
    );
  return fc
    .array(
      fc.oneof(
        flag,
        values.map((value) => [value]),
      ),
      { maxLength: 4 },
    )
    .map((parts) => [...usage.split(' ').filter((word) => /^\w/.test(word)), ...parts.flat()]);
});

const meaning = ([command, args]) => [
  command.usage,
  Object.fromEntries(
    Object.entries(args).filter(
      ([name, value]) => name !== '_' && value?.length !== 0 && value !== undefined,
    ),
  ),
];

test('a command line that is read without yargs means what it means to yargs', async () => {
  let plain = 0;
  const runs = await forAll(750, [lines], async (words) => {
    const read = readPlainly(words, COMMANDS);
    if (read === undefined) return;
    plain++;
    expect(meaning(read)).toEqual(meaning(await readArguments(words, COMMANDS)));
  });
  expect(plain).toBeGreaterThan(runs / 10);
});
