// Each pull request of the guide goes through the gate, and prints what the page shows.
import { expect, test } from 'vitest';
import { verifyText } from '../src/report/verify-text.js';
import { runGate } from './support/gate.js';
import { read } from './support/library.js';

test('docs/everyday.md', async () => {
  const page = read('docs/everyday.md');
  const blocks = (language) =>
    [...page.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)\\n\`\`\`$`, 'gm'))].map(([, text]) => text);
  let [rules, files] = [blocks('kb')[0].split('\n'), {}];
  const printed = [];
  for (const [index, migration] of blocks('cypher').entries()) {
    const base = { kb: rules.join('\n'), files };
    const diff = blocks('diff')[index].split('\n');
    rules = [
      ...rules.filter((rule) => !diff.includes(`-${rule}`)),
      ...diff.filter((line) => line[0] === '+').map((line) => line.slice(1)),
    ];
    files = { ...files, [`V${index + 1}__change.cypher`]: migration };
    const report = await runGate(files, rules.join('\n'), { base, assume: ['all'] });
    printed.push(verifyText(report, 0).replace(' in 0.0 s\n', ''));
  }
  expect(printed).toEqual(blocks('text'));
});
