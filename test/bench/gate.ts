// Gates 200 generated Cypher migrations against 300 constraints with the built command, checks the answers, and
// prints the ratio to the time of one migration.
// Usage: npm run bench:gate [-- FOLDER]   (keeps the project in FOLDER)
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FOLDERS, KINDS, MIGRATIONS, RULES, writeProject } from './families/migrations.js';
import { median, runProduct } from './processes.js';

const MAX_RATIO = 20;

const kept = process.argv[2];
const cwd = kept ?? mkdtempSync(join(tmpdir(), 'verify-action-'));

function seconds(script, migrations) {
  const args = [script, '--kb', 'app.kb', '--format', 'json', '--timeout', '600'];
  const { status, stdout, stderr, seconds: elapsed } = runProduct(args, { cwd });
  const expected = migrations.flatMap(({ breaks }) => breaks.map((finding) => `violated ${finding}`));
  const results = stdout === '' ? [] : JSON.parse(stdout).results;
  const found = results
    .filter(({ verdict }) => verdict !== 'preserved')
    .map(({ verdict, action, constraint }) => `${verdict} ${action} ${constraint}`);
  const isRight =
    status === Math.min(expected.length, 1) &&
    results.length === migrations.length * RULES &&
    found.sort().join() === expected.sort().join();
  if (!isRight)
    throw new Error(`wrong answers for ${script}: exit ${status}\n${found.join('\n')}\n${stderr}`);
  return elapsed;
}

try {
  writeProject(cwd);

  const singles = FOLDERS.safe
    .slice(0, KINDS)
    .map((single) => seconds(`safe/${single.action}.cypher`, [single]));
  const one = median(singles);
  console.log(`one migration: ${one.toFixed(2)} s, the median of ${singles.length} kinds`);
  for (const [folder, migrations] of Object.entries(FOLDERS)) {
    const all = seconds(folder, migrations);
    const bad = migrations.filter(({ breaks }) => breaks.length > 0).length;
    console.log(
      `${MIGRATIONS} migrations, ${bad} bad: ${all.toFixed(2)} s, ${(all / one).toFixed(1)} times one`,
    );
    if (all / one > MAX_RATIO) process.exitCode = 1;
  }
} finally {
  if (kept === undefined) rmSync(cwd, { recursive: true });
}
