/** Reads Cypher files, and makes programs and courses of their scripts. */
import type { CypherFile, CypherStatement } from '../cypher/parse/ast.js';
import { adoptSpellings, confusionsIn, mayHaveAccents } from '../cypher/parse/spellings.js';
import { syntaxIn } from '../cypher/parse/walk.js';
import { wordsOf } from '../cypher/parse/words.js';
import { parametersOf } from '../cypher/run/parameters.js';
import { transactionMarker } from '../cypher/translate/translate.js';
import { type Inputs, isCypher, sourceOf } from '../inputs/inputs.js';
import type { InputFile } from '../inputs/options.js';
import { readProcedures } from '../inputs/procedures.js';
import { decodingWarnings } from '../language/decode.js';
import { stemOf } from '../language/script.js';
import { getOrCreate } from '../logic/collections.js';
import { inTime } from '../logic/cut-off.js';
import { type Problem, reject } from '../logic/errors.js';
import type { ParameterType, ParameterTypes } from '../logic/parameter-types.js';
import type { Constraint, RunQuestion, Source, Span } from '../logic/script.js';
import type { Statement } from '../logic/terms.js';
import { edgeKeySymbol, symbol, vocabularyOf } from '../logic/vocabulary.js';
import { type Form, formsOf } from '../verify/cypher/forms.js';
import { Piece, standsAlone } from '../verify/cypher/pieces.js';
import { CypherProgram } from '../verify/cypher/program.js';
import { SharedWords, TranslatedFile } from '../verify/cypher/translated-file.js';
import type { Settings, Verdict } from '../verify/goal.js';
import type { Premises } from '../verify/premises.js';
import type { Task } from '../verify/schedule.js';
import type { Course } from '../verify/verifier.js';
import { coursesOf, type CypherCourse, MAX_COURSES, mayLoseBatches } from './courses.js';
import { timesNamed, withDeclarations } from './declarations.js';
import { type Asked, verdictOnCypher } from './questions/cypher.js';
import { raceWarnings } from './races.js';
import { afterOthers } from './runners/cypher-text.js';
import { readAlone } from './runners/index.js';
import type { CypherScript, Listed } from './runners/runner.js';
import type { CourseOptions, ReaderOptions } from './scripts.js';

export class CypherReader {
  private readonly vocabulary: SharedWords;
  /** The files of the constraints, those of their words that may have accents, and the words that declare parameters. */
  private readonly spelled: { sources: Source[]; words: Set<string>; declared: Set<string> };
  private readonly decoded = new Set<Source>();
  private readonly pieces = new Map<CypherStatement, Piece>();

  constructor(
    private readonly inputs: Inputs,
    private readonly constraints: readonly Constraint[],
    private readonly options: ReaderOptions,
    parameterTypes = inputs.parameterTypes,
  ) {
    const statements = constraints.map(({ statement }) => statement);
    this.vocabulary = new SharedWords(
      statements,
      readProcedures(options.procedures ?? []),
      options.values,
      parameterTypes,
    );
    const declared = [...parameterTypes]
      .flatMap(([name, type]) => [name, ...fieldsIn(type)])
      .map((name) => symbol('key', name));
    const words = [...statements.flatMap(spelledSymbolsOf), ...declared].filter(mayHaveAccents);
    this.spelled = {
      sources: [...new Set(constraints.map(({ span }) => span.source))],
      words: new Set(words),
      declared: new Set(declared),
    };
  }

  extended(constraints: readonly Constraint[], types: ParameterTypes): CypherReader {
    return new CypherReader(
      this.inputs,
      [...this.constraints, ...constraints],
      this.options,
      new Map([...this.vocabulary.parameters, ...types]),
    );
  }

  read(file: InputFile): CypherScript[] {
    const parse: Listed['parse'] = (warnings) => readAlone(sourceOf(file), this.options.runner, warnings);
    return this.adopt({ file, parse }, false);
  }

  /** Parses what a runner has listed, and notes its words and its warnings. */
  adopt(
    { file, parse, named }: Pick<Listed, 'file' | 'parse' | 'named'>,
    mayBeEmpty: boolean,
  ): CypherScript[] {
    const warnings: Problem[] = [];
    const scripts = inTime(() => parse(warnings));
    const statements = scripts.flatMap((script) => script.statements);
    const source = scripts.at(0)?.span.source;
    if (source !== undefined && !this.decoded.has(source)) warnings.push(...decodingWarnings(source));
    if (source !== undefined) this.decoded.add(source);
    if (statements.length === 0 && named === undefined && isCypher(file)) {
      const span = { source: source ?? sourceOf(file), start: 0, end: 0 };
      const [message, help] = [`\`${file.name}\` has no statements`, 'add one, or leave the file out'];
      if (!mayBeEmpty) reject(message, span, help);
      warnings.push({ message, span, help });
    }
    warnings.push(...scripts.flatMap(unusableConditions));
    const { sources, words } = this.spelled;
    if (words.size > 0) adoptSpellings(statements, sources);
    warnings.push(...confusionsIn(statements, words, sources).values());
    this.inputs.noteMentions(wordsOf({ statements }));
    this.inputs.warn(warnings);
    return scripts;
  }

  /** All the statements of a file, whatever its conditions. */
  whole(file: InputFile): CypherProgram {
    const scripts = this.read(file);
    const statements = scripts.flatMap((script) => script.statements);
    return this.programOf({ name: stemOf(file.name), span: scripts[0].span }, statements);
  }

  programOf(
    { name, span }: { name: string; span: Span },
    statements: readonly CypherStatement[],
  ): CypherProgram {
    const { source, start } = span;
    const confusions = confusionsIn(statements, this.spelled.words, this.spelled.sources);
    return new CypherProgram(
      name,
      { source, start, end: start },
      { source, statements },
      this.translate,
      this.piecesOf({ source, statements }),
      ({ statement }) =>
        confusions.size === 0
          ? undefined
          : [...confusions].find(
              ([word]) => this.spelled.declared.has(word) || spelledSymbolsOf(statement).includes(word),
            )?.[1],
    );
  }

  private readonly translate = (file: CypherFile): TranslatedFile =>
    new TranslatedFile(file, this.vocabulary);

  formsOf(statements: readonly CypherStatement[]): Form[] {
    return formsOf(statements, this.vocabulary);
  }

  private piecesOf({ source, statements }: CypherFile): Piece[] {
    if (!areSeparable(statements)) return [];
    const pieceOf = (own: readonly CypherStatement[], form?: Piece): Piece =>
      new Piece({ source, statements: own }, this.translate, form);
    const unseen = statements.filter((statement) => !this.pieces.has(statement));
    for (const { statement, parameters, instances } of this.formsOf(unseen)) {
      const form = new Piece(
        { source, statements: [statement] },
        (file) => new TranslatedFile(file, this.vocabulary.ofForm(parameters)),
      );
      for (const each of instances) this.pieces.set(each, pieceOf([each], form));
    }
    return statements.flatMap((statement, index) => {
      if (statement.kind !== 'query' && statement.kind !== 'other') return [];
      const earlier = mayLoseBatches(statement) ? statements.slice(0, index).flatMap(constraintsOf) : [];
      return earlier.length > 0
        ? pieceOf([...earlier, statement])
        : getOrCreate(this.pieces, statement, () => pieceOf([statement]));
    });
  }

  verdictOn(
    goal: Constraint & { question: RunQuestion },
    asked: Omit<Asked, 'perStatement'>,
    premises: Premises,
    settings: Settings,
  ): Task<Verdict> {
    return verdictOnCypher(
      goal,
      { ...asked, perStatement: this.options.perStatement === true },
      { reader: this, premises, settings },
    );
  }

  readonly raceWarnings = raceWarnings;

  /** Parameters are shared by name within a run, which different scripts need not do. */
  shareParameters(scripts: readonly CypherScript[]): boolean {
    const names = scripts.flatMap(({ statements }) => [
      ...new Set(
        statements
          .flatMap((each) => ('query' in each ? parametersOf(each.query) : []))
          .map(({ name }) => name),
      ),
    ]);
    return new Set(names).size < names.length;
  }

  coursesOf(scripts: readonly CypherScript[], plain: CypherProgram, options: CourseOptions): Course[] {
    const asRun = options.followsOthers ? scripts.map(afterOthers) : scripts;
    const courses = coursesOf(asRun, this.options.perStatement === true) ?? [tooManyCourses(plain)];
    const isFree = this.freeNames();
    return courses.flatMap(({ statements, skipped, stoppedAfter, interruption }): Course[] => {
      const course = (answersFor: Course['answersFor'], list: readonly CypherStatement[]): Course => ({
        program: () => (areSame(list, plain.file.statements) ? plain : this.programOf(plain, list)),
        answersFor,
        remarks: {
          stoppedAfter,
          skipped: skipped.map(({ name }) => name),
          betweenBatches: interruption && true,
        },
        isRough: interruption?.isExact === false,
      });
      if (stoppedAfter !== undefined) return [course('standing', statements)];
      // A CREATE CONSTRAINT that fails does not undo what came before it, so it excuses no standing constraint.
      const declaring = options.establishes ? withDeclarations(statements, isFree) : statements;
      return areSame(declaring, statements)
        ? [course('all', statements)]
        : [course('standing', statements), course('new', declaring)];
    });
  }

  /** The name of a constraint is free if the migrations give it only once. */
  private freeNames(): (name: string, statement: CypherStatement) => boolean {
    const known = new Map<CypherStatement, boolean>();
    return (name, statement) =>
      getOrCreate(known, statement, () => {
        const times = this.options
          .history?.()
          .map(({ name: path, text }) =>
            timesNamed(name, text.replace(CATALOG_ITEM, 'CREATE CONSTRAINT '), !UNREAD.test(path)),
          );
        const isFree = times?.reduce((sum, each) => sum + each, 0) === 1;
        const message = `this establishes nothing: with IF NOT EXISTS it does nothing if the name \`${name}\` is taken`;
        const help = 'drop that constraint first, or leave out IF NOT EXISTS';
        if (!isFree) this.inputs.warn([{ message, span: statement.span, help }]);
        return isFree;
      });
  }
}

function areSeparable(statements: readonly CypherStatement[]): boolean {
  const last = statements.findLast(transactionMarker);
  return last === undefined || (transactionMarker(last) === 'commit' && statements.every(standsAlone));
}

const CATALOG_ITEM = /<constraint\b[^<>]*?\bname\s*=\s*["']/g;
/** A program may put a command together in any way. */
const UNREAD = /\.(java|kt|groovy|scala|class|adoc|md)$/i;

const ON_EDGES = edgeKeySymbol('');

/** A file spells a key in one way, whether it is of nodes or of edges. */
const spelledSymbolsOf = (statement: Statement): string[] =>
  [...vocabularyOf(statement).symbols].map((each) =>
    each.startsWith(ON_EDGES) ? symbol('key', each.slice(ON_EDGES.length)) : each,
  );

function fieldsIn(type: ParameterType): string[] {
  if (type.kind === 'value') return [];
  return type.kind === 'list'
    ? fieldsIn(type.item)
    : [...type.fields].flatMap(([name, field]) => [name, ...fieldsIn(field)]);
}

const unusableConditions = ({ assumes, asserts }: CypherScript): Problem[] =>
  [...assumes, ...asserts].flatMap((condition) =>
    condition.kind === 'query' && syntaxIn(condition.query).some(({ kind }) => kind === 'call')
      ? {
          message: 'the proof cannot use this precondition, as it calls a procedure',
          span: condition.span,
          help: 'the migration is verified both for where it holds and for where it fails, on any data',
        }
      : [],
  );

/** The constraints that the statement creates on the server, where they can fail a later batch. */
function constraintsOf(statement: CypherStatement): CypherStatement[] {
  const asserts = syntaxIn(statement).some(
    (part) => part.kind === 'call' && part.name === 'apoc.schema.assert',
  );
  const constrains = asserts ? {} : 'constrains' in statement ? statement.constrains : undefined;
  return constrains === undefined ? [] : [{ kind: 'schema', constrains, span: statement.span }];
}

const areSame = <Item>(left: readonly Item[], right: readonly Item[]): boolean =>
  left.length === right.length && left.every((item, index) => item === right[index]);

function tooManyCourses({ span }: CypherProgram): CypherCourse {
  const what = `a run whose preconditions can come out in more than ${MAX_COURSES} ways`;
  return {
    statements: [{ kind: 'other', what, help: 'verify fewer migrations at once', span }],
    skipped: [],
  };
}
