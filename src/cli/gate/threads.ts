/** Helper threads for long runs. They get what the main thread has read, so that all work on the same files. */
import { availableParallelism } from 'node:os';
import { gate } from '../../api/gate.js';
import type { Seat } from '../../deployment/board.js';
import type { GateOptions } from '../../deployment/options.js';
import type { Tree } from '../../deployment/tree.js';
import { InputError, type InputFile } from '../../inputs/options.js';
import { millisecondsOfRun } from '../clock.js';

/** A helper has to read the problem again, and starts with code that is not yet optimised. */
const ALONE_MILLISECONDS = 3000;
const MAX_DEFAULT_THREADS = 4;

type Plain = Omit<GateOptions, 'read' | 'readImport' | 'tree' | 'base' | 'baseline' | 'onProgress' | 'hire'>;
type Answers = Map<string, unknown>;

interface Assignment {
  readonly options: Plain & { readonly seat: Seat };
  readonly base?: { readonly ref: string; readonly kb: InputFile | undefined };
  readonly answers: Answers;
}

/** The options with each function that reads a file passed through `wrap`. */
function reading(
  { read, readImport, tree, base }: Partial<GateOptions>,
  wrap: <Read>(name: string, given: Read | undefined) => Read,
): Pick<GateOptions, 'read' | 'readImport' | 'tree' | 'base'> {
  const wrapped = (name: string, given: Tree | undefined): Tree => ({
    file: wrap(`${name} file`, given?.file),
    filesIn: wrap(`${name} files`, given?.filesIn),
    foldersUpFrom: wrap(`${name} folders`, given?.foldersUpFrom),
  });
  return {
    read: wrap('read', read),
    readImport: wrap('import', readImport),
    tree: wrapped('now', tree),
    base: base && {
      ...base,
      tree: wrapped('then', base.tree),
      readImport: wrap('then', base.readImport),
      earlier: wrap('earlier', base.earlier),
    },
  };
}

export function withThreads(options: GateOptions, jobs: number | undefined): GateOptions {
  if (jobs === 1 || options.memory?.isEmpty === false) return options;
  const answers: Answers = new Map();
  const recorded = reading(options, <Read>(name: string, given: Read | undefined) => {
    return ((...args: string[]) => {
      const answer = (given as (...args: string[]) => InputFile)(...args);
      answers.set(JSON.stringify([name, ...args]), answer);
      return answer;
    }) as Read;
  });
  let isHired = false;
  const hire = (memory: SharedArrayBuffer): void => {
    if (isHired || (jobs === undefined && millisecondsOfRun() < ALONE_MILLISECONDS)) return;
    isHired = true;
    const threads = jobs ?? Math.min(availableParallelism(), MAX_DEFAULT_THREADS);
    const { base } = options;
    // A helper must plan the same jobs, so it gets every option that is plain data.
    const isPlain = ([name, value]: [string, unknown]): boolean =>
      typeof value !== 'function' &&
      !['tree', 'base', 'memory', 'baseline', 'explain', 'illustrate'].includes(name);
    const plain = Object.fromEntries(Object.entries(options).filter(isPlain)) as Plain;
    for (let index = 1; index < threads; index++)
      start({
        options: { ...plain, seat: { memory, index, threads } },
        base: base && { ref: base.ref, kb: base.kb },
        answers,
      });
  };
  return { ...options, ...recorded, hire };
}

function start(assignment: Assignment): void {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the solver does not yield, so `import()` would never settle
  const { Worker } = require('node:worker_threads') as typeof import('node:worker_threads');
  const env = { ...process.env, VERIFY_ACTION_HELPER: '1' };
  // The main thread does whatever a helper fails to.
  new Worker(`${__dirname}/start.cjs`, { workerData: assignment, env }).on('error', () => undefined).unref();
}

export async function help(): Promise<void> {
  const { options, base, answers } = (await import('node:worker_threads')).workerData as Assignment;
  const replayed = reading({ base: base as GateOptions['base'] }, <Read>(name: string) => {
    return ((...args: string[]) => {
      const key = JSON.stringify([name, ...args]);
      if (!answers.has(key)) throw new InputError({ message: 'the main thread could not read this' });
      return answers.get(key);
    }) as Read;
  });
  await gate({ ...options, ...replayed });
}
