// What `--also completes` is told not to prove does fail on a real server.
import { afterAll, expect, test } from 'vitest';
import { folderWith } from '../support/command.js';
import { ABORTS, REFUSED } from '../support/cypher/aborts.js';
import { autoCommitted, describeLive, liveCommand, resetTo } from '../support/database.js';

describeLive('statements that fail on the server', () => {
  afterAll(() => resetTo());

  test.each([...new Set(ABORTS.map(([setUp]) => setUp))])('%s keeps its constraints', async (setUp) => {
    const kept = new Set(ABORTS.flatMap(([graph, , constraint]) => (graph === setUp ? constraint : [])));
    const kb = [...kept].map((each, index) => `constraint c${index}: ${each}`).join('\n');
    await resetTo(setUp);
    expect(liveCommand('check --kb k.kb', { cwd: folderWith({ 'k.kb': kb }) }).status).toBe(0);
  });

  test.each(ABORTS.map(([setUp, text]) => [text, setUp]))('%s', async (text, setUp) => {
    await resetTo(setUp);
    const statements = text.split(';').flatMap((each) => ['CALL db.prepareForReplanning()', each]);
    await expect(autoCommitted(...statements)).rejects.toThrow(/`toLower`|got deleted/);
  });

  test.each(REFUSED)('%s is refused', async (text) => {
    await resetTo();
    await expect(autoCommitted(text)).rejects.toThrow();
  });
});
