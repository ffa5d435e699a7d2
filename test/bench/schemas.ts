// Times the `schema` commands, as whole processes. It fails on a wrong answer, or if conformance grows too fast.
// An argument, `conforms` or `subsumes`, chooses one table.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { range } from '../../src/logic/collections.js';
import { SCHEMA_GRAPHS } from './families/graph-file.js';
import { repeated, runProduct } from './processes.js';

const EDGES = [100_000, 1_000_000];
const SCHEMA_NODES = [100, 1000];
const MAX_RATIO = 12;

/** A ring with chords, whose last node allows `last` exams and the others `most`. */
const ring = (size, most, last) =>
  `root N0\n${range(size)
    .map(
      (node) => `node N${node} {
  next -> N${(node + 1) % size}  link${node} -> N${(7 * node + 3) % size}  exam | tutor -> Leaf
  require atmost(${node === size - 1 ? last : most}, exam) and (atleast(5, exam) or exactly(1, tutor))
}\n`,
    )
    .join('')}node Leaf {}\n`;

const cwd = mkdtempSync(join(tmpdir(), 'verify-action-'));
const write = (name, text) => writeFileSync(join(cwd, name), text);

const seconds = (words, verdict) =>
  repeated(() => {
    const run = runProduct(['schema', ...words, '--timeout', '120'], { cwd, limit: 120 });
    if (!run.stdout.startsWith(`${verdict}:`))
      throw new Error(`expected ${verdict}\n${run.stdout}${run.stderr}`);
    return run;
  }).seconds;

function table(heading, sizes) {
  console.log(
    `\n| ${heading} | answer | ${sizes.map((size) => size.toLocaleString('en')).join(' | ')} | ratio |`,
  );
  console.log('| --- | --- | --- | --- | --- |');
  return (name, verdict, time) => {
    if (!heading.includes(process.argv[2] ?? '')) return 0;
    const [small, large] = sizes.map(time);
    const ratio = large / small;
    console.log(
      `| ${name} | \`${verdict}\` | ${small.toFixed(2)} s | ${large.toFixed(2)} s | ${ratio.toFixed(1)} |`,
    );
    return ratio;
  };
}

try {
  let row = table('`schema subsumes`, by schema nodes', SCHEMA_NODES);
  for (const flags of [[], ['--bidirectional']]) {
    for (const [verdict, last] of Object.entries({ compatible: 30, refuted: 24 })) {
      row(['a ring with chords', ...flags.map((flag) => `\`${flag}\``)].join(', '), verdict, (size) => {
        write('old.schema', ring(size - 1, 25, 25));
        write('new.schema', ring(size - 1, 30, last));
        return seconds(['subsumes', 'old.schema', 'new.schema', ...flags], verdict);
      });
    }
  }

  row = table('`schema conforms`, by edges', EDGES);
  for (const [name, { schema, graph, flags = [], verdict }] of Object.entries(SCHEMA_GRAPHS)) {
    const ratio = row(name, verdict, (size) => {
      write('a.schema', schema);
      write('graph.json', graph(size));
      return seconds(['conforms', 'a.schema', '--graph', 'graph.json', '--root', 'n0', ...flags], verdict);
    });
    if (ratio > MAX_RATIO) process.exitCode = 1;
  }
} finally {
  rmSync(cwd, { recursive: true });
}
