import { expect, test } from 'vitest';
import { CYPHER_CASES } from '../../support/cypher/cases.js';
import { check, read, verifyCypher } from '../../support/library.js';

test.each(CYPHER_CASES)('$path gets its answers', async ({ path, kbPath, postPath, violated }) => {
  const [kb, post] = [read(kbPath), postPath && read(postPath)];
  const { results } = await verifyCypher(read(path), kb, { post, timeoutSeconds: 240 });
  expect(results.map(({ constraint, verdict }) => [constraint, verdict])).toEqual(
    results.map(({ constraint }) => [constraint, constraint in violated ? 'violated' : 'preserved']),
  );
  for (const { constraint, counterexample } of results.filter(({ verdict }) => verdict === 'violated')) {
    expect((await check(kb, counterexample.before)).verdict).toBe('holds');
    // A graph file composes the accents of its names, which is what one case is about. And no one graph breaks a `keep`.
    if (path.includes('decomposed') || kb.includes(`${constraint}: keep`)) continue;
    const afterwards = await check(post ?? kb, counterexample.after);
    expect(afterwards.results.find((result) => result.constraint === constraint).verdict).toBe('violated');
  }
});
