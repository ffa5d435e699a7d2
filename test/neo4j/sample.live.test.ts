import { expect, test } from 'vitest';
import { describeLive, liveCommand, resetTo } from '../support/database.js';
import { implies, verdictsOf } from '../support/library.js';

describeLive('paths extract', () => {
  test('reads a sample around the bound root', async () => {
    await resetTo(
      "CREATE (:Alone), (home:Folder {name: 'home'})-[:HAS]->(:File)<-[:PINS]-(home), (home)-[:HAS]->(:File)",
    );
    const { stdout } = liveCommand('paths extract --root home --bind home=Folder.name=home --sample 3');
    const goals = ['path PINS within HAS from {home}', 'path HAS within PINS from {home}'];
    expect(await verdictsOf(implies(stdout, goals))).toEqual(['implied', 'refuted']);
    expect(liveCommand('paths extract --root home').stderr).toContain('--bind home=');
  });
});
