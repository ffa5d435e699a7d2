// Every example in the README and the docs is run.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { KEYWORDS } from '../src/language/words.js';
import { CLI, folderWith, withoutTime } from './support/command.js';
import { check, read, sat, verify } from './support/library.js';

const PAGES = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)];

const RUNNERS = {
  console(text) {
    const cwd = folderWith();
    for (const folder of ['actions', 'constraints', 'fixtures'])
      symlinkSync(resolve(folder), join(cwd, folder));
    for (const [, line, expected] of text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
      const script = `verify-action() { "$0" "${CLI}" "$@"; }; ${line} 2>&1`;
      expect(
        withoutTime(spawnSync('bash', ['-c', script, process.execPath], { cwd, encoding: 'utf8' }).stdout),
      ).toBe(withoutTime(expected));
    }
  },
  async kb(text) {
    expect(await sat(text)).toMatchObject({ verdict: 'satisfiable', warnings: [] });
  },
  /** A script that names a constraint file after the language must preserve it. */
  async act(text, kb) {
    expect((await verify(text, kb ? read(kb) : ['no none'])).verdict).toBe('preserved');
  },
  async json(text) {
    expect((await check(['exists any'], text)).verdict).toBe('holds');
  },
  js(text) {
    const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', text], { encoding: 'utf8' });
    expect(stdout.trim()).toBe(/\/\/ (.*)\n$/.exec(text)[1]);
  },
};

describe.each(PAGES)('%s', (page) => {
  const text = read(page);
  for (const [, language, argument, body] of text.matchAll(/^```(\w+) ?(.*)\n([^]*?)^```$/gm)) {
    if (language in RUNNERS)
      test(`${language}: ${body.split('\n')[0]}`, () => RUNNERS[language](body, argument));
  }

  test('links lead to files', () => {
    const targets = [...text.matchAll(/\]\((?!https?:)([^)#\s]+)[^)\s]*\)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(dirname(page), target)))).toEqual([]);
  });
});

test('the reserved words are all listed', () => {
  expect(/```text\n([^`]*)\n```/.exec(read('docs/language.md'))[1].split(/\s+/)).toEqual(KEYWORDS.toSorted());
});
