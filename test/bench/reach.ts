// Prints the branches of the translation that no generated file reaches, by V8's own counts.
// Usage: npm run bench:reach [-- FILES]
import { Session } from 'node:inspector/promises';

const session = new Session();
session.connect();
await session.post('Debugger.enable');
await session.post('Profiler.enable');
await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });

const { signsIn, variable } = await import('../../src/logic/facts/formula.js');
const { generateFile, WORDS } = await import('../support/cypher/generate.js');
const { prepared } = await import('../support/facts/link.js');

const files = Number(process.argv[2] ?? 5000);
for (let seed = 0; seed < files; seed++) {
  const { history, tables, assumptions, risks } = prepared(
    generateFile(seed, { everyday: seed % 4 === 0 }),
  ).translation;
  const [x, end] = [variable('x'), history.writes.length];
  const lastState = ['node', 'edge'].flatMap((kind) => [
    history.isAlive(end, kind, x),
    ...WORDS.keys.map((key) => history.propertyOf(end, kind, x, key)),
    ...WORDS.labels.map((label) => history.hasLabel(end, x, label)),
  ]);
  // The facts of a symbol are written only when they are asked for.
  signsIn(
    [
      ...lastState,
      ...tables.map((table) => table.of()),
      ...assumptions.map(({ formula }) => formula),
      ...risks,
    ],
    () => true,
  );
}

let [unreached, length, unreachedLength] = [0, 0, 0];
for (const { url, scriptId, functions } of (await session.post('Profiler.takePreciseCoverage')).result) {
  if (!url.includes('/src/cypher/translate/')) continue;
  const { scriptSource } = await session.post('Debugger.getScriptSource', { scriptId });
  length += scriptSource.indexOf('//# sourceMappingURL');
  for (const { startOffset, endOffset, count } of functions.flatMap(({ ranges }) => ranges)) {
    if (count > 0) continue;
    unreached++;
    unreachedLength += endOffset - startOffset;
    console.log(`${url.split('/').at(-1)}: ${scriptSource.slice(startOffset, endOffset).slice(0, 100)}`);
  }
}
console.log(
  `${files} files leave ${unreached} branches unreached, ${((100 * unreachedLength) / length).toFixed(1)}% of the code`,
);
