import type { Diagnostic, Location } from '../report/types.js';

/** A file that the caller has read. */
export interface InputFile {
  /** Shown in reports. A script without `action` declarations is named after it. */
  name: string;
  /** Bytes may be UTF-8 or UTF-16. */
  content: string | Uint8Array;
}

export interface CommonOptions {
  /**
   * Gives the file that `import "path"` means in the file named `importer`, or throws. One file must always
   * get the same name. Without this, an `import` is an input error.
   */
  readImport?: (path: string, importer: string) => InputFile;
  /** For the whole call; 60 by default. */
  timeoutSeconds?: number;
}

export interface ProofOptions extends CommonOptions {
  /** Adds `uses` to each proved result. */
  explain?: boolean;
  /** Adds `illustration` to a result whose smallest counterexample has self-loops or coincidences. */
  illustrate?: boolean;
}

export interface VerifyOptions extends ProofOptions {
  scripts: readonly InputFile[];
  kb: InputFile;
  /** What Cypher procedures can change, each as `NAME=EFFECT, …`. An effect is `label L`, `edge T`, `.key`, `create`, `delete` or `none`. */
  procedures?: readonly string[];
  /** The constraints that must hold afterwards; `kb` by default. */
  post?: InputFile;
  /** What to take for granted: `new-words`, `separate-labels`, `edge-ends`, `typed-parameters`, or `all`. */
  assume?: readonly string[];
}

export interface ImpliesOptions extends ProofOptions {
  kb: InputFile;
  goal: InputFile;
}

export interface SatOptions extends CommonOptions {
  kb: InputFile;
}

export interface CheckOptions extends CommonOptions {
  kb: InputFile;
  graph: InputFile;
}

export interface ApplyOptions extends CommonOptions {
  script: InputFile;
  graph: InputFile;
  /** Needed if the script has several actions. */
  action?: string;
  /** The id of a node for each parameter, by its name without `$`. */
  params?: Readonly<Record<string, string>>;
  /** Only its abbreviations are used. */
  kb?: InputFile;
}

export interface RegressOptions extends CommonOptions {
  script: InputFile;
  kb: InputFile;
  /** Needed if the script has several actions. */
  action?: string;
}

export const DEFAULT_TIMEOUT_SECONDS = 60;

/** The input is wrong. Any other error is a fault of the tool. */
export class InputError extends Error implements Diagnostic {
  override readonly name = 'InputError';
  readonly location?: Location;
  readonly excerpt?: string;
  readonly help?: string;

  constructor({ message, location, excerpt, help }: Diagnostic) {
    super(message);
    this.location = location;
    this.excerpt = excerpt;
    this.help = help;
  }
}
