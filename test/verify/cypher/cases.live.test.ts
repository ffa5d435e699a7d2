// The answers that the other tests expect are those of the server.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { command, folderWith } from '../../support/command.js';
import { CYPHER_CASES } from '../../support/cypher/cases.js';
import { SURPRISES } from '../../support/cypher/surprises.js';
import { autoCommitted, describeLive, liveCommand, resetTo } from '../../support/database.js';
import { read } from '../../support/library.js';

/** These need a scan to meet their nodes or edges in one order, which `replay` does not choose. */
const BY_ID_ORDER = /procedure-runs-row-by-row|merge-on-match-before-on-create/;

describeLive('files that break a constraint on the server', () => {
  test.each(SURPRISES)('after %s, %s breaks `%s`', async (setUp, text, constraint) => {
    const cwd = folderWith({ 'k.kb': `constraint c: ${constraint}` });
    await resetTo(setUp);
    expect(liveCommand('check --kb k.kb', { cwd }).status).toBe(0);
    await autoCommitted(...text.split(';'));
    expect(liveCommand('check --kb k.kb', { cwd }).status).toBe(1);
  });

  const broken = CYPHER_CASES.filter(
    ({ group, path, violated }) =>
      group !== 'cypher' && Object.keys(violated).length > 0 && !BY_ID_ORDER.test(path),
  );
  test.each(broken)('replay refutes no counterexample of $path', async ({ path, kbPath, postPath }) => {
    await resetTo();
    const files = [path, '--kb', kbPath, ...(postPath ? ['--post', postPath] : []), '--format', 'json'];
    const report = join(
      folderWith({ 'report.json': command([...files, '--no-repair']).stdout }),
      'report.json',
    );
    const { results } = JSON.parse(liveCommand(['replay', report, ...files]).stdout);
    const isBatched = read(path).includes('apoc.periodic');
    expect(results).not.toEqual([]);
    for (const { verdict } of results)
      expect(verdict).toMatch(isBatched ? /^(reproduced|unknown)$/ : /^reproduced$/);
  });
});
