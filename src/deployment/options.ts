/** What the main command can ask beyond the library's `verify`. */
import type { InputFile, VerifyOptions } from '../inputs/options.js';
import type { Diagnostic, VerifyReport } from '../report/types.js';
import type { Seat } from './board.js';
import type { Memory } from './memory.js';
import type { RunnerName } from './runners/runner.js';
import type { Tree } from './tree.js';

/** One SCRIPT of the command line. */
export interface ScriptArgument {
  readonly path: string;
  /** For a folder or a glob: the files that it covers, of every kind and in any order. */
  readonly found?: readonly string[];
}

/** The project as it was at a git commit. */
export interface Base {
  /** As the user wrote it. */
  readonly ref: string;
  /** Missing if the file did not exist then. */
  readonly kb: InputFile | undefined;
  readonly readImport: (path: string, importer: string) => InputFile;
  /** What a script was then: `same`, its earlier content, or nothing if it is new to that runner. */
  readonly earlier: (path: string, runner?: RunnerName) => 'same' | InputFile | undefined;
  /** By the paths of today. */
  readonly tree?: Tree;
}

/** Counts from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface GateOptions extends Omit<VerifyOptions, 'scripts'> {
  readonly scripts: readonly ScriptArgument[];
  readonly read: (path: string) => InputFile;
  readonly tree?: Tree;
  /** By default it is detected. */
  readonly runner?: RunnerName;
  readonly embedded?: boolean;
  readonly base?: Base;
  readonly latest?: number;
  readonly after?: string;
  readonly perStatement?: boolean;
  /** Questions to ask besides the constraints. */
  readonly also?: readonly string[];
  /** The rollback of the scripts. */
  readonly down?: InputFile;
  readonly shard?: Shard;
  readonly baseline?: {
    /** Missing if it is about to be written for the first time. */
    readonly file: InputFile | undefined;
    /** A script's path as the baseline has it: relative to that file, with `/`. */
    readonly pathOf: (path: string) => string;
    /** Accept every finding of this run. */
    readonly update: boolean;
  };
  /** True by default. */
  readonly failOnUnknown?: boolean;
  /** Look for a repair for each violation. */
  readonly repair?: boolean;
  /** Called often, also while one hard question is worked on. */
  readonly onProgress?: (done: number, total: number) => void;
  /** Called as often, while other threads could help. Each would call the gate with the same inputs, and a `seat`. */
  readonly hire?: (memory: SharedArrayBuffer) => void;
  readonly seat?: Seat;
  /** What earlier calls have proved. It cannot go with `hire` once it has something, as helpers would have other questions. */
  readonly memory?: Memory;
}

export interface GateOutcome {
  readonly report: VerifyReport;
  /** Why files cannot be read, unless the baseline accepts that. */
  readonly errors: readonly Diagnostic[];
  /** With `baseline.update`: the new text of that file. */
  readonly baseline?: string;
}
