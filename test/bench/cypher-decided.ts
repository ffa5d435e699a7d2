// Prints how many goals of generated Cypher files are decided in 2 s each. Goals that a file cannot touch do not count.
// Usage: npm run bench:cypher [-- FILES [everyday|wild|details [FIRST_SEED]]]
// `wild` takes the files of the soundness tests, and `details` constraints on single edges, values and what a run keeps.
import { CypherReader } from '../../src/deployment/cypher-scripts.js';
import { verify } from '../../src/index.js';
import { withInputs } from '../../src/inputs/inputs.js';
import { generateConstraints, generateDetailedConstraints } from '../support/cypher/constraints.js';
import { generateFile } from '../support/cypher/generate.js';

const TARGET = 0.97;
const [count = '300', kind, first = '0'] = process.argv.slice(2);
const timeoutSeconds = Number(process.env.SECONDS_FOR_A_GOAL ?? 2);
const counts = { preserved: 0, violated: 0, unknown: 0 };

for (let seed = Number(first); seed < Number(first) + Number(count); seed++) {
  const script = { name: 'm.cypher', content: generateFile(seed, { everyday: kind !== 'wild' }).text };
  const lines = (kind === 'details' ? generateDetailedConstraints : generateConstraints)(seed).map(
    (statement, index) => `constraint c${index}: ${statement}`,
  );
  const kb = { name: 'k.kb', content: lines.join('\n') };
  const touched = await withInputs({}, (inputs) => {
    const constraints = inputs.knowledgeBase(kb).goals;
    const { footprint } = new CypherReader(inputs, constraints, {}).whole(script).translated;
    return lines.filter((_, index) => !footprint.keeps(constraints[index].statement));
  });
  for (const goal of touched) {
    const start = process.cpuUsage();
    const post = { name: 'goal.kb', content: goal };
    const [{ verdict, reason }] = (await verify({ scripts: [script], kb, post, timeoutSeconds })).results;
    counts[verdict]++;
    const seconds = (process.cpuUsage(start).user / 1e6).toFixed(1);
    if (process.env.VERBOSE && (verdict === 'unknown' || seconds > 1.5))
      console.log(
        `seed ${seed}, ${verdict} in ${seconds} s: ${goal}\n${lines.join('; ').replace(/constraint \w+: /g, '')}\n${script.content}${reason ?? ''}\n`,
      );
  }
}
const goals = counts.preserved + counts.violated + counts.unknown;
const share = 1 - counts.unknown / goals;
console.log(counts, `${(100 * share).toFixed(1)}% of ${goals} touched goals decided in ${timeoutSeconds} s`);
if (share < TARGET) process.exitCode = 1;
