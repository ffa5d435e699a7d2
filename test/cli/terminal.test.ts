// Colour, progress, Ctrl-C, `--watch` and completion. Tests wait for output, and never for a time.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { completionScript } from '../../src/cli/completion.js';
import { watched } from '../bench/watch.js';
import { CLI, command, folderWith } from '../support/command.js';
import { BAD, CONFIG, configText, KB, PROJECT } from './project.js';

const has = (program) => spawnSync(program, ['--version']).status === 0;
const env = { ...process.env, TERM: 'xterm', NO_COLOR: '', FORCE_COLOR: '', SHELL: '/bin/sh' };

/** Thirty pigeons do not fit in twenty-nine holes, which no SAT solver finds out. */
const pigeons = Array.from({ length: 30 }, (_, pigeon) => pigeon);
const holes = pigeons.slice(1);
const HARD_KB = [
  ...holes.map((hole) => `constraint h${hole}: disjoint(${pigeons.map((pigeon) => `P${pigeon}_${hole}`)})`),
  `constraint full: no Marked & ${pigeons.map((pigeon) => `(${holes.map((hole) => `P${pigeon}_${hole}`).join(' | ')})`).join(' & ')}`,
].join('\n');

function inTerminal(args, cwd) {
  const line = `exec "${process.execPath}" "${CLI}" ${args}`;
  const child = spawn('script', ['--quiet', '--return', '--command', line, '/dev/null'], { cwd, env });
  onTestFinished(() => void child.kill());
  const closed = once(child, 'close');
  let unread = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (unread += text));
  return {
    /** Gives what came before it. */
    async until(text) {
      while (!unread.includes(text)) {
        if (child.stdout.readableEnded) throw new Error(`no ${text} in ${unread}`);
        await Promise.race([once(child.stdout, 'data'), closed]);
      }
      const before = unread.slice(0, unread.indexOf(text));
      unread = unread.slice(before.length + text.length);
      return before;
    },
    async interrupt() {
      child.stdin.write('\x03');
      return (await closed)[0];
    },
  };
}

test('FORCE_COLOR paints text, unless NO_COLOR is set; JSON and names stay as they are', () => {
  const cwd = folderWith({ 'k.kb': 'constraint `\x1b[2J\nerror: c`: no A', 's.act': 'label A += any' });
  const output = (args, more) =>
    command(`s.act --kb k.kb${args}`, { cwd, env: { ...env, FORCE_COLOR: '1', ...more } }).stdout;
  const [painted, plain] = [output(''), output('', { NO_COLOR: '1' })];
  expect(painted).toContain('\x1b[1;31mviolated:\x1b[0m');
  expect(painted).not.toContain('merror:');
  expect(painted.replace(/\x1b\[[\d;]+m/g, '')).toBe(plain);
  expect(plain + output(' --format json')).not.toContain('\x1b');
});

test.runIf(has('script'))(
  'a hard problem shows progress, and Ctrl-C leaves the files as they were',
  async () => {
    const cwd = folderWith({ 'k.kb': HARD_KB, 's.act': 'label Marked += any', 'out.html': 'old' });
    const terminal = inTerminal('s.act --kb k.kb --timeout 1000 --format html=out.html', cwd);
    await terminal.until('\r\x1b[Kverifying: ');
    expect(await terminal.interrupt()).toBe(130);
    expect([readdirSync(cwd), readFileSync(join(cwd, 'out.html'), 'utf8')]).toEqual([
      ['k.kb', 'out.html', 's.act'],
      'old',
    ]);
  },
);

test.runIf(has('script'))(
  '`--watch` follows every input, outlives errors and stops a run in progress',
  async () => {
    const cwd = folderWith({
      ...PROJECT,
      'app.kb': 'import "rules.kb"',
      'hard.kb': HARD_KB,
      'mark.act': 'label Marked += any',
    });
    const save = (path, text) => {
      writeFileSync(join(cwd, 'saving'), text);
      renameSync(join(cwd, 'saving'), join(cwd, path));
    };
    const terminal = inTerminal('--watch --no-repair --timeout 1000', cwd);
    const run = () => terminal.until('watching for changes');
    expect(await run()).toContain('\x1b[1;31merror:\x1b[0m cannot import');
    save('rules.kb', KB);
    expect(await run()).toContain('3 preserved');
    save(CONFIG, configText({ kb: 'hard.kb', scripts: ['mark.act'] }));
    await terminal.until('verifying: ');
    save(CONFIG, configText());
    expect(await run()).toContain('3 preserved');
    save('migrations/V2__new.cypher', BAD);
    expect(await run()).toContain('1 violated');
    expect(await terminal.interrupt()).toBe(130);
  },
);

/** Each prints what it offers at the end of `$LINE`. */
const COMPLETERS = {
  bash: `source ./script; read -ra COMP_WORDS <<< "$LINE"; [[ $LINE == *' ' ]] && COMP_WORDS+=('')
    COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _verify_action x "\${COMP_WORDS[COMP_CWORD]}" "\${COMP_WORDS[COMP_CWORD - 1]}"
    printf '%s\\n' "\${COMPREPLY[@]}"`,
  zsh: `compdef() { }; compadd() { shift; print -l -- \${(M)@:#$PREFIX*} }; _files() { print -l -- $PREFIX*(N) }
    source ./script; words=("\${(@s: :)LINE}"); CURRENT=$#words; PREFIX=$words[-1]; _verify_action`,
  fish: 'source ./script; complete --do-complete "$LINE" | cut -f1',
};

test.each(Object.keys(COMPLETERS).filter(has))('%s completes commands, flags, values and files', (shell) => {
  const cwd = folderWith({ script: completionScript(shell, COMMANDS), 'app.kb': '' });
  for (const [line, offered] of [
    ['ini', 'init'],
    ['--git', '--git-base'],
    ['a.act --format sa', 'sarif'],
    ['implies --g', '--goal'],
    ['sat --format j', 'json'],
    ['sat --kb ap', 'app.kb'],
    ['completion z', 'zsh'],
    ['query eq', 'equivalent'],
    ['paths ex', 'extract'],
    ['paths extract --de', '--depth'],
    ['paths bound a --k', '--kb'],
    ['schema sub', 'subsumes'],
  ]) {
    const options = { cwd, env: { ...env, HOME: cwd, LINE: `verify-action ${line}` }, encoding: 'utf8' };
    expect(spawnSync(shell, ['-c', COMPLETERS[shell]], options).stdout.trim()).toBe(offered);
  }
});

test('`--watch` remembers no proof whose script, constraints or earlier migrations have changed', async () => {
  const rules = 'import "more.kb"\nconstraint c: every A is B';
  const more = (type) => `parameter $id :: ${type}\nconstraint typed: every A is .id :: integer`;
  const cwd = folderWith({
    'k.kb': rules,
    'more.kb': more('integer'),
    'm/V1__first.cypher': 'CREATE (:C);',
    'm/V2__second.cypher': 'CREATE (:A:B {id: $id});',
    'm/V3__third.act': 'label B += A',
  });
  const edits = [
    ['m/V1__first.cypher', 'CREATE (:C:D);'],
    ['m/V1__first.cypher', 'CREATE CONSTRAINT FOR (a:A) REQUIRE a.id IS UNIQUE;'],
    ['more.kb', more('float')],
    ['k.kb', rules.replace('is B', 'is B & C')],
    ['m/V2__second.cypher', 'CREATE (:A:B:C {id: 1});'],
    ['m/V2__second.cypher', 'CREATE (:A:B:C {id: 1.0});'],
    ['m/V3__third.act', 'label B -= A'],
  ].map(([path, text]) => ({ path, text }));
  const args = 'm --kb k.kb --also completes --no-repair --format json'.split(' ');
  const failing = (await watched(args, cwd, edits, 0)).map(({ stdout }) =>
    JSON.parse(stdout).results.flatMap(({ verdict, action, constraint }) =>
      verdict === 'preserved' || action.startsWith('V1') ? [] : `${action.slice(0, 2)} ${constraint}`,
    ),
  );
  expect(failing).toEqual([
    [],
    [],
    ['V2 (completes)'],
    ['V2 typed', 'V2 (completes)'],
    ['V2 typed', 'V2 c', 'V2 (completes)'],
    ['V2 (completes)'],
    ['V2 typed', 'V2 (completes)'],
    ['V2 typed', 'V2 (completes)', 'V3 c'],
  ]);
});
