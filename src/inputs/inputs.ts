/** Reads the files of one call, and gathers the warnings about them. */
import type { Graph } from '../graph/graph.js';
import type { Lookup, ReadonlyGraph } from '../graph/readonly-graph.js';
import { asUtf8, decode, decodingWarnings } from '../language/decode.js';
import { definitionFor, type Definitions } from '../language/definitions.js';
import { type KnowledgeBase, readKnowledgeBase } from '../language/knowledge-base.js';
import { placeOf } from '../language/places.js';
import { readQueries } from '../language/queries.js';
import { readScript } from '../language/script.js';
import type { Mention } from '../language/syntax.js';
import { TypeCheck } from '../language/type-check.js';
import { findTypos } from '../language/typos.js';
import { writeName } from '../language/words.js';
import { parametersIn, type refuseDetails, refuseParameters } from '../logic/constructs.js';
import { cutOffAfter, ifInTime, inTime } from '../logic/cut-off.js';
import { InputProblem, type Problem, reject } from '../logic/errors.js';
import { releaseTerms } from '../logic/intern.js';
import { LIMITS } from '../logic/limits.js';
import type { ParameterTypes } from '../logic/parameter-types.js';
import type { PatternQuery } from '../logic/pattern.js';
import { type Action, allSteps, type Constraint, type Source, type Span, termsOf } from '../logic/script.js';
import type { SymbolKind } from '../logic/vocabulary.js';
import { diagnosticOf } from '../report/diagnostic.js';
import type { Diagnostic } from '../report/types.js';
import { Budget, Interrupted } from '../solver/budget.js';
import type { Settings } from '../verify/goal.js';
import {
  type CommonOptions,
  DEFAULT_TIMEOUT_SECONDS,
  InputError,
  type InputFile,
  type ProofOptions,
} from './options.js';

/** Runs one call of the library, and turns what is wrong with its input into an `InputError`. */
export async function withInputs<Report>(
  options: CommonOptions,
  call: (inputs: Inputs) => Report | Promise<Report>,
): Promise<Report> {
  releaseTerms();
  try {
    const inputs = new Inputs(options);
    // This covers the call up to its first `await`.
    return await inTime(() => call(inputs));
  } catch (error) {
    throw error instanceof InputProblem ? new InputError(diagnosticOf(error.problem)) : error;
  }
}

/** In the place of a constraint file, where none is needed. */
export const NO_CONSTRAINTS: InputFile = { name: '(no constraints)', content: '' };

export const isCypher = ({ name }: Pick<InputFile, 'name'>): boolean => /\.(cypher|cql|cyp)$/i.test(name);
export const sourceOf = ({ name, content }: InputFile): Source => decode(name, content, LIMITS.sourceBytes);

const knowledgeBaseIn = (
  file: InputFile,
  readImport: CommonOptions['readImport'],
  mayBeEmpty = false,
  read = sourceOf,
): KnowledgeBase =>
  inTime(() =>
    readKnowledgeBase(
      read(file),
      readImport && ((path, importer) => read(readImport(path, importer))),
      mayBeEmpty,
    ),
  );

/** What is wrong with a graph file of this size is said even when the time is up. */
const QUICKLY_READ_BYTES = 1 << 18;

async function plainGraphIn(file: InputFile, pace?: (work: number) => void): Promise<Graph> {
  // Loaded only here, as the schema validator is slow to start.
  const { readGraph } = await import('../graph/read.js');
  return readGraph(decode(file.name, file.content, LIMITS.graphBytes), pace);
}

interface Word {
  readonly kind: SymbolKind;
  readonly name: string;
}

export class Inputs {
  readonly budget: Budget;
  readonly settings: Settings;
  private readonly knowledgeBases: KnowledgeBase[] = [];
  private readonly mentions: (readonly Mention[])[] = [];
  private readonly problems: (readonly Problem[])[] = [];
  private readonly inGraph: (readonly Word[])[] = [];

  constructor(private readonly options: ProofOptions) {
    const { timeoutSeconds = DEFAULT_TIMEOUT_SECONDS, explain = false, illustrate = false } = options;
    if (!(timeoutSeconds > 0))
      reject(
        'the time limit must be a positive number of seconds',
        undefined,
        'for example, `--timeout 120`',
      );
    this.budget = new Budget(timeoutSeconds);
    cutOffAfter(this.budget.millisecondsLeft);
    this.settings = { budget: this.budget, explain, illustrate };
  }

  source(file: InputFile): Source {
    const source = sourceOf(file);
    this.warn(decodingWarnings(source));
    return source;
  }

  knowledgeBase(file: InputFile): KnowledgeBase {
    const read = knowledgeBaseIn(file, this.options.readImport, file.name === NO_CONSTRAINTS.name, (each) =>
      this.source(each),
    );
    for (const earlier of this.knowledgeBases)
      this.problems.push(
        abbreviatedElsewhere(read, earlier),
        abbreviatedElsewhere(earlier, read),
        illTyped(read, earlier),
      );
    this.knowledgeBases.push(read);
    this.mentions.push(read.mentions);
    return read;
  }

  /** For a command that looks at one graph, and so passes over each `keep`. It stops at what `refuse` rejects. */
  constraintsFor(
    command: string,
    file: InputFile,
    refuse: typeof refuseDetails = refuseParameters,
  ): KnowledgeBase {
    const read = this.knowledgeBase(file);
    for (const { statement, span } of read.constraints) refuse(`\`${command}\``, statement, span);
    if (read.constraints.length === 0)
      this.warn([
        {
          message: `\`${file.name}\` has only \`keep\` constraints, which \`${command}\` passes over`,
          help: 'they are about a run, not about one graph',
        },
      ]);
    return read;
  }

  /** Where two files declare one parameter, the later counts. */
  get parameterTypes(): ParameterTypes {
    return new Map(this.knowledgeBases.flatMap(({ parameters }) => [...parameters]));
  }

  /** Constraints as they once were. Nobody can mend those, so they get no warnings, and there may be none. */
  earlier(file: InputFile, readImport: CommonOptions['readImport']): readonly Constraint[] {
    const declared = this.parameterTypes;
    // A parameter that is no longer declared has no meaning in the run.
    return knowledgeBaseIn(file, readImport, true).goals.filter(({ statement }) =>
      parametersIn(statement).every((name) => declared.has(name)),
    );
  }

  /** The `assumes` of a report as constraints, but for the types of parameters, which no graph can show. */
  assumed(statements: readonly string[]): readonly Constraint[] {
    const ofGraphs = [...new Set(statements)].filter((text) => !text.startsWith('parameter $'));
    const content = ofGraphs
      .map((text) => `constraint ${writeName(`(assumed) ${text}`)}: ${text}\n`)
      .join('');
    return knowledgeBaseIn({ name: '--assume', content }, undefined, true).constraints;
  }

  /** A script can use the abbreviations of the constraint files that were read before it. */
  script(file: InputFile): readonly Action[] {
    if (isCypher(file)) {
      reject(
        `\`${file.name}\` is a Cypher file, and this command needs an \`.act\` script`,
        undefined,
        'Cypher can be verified, translated, preflighted and replayed',
      );
    }
    const { actions, mentions, warnings } = inTime(() => readScript(this.source(file), this.definitions));
    for (const mention of mentions) this.rejectAmbiguous(mention);
    const mayCompare = mentions.some(({ kind }) => kind === 'value') || this.parameterTypes.size > 0;
    for (const step of mayCompare ? actions.flatMap(({ steps }) => allSteps(steps)) : [])
      for (const term of termsOf(step))
        refuseParameters('an `.act` script', term, step.span, 'its parameters are nodes; write a literal');
    this.mentions.push(mentions);
    this.problems.push(warnings);
    return actions;
  }

  /** Like a script, it can use the abbreviations that were read before it. */
  queries(file: InputFile): readonly PatternQuery[] {
    const { queries, mentions } = inTime(() => readQueries(this.source(file), this.definitions));
    for (const mention of mentions) this.rejectAmbiguous(mention);
    this.mentions.push(mentions);
    return queries;
  }

  action(file: InputFile, name: string | undefined): Action {
    return this.choose(this.script(file), name);
  }

  /** The actions must be those of one file. */
  choose<Choice extends Pick<Action, 'name' | 'span'>>(
    actions: readonly Choice[],
    name: string | undefined,
  ): Choice {
    if (name === undefined && actions.length === 1) return actions[0];
    const problem = name === undefined ? 'has several actions' : `has no action \`${name}\``;
    const choices = actions.map((action) => `\`${action.name}\``).join(', ');
    return (
      actions.find((action) => action.name === name?.normalize('NFC')) ??
      reject(
        `\`${actions[0].span.source.name}\` ${problem}`,
        undefined,
        `choose one with \`--action\`: ${choices}`,
      )
    );
  }

  /** The graph must have a node for each of the names. */
  async graph(file: InputFile, names: Iterable<string>): Promise<Graph> {
    return this.admitted(await plainGraphIn(file), file, names);
  }

  /** The same for a graph that is only looked at, which takes much less time and memory. The budget covers the reading. */
  async readonlyGraph(
    file: InputFile,
    names: Iterable<string>,
    budget: Budget,
  ): Promise<ReadonlyGraph | Interrupted> {
    const { readPackedGraph } = await import('../graph/packed/read.js');
    try {
      const bytes = asUtf8(file.content, LIMITS.graphBytes, budget.charge);
      const graph = bytes && readPackedGraph(bytes, budget.charge);
      const pace = file.content.length > QUICKLY_READ_BYTES ? budget.charge : undefined;
      return this.admitted(graph ?? (await plainGraphIn(file, pace)), file, names);
    } catch (error) {
      if (error instanceof Interrupted) return error;
      throw error;
    }
  }

  private admitted<View extends ReadonlyGraph>(graph: View, file: InputFile, names: Iterable<string>): View {
    for (const name of names) {
      if (graph.names.has(name)) continue;
      const span = this.placeOfName(name);
      reject(
        `\`${file.name}\` has no node for the name \`${name}\``,
        span,
        `add "names": {${JSON.stringify(name)}: "ID"} to it, with the id of that node`,
      );
    }
    const words = (kind: SymbolKind, entries: Lookup<string, unknown>): Word[] =>
      [...entries.keys()].map((name) => ({ kind, name }));
    this.inGraph.push(
      words('label', graph.labels),
      words('edge', graph.edges),
      words('key', graph.properties),
      graph.edgeKeys().map((name) => ({ kind: 'key', name })),
    );
    return graph;
  }

  noteMentions(mentions: readonly Mention[]): void {
    this.mentions.push(mentions);
  }

  warn(problems: readonly Problem[]): void {
    this.problems.push(problems);
  }

  /** For reading what the user did not write. */
  quietly<Result>(read: () => Result): Result {
    const [mentions, problems] = [this.mentions.length, this.problems.length];
    try {
      return read();
    } finally {
      this.mentions.length = mentions;
      this.problems.length = problems;
    }
  }

  mentionsLabel(name: string): boolean {
    return this.mentions.flat().some((mention) => mention.kind === 'label' && mention.name === name);
  }

  placeOfName(name: string): Span | undefined {
    return this.mentions.flat().find((mention) => mention.kind === 'name' && mention.name === name)?.span;
  }

  /** Words that a database has are no typos, and a word that is like one of them may be. */
  noteWordsInUse(words: readonly Word[]): void {
    this.inGraph.push(words);
  }

  warnings(others: readonly Problem[] = []): Diagnostic[] {
    const known = [
      ...this.knowledgeBases.flatMap((kb) => [...kb.definitions.values()]),
      ...this.inGraph.flat(),
    ];
    const typos = ifInTime(() => findTypos(this.mentions.flat(), known)) ?? [];
    return [...this.problems.flat(), ...typos, ...others].map(diagnosticOf);
  }

  private get definitions(): Definitions {
    return new Map(this.knowledgeBases.flatMap((kb) => [...kb.definitions]));
  }

  private rejectAmbiguous(mention: Mention): void {
    const [first, second] = [0, -1].map((index) => {
      const kb = this.knowledgeBases.at(index);
      return kb && definitionFor(kb.definitions, mention);
    });
    if (first === undefined || second === undefined || first.body === second.body) return;
    reject(
      `\`${mention.name}\` has two different definitions`,
      mention.span,
      `they are at ${placeOf(first.span)} and ${placeOf(second.span)}; rename one`,
    );
  }
}

/** Only a warning, since a file without types means what it always did. */
function illTyped(using: KnowledgeBase, declaring: KnowledgeBase): Problem[] {
  if (using.types.size > 0 || declaring.types.size === 0) return [];
  const check = new TypeCheck(declaring.types, declaring.constraints, using.mentions);
  const problem = check.firstProblem(using.constraints);
  return problem === undefined ? [] : [problem];
}

function abbreviatedElsewhere(using: KnowledgeBase, defining: KnowledgeBase): Problem[] {
  const problems = new Map<unknown, Problem>();
  for (const mention of using.mentions) {
    const definition = definitionFor(defining.definitions, mention);
    if (
      definition === undefined ||
      problems.has(definition) ||
      definitionFor(using.definitions, mention) !== undefined
    )
      continue;
    problems.set(definition, {
      message: `\`${mention.name}\` is a plain ${definition.kind === 'label' ? 'label' : 'edge type'} here, but an abbreviation at ${placeOf(definition.span)}`,
      span: mention.span,
      help: 'to use the abbreviation, define or import it in this file too',
    });
  }
  return [...problems.values()];
}
