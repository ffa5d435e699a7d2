/** Reads scripts of either language, and makes a program and its courses of some that run one after another. */
import { type Inputs, isCypher } from '../inputs/inputs.js';
import type { InputFile } from '../inputs/options.js';
import { refuseParameters } from '../logic/constructs.js';
import type { ParameterTypes } from '../logic/parameter-types.js';
import { type Action, allSteps, type Constraint, type Named, type Source } from '../logic/script.js';
import type { Literal } from '../logic/values.js';
import { type Course, isAction, type Program } from '../verify/verifier.js';
import type { CypherReader } from './cypher-scripts.js';
import type { CypherScript, Runner } from './runners/runner.js';

export type Script = Action | CypherScript;

export const cypherAmong = (scripts: readonly Script[]): CypherScript[] =>
  scripts.filter((each): each is CypherScript => !isAction(each));

export interface ReaderOptions {
  /** Whether any of the files is Cypher. */
  readonly cypher?: boolean;
  readonly runner?: Runner;
  readonly procedures?: readonly string[];
  /** For the parameters of Cypher files. */
  readonly values?: ReadonlyMap<string, Literal>;
  readonly perStatement?: boolean;
  /** The text of every migration that there is, where that is known. */
  readonly history?: () => readonly Source[];
}

export interface CourseOptions {
  /** Whether some goal is not among the premises. */
  readonly establishes: boolean;
  /** Whether other migrations of the same deployment run first. */
  readonly followsOthers: boolean;
}

export class ScriptReader {
  private constructor(
    readonly inputs: Inputs,
    private readonly constraints: readonly Constraint[],
    private readonly perStatement: boolean,
    private readonly reader: CypherReader | undefined,
  ) {}

  static async of(
    inputs: Inputs,
    constraints: readonly Constraint[],
    options: ReaderOptions,
  ): Promise<ScriptReader> {
    const { cypher, procedures = [], perStatement = false } = options;
    // The code for Cypher is large, so it is loaded only where it is needed.
    const loaded = cypher || procedures.length > 0 ? await import('./cypher-scripts.js') : undefined;
    return new ScriptReader(
      inputs,
      constraints,
      perStatement,
      loaded && new loaded.CypherReader(inputs, constraints, options),
    );
  }

  /** A reader whose programs are also right for these constraints, and have parameters of these types. */
  extended(constraints: readonly Constraint[], types: ParameterTypes): ScriptReader {
    const all = [...this.constraints, ...constraints];
    return new ScriptReader(this.inputs, all, this.perStatement, this.reader?.extended(constraints, types));
  }

  get cypher(): CypherReader {
    if (this.reader === undefined) throw new Error('a Cypher file was not announced');
    return this.reader;
  }

  read(file: InputFile): readonly Script[] {
    if (isCypher(file)) return this.cypher.read(file);
    for (const { statement, span } of this.inputs.parameterTypes.size > 0 ? this.constraints : [])
      refuseParameters(`the script \`${file.name}\``, statement, span);
    return this.inputs.script(file);
  }

  /** Why the scripts cannot be taken for one run, if they cannot. */
  whyApart(scripts: readonly Script[]): string | undefined {
    const actions = scripts.filter(isAction);
    if (scripts.length < 2) return undefined;
    if (actions.length === 0)
      return this.cypher.shareParameters(scripts as CypherScript[])
        ? 'two of them have the same parameter'
        : undefined;
    if (actions.length < scripts.length) return 'they are not in one language';
    if (new Set<Source>(actions.map(({ span }) => span.source)).size < actions.length)
      return 'one file has several actions';
    // The node of such a parameter may be one that an earlier script created.
    return actions.slice(1).some(({ parameters }) => parameters.length > 0)
      ? 'a later one has a parameter'
      : undefined;
  }

  programOf(scripts: readonly Script[], { name, span }: Named): Program {
    if (scripts.every(isAction)) {
      const parameters = scripts.flatMap((action) => action.parameters);
      return { name, span, parameters, steps: scripts.flatMap(({ steps }) => steps) };
    }
    const statements = (scripts as readonly CypherScript[]).flatMap((script) => script.statements);
    return this.cypher.programOf({ name, span }, statements);
  }

  /** A run of actions may end before one that can abort, and where each step commits, after any step. */
  coursesOf(scripts: readonly Script[], whole: Program, options: CourseOptions): Course[] {
    if (!isAction(whole)) return this.cypher.coursesOf(scripts as CypherScript[], whole, options);
    const mayAbort = ({ steps }: Action): boolean => allSteps(steps).some(({ kind }) => kind === 'require');
    const starts = new Set((scripts as Action[]).filter(mayAbort).map(({ steps }) => steps[0]));
    const early = whole.steps.slice(1).flatMap((next, last): Course[] => {
      const { kind, span } = whole.steps[last];
      if (!starts.has(next) && !(this.perStatement && kind !== 'require')) return [];
      const program = (): Program => ({ ...whole, steps: whole.steps.slice(0, last + 1) });
      return [{ program, answersFor: 'standing', remarks: { stoppedAfter: span } }];
    });
    return [{ program: () => whole, answersFor: 'all', remarks: {} }, ...early];
  }
}
