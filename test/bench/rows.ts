// What is measured, and the target of each row.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { getOrCreate } from '../../src/logic/collections.js';
import { ourAnswers, ours, theirs } from './contest.js';
import { counter } from './families/counter.js';
import { graphFile } from './families/graph-file.js';
import { manyParameters } from './families/many-parameters.js';
import { manySteps } from './families/many-steps.js';
import { nestedStars } from './families/nested-stars.js';
import { pathsIn, violatedIn, writeProblem } from './families/problem.js';
import { tightSchema } from './families/tight-schema.js';
import { workload } from './families/workload.js';
import { graphRows } from './graph-rows.js';
import { LOGICS } from './lwb-formulas.js';
import { lwbRow } from './lwb.js';
import { repeated, runTimed } from './processes.js';
import { ratio, time } from './table.js';

const PEER_SECONDS = 60;
/** Where the target is a ratio to a peer's time, the peer gets longer to finish. */
const PATIENT_SECONDS = 180;
/** The product stops itself after 60 s. */
const OUR_SECONDS = 120;

const PAPER = {
  script: 'actions/migrate.act',
  kb: 'constraints/uni.kb',
  violated: { RemoveCourse: { requirements_have_course: null } },
};

const problemIn = (folder) => ({ ...pathsIn(folder), violated: violatedIn(folder) });
const isComplete = ({ undecided, timedOut }) => undecided === 0 && !timedOut;
const wrongOf = (...runs) =>
  runs.flatMap(({ name = 'ours', wrong }) => wrong.map((goal) => `${name}: ${goal}`));

function shown({ seconds, timedOut, undecided, goals, megabytes }) {
  const left =
    goals === undefined
      ? timedOut
        ? 'stopped'
        : `${undecided} undecided`
      : `${undecided} of ${goals} undecided`;
  return [time(seconds), (undecided > 0 || timedOut) && left, megabytes && `${Math.round(megabytes)} MB`]
    .filter(Boolean)
    .join(', ');
}

const shownPeers = (peers) => peers.map((peer) => `${peer.name} ${shown(peer)}`).join('; ') || 'none run';

/** Each row by its name, as a function that measures it. `cap` shortens a time limit. */
export function rowsFor(options) {
  const { seed, folder, workloads, cap, scale, withPeers } = options;
  const sized = (size, least) => Math.max(Math.round(size * scale), least);
  const generated = (name, generate, size, more) =>
    problemIn(writeProblem(join(folder, name), generate({ size, seed, ...more })));
  const run = (problem, more) => ours(problem, { limit: cap(OUR_SECONDS), ...more });
  const runPeers = (name, problem, seconds) =>
    withPeers ? theirs(problem, join(folder, `${name}.smt2`), cap(seconds)) : [];

  // Several rows compare with the same run.
  const measured = new Map();
  const migration = (name, more) =>
    getOrCreate(measured, name, () => {
      const [kind, size] = name.split('-');
      const isGiven = workloads !== undefined && existsSync(join(workloads, name));
      const problem = isGiven
        ? problemIn(join(workloads, name))
        : generated(name, workload, sized(Number(size), 20), { paths: kind === 'paths' });
      return { work: isGiven ? name : `${name}, generated`, problem, we: run(problem, more) };
    });

  function race(name, { work, problem, we }, times, seconds) {
    const peers = runPeers(name, problem, seconds);
    const finished = peers.filter(isComplete);
    // A peer that gave up on a goal would have needed longer, so its time is a lower bound.
    const best = Math.min(...(finished.length > 0 ? finished : peers).map((peer) => peer.seconds));
    const hasRatio = peers.length > 0 && isComplete(we);
    const isFaster = best / we.seconds >= times || (times === 1 && finished.length === 0);
    return {
      work,
      ours: shown(we),
      peers: shownPeers(peers),
      ratio: hasRatio ? `${finished.length > 0 ? '' : 'over '}${ratio(best / we.seconds)}` : '',
      target: times === 1 ? 'all decided, before any peer' : `${times} times as fast as the faster peer`,
      met: isComplete(we) && (hasRatio ? isFaster : undefined),
      wrong: wrongOf(we, ...peers),
    };
  }

  const atMost = (times, we, base, baseName) => ({
    ours: shown(we),
    ratio: ratio(we.seconds / base.seconds),
    target: `at most ${times} times ${baseName} (${shown(base)})`,
    met: isComplete(we) && isComplete(base) && we.seconds <= times * base.seconds,
    wrong: wrongOf(we, base),
  });

  function family(name, generate, size, describe) {
    const measure = () => {
      const problem = generated(name, generate, size);
      return race(name, { work: describe(size), problem, we: run(problem) }, 1, PEER_SECONDS);
    };
    return { [name]: measure };
  }

  function checkGraph(size) {
    const { kb, graph, violated } = graphFile({ size, seed });
    const place = join(folder, `check-${size}`);
    const [kbPath, graphPath] = [pathsIn(place).kb, join(place, 'graph.json')];
    mkdirSync(place, { recursive: true });
    writeFileSync(kbPath, kb);
    writeFileSync(graphPath, graph);
    return ourAnswers(['check', '--kb', kbPath, '--graph', graphPath], violated, { limit: cap(OUR_SECONDS) });
  }

  return {
    'plain-1000': () => race('plain-1000', migration('plain-1000'), 2, PATIENT_SECONDS),
    'plain-10000': () => race('plain-10000', migration('plain-10000'), 20, PATIENT_SECONDS),
    'paths-1000'() {
      const { work, problem, we } = migration('paths-1000');
      const row = atMost(2, we, migration('plain-1000').we, 'plain-1000');
      const peers = runPeers('paths-1000', problem, PEER_SECONDS);
      return { ...row, work, peers: shownPeers(peers), wrong: [...row.wrong, ...wrongOf(...peers)] };
    },
    'paths-10000'() {
      const { work, we } = migration('paths-10000', { memory: true });
      const row = atMost(12, we, migration('paths-1000').we, 'paths-1000');
      return { ...row, work, target: `${row.target}; under 1 GB`, met: row.met && we.megabytes < 1024 };
    },
    ...Object.fromEntries(
      Object.keys(LOGICS).map((logic) => [`lwb-${logic.toLowerCase()}`, () => lwbRow(logic, options)]),
    ),
    counter() {
      const bits = sized(12, 2);
      const we = run(generated('counter', counter, bits));
      const target = 'decided within the default time limit';
      return {
        work: `a ${bits}-bit counter`,
        ours: shown(we),
        target,
        met: isComplete(we),
        wrong: wrongOf(we),
      };
    },
    paper() {
      const bare = repeated(() => ({ ...runTimed(process.execPath, ['-e', '0']), undecided: 0 }));
      return { work: "the paper's example", ...atMost(3, run(PAPER), bare, '`node -e 0`') };
    },
    check() {
      const edges = sized(100_000, 4);
      const [small, large] = [edges, 10 * edges].map(checkGraph);
      const [few, many] = [edges, 10 * edges].map((count) => `${count.toLocaleString('en')} edges`);
      return { work: `\`check\` on ${many}`, ...atMost(12, large, small, few) };
    },
    ...graphRows(options),
    ...family('nested-stars', nestedStars, sized(4, 2), (size) => `stars nested ${size} deep`),
    ...family('many-parameters', manyParameters, sized(50, 3), (size) => `${size} parameters`),
    ...family('many-steps', manySteps, sized(500, 2), (size) => `${size} steps on one edge type`),
    ...family('tight-schema', tightSchema, sized(300, 24), (size) => `a tight schema of ${size} rules`),
  };
}
