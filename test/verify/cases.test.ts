import { existsSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { apply, check, read, verify } from '../support/library.js';

const folders = ['cases/zoi', 'cases/ext', 'workloads'].flatMap((group) =>
  readdirSync(`fixtures/${group}`).map((name) => `fixtures/${group}/${name}`),
);

test.each(folders)('%s gets its answers, with counterexamples that replay', async (folder) => {
  const [script, kb] = ['script.act', 'pre.kb'].map((name) => read(`${folder}/${name}`));
  const post = existsSync(`${folder}/post.kb`) ? read(`${folder}/post.kb`) : undefined;
  const expected = JSON.parse(read(`${folder}/violated.json`));
  const file = { name: 'script.act', content: script };
  const { results, warnings } = await verify(script, kb, { post, scripts: [file] });

  expect(warnings).toEqual([]);
  expect([...new Set(results.map(({ action }) => action))]).toEqual(Object.keys(expected));
  for (const { action, constraint, verdict, counterexample } of results) {
    const size = expected[action][constraint];
    expect([action, constraint, verdict]).toEqual([
      action,
      constraint,
      size === undefined ? 'preserved' : 'violated',
    ]);
    if (size === undefined) continue;
    const { before, after, params } = counterexample;
    if (size !== null) expect(before.nodes).toHaveLength(size);
    expect((await check(kb, before)).verdict).toBe('holds');
    expect((await apply(script, before, { script: file, action, params })).graph).toEqual(after);
    const afterwards = await check(post ?? kb, after);
    expect(afterwards.results.find((result) => result.constraint === constraint).verdict).toBe('violated');
  }
});
