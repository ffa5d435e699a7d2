import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { CLI, command, folderWith } from '../support/command.js';
import { contents, describeLive, resetTo, SERVER } from '../support/database.js';
import { read } from '../support/library.js';
import { freePort } from '../support/neo4j/server.js';

const FILES = { 'k.kb': 'constraint c: no B', 's.act': 'label B += A', 'out.kb': 'as it was' };

/** Not the blocking `command`, as the relay runs in this process. */
function run(args, cwd, env) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, ...SERVER, ...env } };
    execFile(process.execPath, [CLI, ...args.split(' ')], options, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** Passes traffic on to the real server, until the client sends `trigger`. Then it cuts the line, or goes silent. */
async function relay(trigger, fault) {
  const sockets = [];
  let failed = false;
  const listener = createServer((client) => {
    const server = connect(Number(new URL(SERVER.NEO4J_URI).port), '127.0.0.1');
    for (const socket of [client, server]) sockets.push(socket.on('error', () => {}));
    server.on('data', (data) => failed || client.write(data));
    client.on('data', (data) => {
      if (!failed) server.write(data);
      failed ||= data.includes(trigger);
      if (failed && fault === 'cut') for (const socket of sockets) socket.destroy();
    });
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    listener.close();
  });
  return { NEO4J_URI: `bolt://127.0.0.1:${listener.address().port}` };
}

const failure = (message) => ({
  status: 4,
  stdout: '',
  stderr: expect.stringMatching(new RegExp(`^error: .*${message}.*\n$`)),
});

describeLive('a failing server gives exit 4 and one line', () => {
  beforeAll(() => resetTo());

  test.each(['bolt', 'neo4j', 'neo4j+s'])('nothing listens (%s)', async (scheme) => {
    const cwd = folderWith(FILES);
    const env = { NEO4J_URI: `${scheme}://127.0.0.1:${await freePort()}` };
    expect(await run('pull --output out.kb', cwd, env)).toEqual(failure('cannot reach Neo4j'));
    expect((await run('s.act --kb k.kb', cwd, env)).status).toBe(1);
  });

  test.each([
    ['--password wrong-secret', {}, 'refused the password of the user `neo4j`'],
    ['', { NEO4J_PASSWORD: '' }, 'needs a password'],
    ['--database nowhere', {}, 'has no database `nowhere`'],
    [
      '',
      { NEO4J_DATABASE: 'nowhere', NEO4J_URI: SERVER?.NEO4J_URI.replace('bolt', 'neo4j') },
      'has no database `nowhere`',
    ],
    ['', { NEO4J_URI: SERVER?.NEO4J_URI.replace('bolt', 'bolt+s') }, 'cannot reach Neo4j'],
  ])('wrong settings: %s %#', async (flags, env, message) => {
    const result = await run(`check --kb k.kb ${flags}`.trim(), folderWith(FILES), env);
    expect(result).toEqual(failure(message));
    expect(result.stderr).not.toContain('secret');
  });

  test('flags override the environment, and a password in a URI is not repeated', async () => {
    const cwd = folderWith(FILES);
    expect(
      (await run(`check --kb k.kb --uri ${SERVER.NEO4J_URI}`, cwd, { NEO4J_URI: 'nonsense' })).status,
    ).toBe(0);
    const { status, stderr } = await run(
      `check --kb k.kb --uri ${SERVER.NEO4J_URI.replace('//', '//neo4j:secret@')}`,
      cwd,
    );
    expect([status, stderr.includes('secret')]).toEqual([2, false]);
  });

  test('a server that never answers', async () => {
    expect(await run('check --kb k.kb', folderWith(FILES), await relay('', 'silence'))).toEqual(
      failure('cannot reach Neo4j'),
    );
  });

  test.each(['cut', 'silence'])(
    'a connection lost during `pull` leaves the file as it was (%s)',
    async (fault) => {
      const cwd = folderWith(FILES);
      expect(await run('pull --infer --output out.kb', cwd, await relay('labels(n)', fault))).toEqual(
        failure('lost the connection'),
      );
      expect([read(join(cwd, 'out.kb')), readdirSync(cwd).sort()]).toEqual([
        'as it was',
        Object.keys(FILES).sort(),
      ]);
    },
  );

  test('a connection lost during `replay` leaves the database as it was', async () => {
    const cwd = folderWith(FILES);
    writeFileSync(join(cwd, 'report.json'), command('s.act --kb k.kb --format json', { cwd }).stdout);
    expect(
      await run('replay report.json s.act --kb k.kb --keep', cwd, await relay('AS completed', 'cut')),
    ).toEqual(failure('lost the connection'));
    expect(await contents()).toEqual([]);
  });
});
