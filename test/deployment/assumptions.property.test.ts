import { expect, test } from 'vitest';
import { generateConstraints } from '../support/cypher/constraints.js';
import { generateFile } from '../support/cypher/generate.js';
import { kbFile, verifyCypher } from '../support/library.js';
import { seeds } from '../support/seeds.js';

const asDeclaration = (text, index) =>
  text.startsWith('parameter $') ? text : `constraint assumed${index}: ${text}`;

test('what a result assumes or needs, added to the premises by hand, gives the proof without `assume`', async () => {
  const counts = { assumes: 0, needs: 0 };
  for (const seed of seeds(80)) {
    const { text } = generateFile(seed, { everyday: true });
    const post = generateConstraints(seed);
    const kb = seed % 3 === 0 ? post.slice(1) : post;
    const assume = seed % 4 === 0 ? [] : ['all'];
    const report = await verifyCypher(text, kb, { post, assume, timeoutSeconds: 3 }).catch((error) =>
      error.name === 'InputError' ? undefined : Promise.reject(error),
    );
    for (const [index, { assumes, needs }] of (report?.results ?? []).entries()) {
      const lines = assumes ?? needs?.map(({ statement }) => statement);
      if (lines === undefined) continue;
      counts[assumes ? 'assumes' : 'needs']++;
      const byHand = [kbFile(kb).content, ...lines.map(asDeclaration)].join('\n');
      expect(
        (await verifyCypher(text, byHand, { post: [post[index]] })).verdict,
        `${text}\n${byHand}\n${post[index]}`,
      ).toBe('preserved');
    }
  }
  expect([counts.assumes > 5, counts.needs > 0]).toEqual([true, true]);
});
