// The rows about large graph files.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ourAnswers } from './contest.js';
import { SCHEMA_GRAPHS, treeFile } from './families/graph-file.js';
import { repeated, runProduct, runTimed } from './processes.js';
import { ratio, time } from './table.js';

const SIZE = 1_000_000;
const SECONDS = 120;
const PARSE = `JSON.parse(require('node:fs').readFileSync('graph.json', 'utf8'));
console.log(process.resourceUsage().maxRSS / 1024)`;
/** Like a schema, it follows every edge from the root and counts at every node. */
const LIKE_A_SCHEMA = `constraint reached: every any is some((^_)*, {root})
constraint few: every any is atmost(5, _)
`;

const shown = ({ seconds, megabytes }) => `${time(seconds)}, ${Math.round(megabytes)} MB`;
const isComplete = ({ undecided = 0, timedOut }) => undecided === 0 && !timedOut;
const ratios = (values) => values.map(ratio).join(', ');

export function graphRows({ seed, folder, cap, scale }) {
  const size = 5 * Math.max(Math.round((SIZE * scale) / 5), 2);
  const cwd = join(folder, 'graphs');
  const options = { cwd, limit: cap(SECONDS), memory: true };

  function write(files) {
    mkdirSync(cwd, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  }

  function check({ kb, graph, violated }) {
    write({ 'a.kb': kb, 'graph.json': graph });
    return ourAnswers(['check', '--kb', 'a.kb', '--graph', 'graph.json'], violated, options);
  }

  function checkTree(isBroken) {
    const we = check(treeFile({ size, seed, isBroken }));
    const base = repeated(() => {
      const run = runTimed(process.execPath, ['-e', PARSE], { cwd, limit: options.limit });
      return { ...run, megabytes: Number(run.stdout) };
    });
    return { we, base, times: [we.seconds / base.seconds, we.megabytes / base.megabytes] };
  }

  function conforms([name, { schema, graph, flags = [], verdict }]) {
    const base = check({ kb: LIKE_A_SCHEMA, graph: graph(size), violated: [] });
    write({ 'a.schema': schema });
    const words = ['schema', 'conforms', 'a.schema', '--graph', 'graph.json', '--root', 'root', ...flags];
    const we = repeated(() => {
      const run = runProduct(words, options);
      const answer = /^\w*/.exec(run.stdout)[0];
      const undecided = Number(run.timedOut || answer === 'unknown');
      return { ...run, undecided, wrong: undecided > 0 || answer === verdict ? [] : [name] };
    });
    return { we, base, times: [we.seconds / base.seconds] };
  }

  const row = (work, runs, most, target) => ({
    work,
    ours: runs.map(({ we }) => shown(we)).join('; '),
    ratio: runs.map(({ times }) => ratios(times)).join('; '),
    target: `at most ${most} times ${target} (${runs.map(({ base }) => shown(base)).join('; ')})`,
    met: runs.every(({ we, base, times }) => [we, base].every(isComplete) && Math.max(...times) <= most),
    wrong: runs.flatMap(({ we, base }) => [...we.wrong, ...base.wrong]),
  });

  const many = size.toLocaleString('en');
  return {
    'check-tree': () =>
      row(
        `\`check\` on ${many} nodes: a tree; one that breaks every rule`,
        [false, true].map(checkTree),
        1.5,
        '`JSON.parse`, in time and in memory',
      ),
    conforms: () =>
      row(
        `\`schema conforms\` on ${many} edges: ${Object.keys(SCHEMA_GRAPHS).join('; ')}`,
        Object.entries(SCHEMA_GRAPHS).map(conforms),
        2,
        '`check` of the same file',
      ),
  };
}
