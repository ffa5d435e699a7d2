/** Reads Cypher files, and makes of their scripts something to verify. */
import type { CypherStatement } from '../cypher/ast.js';
import { transactionMarker } from '../cypher/facts/translate.js';
import { parametersOf } from '../cypher/run/parameters.js';
import { adoptSpellings, confusionsIn, mayHaveAccents } from '../cypher/spellings.js';
import { syntaxIn } from '../cypher/walk.js';
import { wordsOf } from '../cypher/words.js';
import { stemOf } from '../language/script.js';
import { getOrCreate } from '../logic/collections.js';
import { type Problem, reject } from '../logic/errors.js';
import type { Constraint, Source, Span } from '../logic/script.js';
import type { Literal } from '../logic/values.js';
import { vocabularyOf } from '../logic/vocabulary.js';
import { type Course as CypherCourse, coursesOf, MAX_COURSES } from '../migrations/courses.js';
import { readCypherFile } from '../migrations/cypher-file.js';
import { afterOthers } from '../migrations/cypher-text.js';
import { timesNamed, withDeclarations } from '../migrations/declarations.js';
import { readChangelog } from '../migrations/liquibase.js';
import { isChangelog } from '../migrations/names.js';
import type { CypherScript } from '../migrations/script.js';
import type { Course } from '../verify/courses.js';
import { Part } from '../verify/cypher/induction.js';
import { Migration } from '../verify/cypher/migration.js';
import { TranslatedFile, Vocabulary } from '../verify/cypher/subject.js';
import { type Inputs, isCypher, sourceOf } from './inputs.js';
import type { InputFile } from './options.js';
import { readProcedures } from './procedures.js';

export interface CourseOptions {
  readonly perStatement: boolean;
  /** Whether some goal is not among the premises. */
  readonly establishes: boolean;
  /** Whether other migrations of the same deployment run first. */
  readonly followsOthers?: boolean;
  /** The text of every migration that there is, where that is known. */
  readonly history?: () => readonly Source[];
}

export class CypherReader {
  private readonly vocabulary: Vocabulary;
  /** The files of the constraints, and those of their words that may have accents. */
  private readonly spelled: { sources: Source[]; words: Set<string> };
  private readonly parts = new Map<CypherStatement, Part>();

  constructor(
    private readonly inputs: Inputs,
    constraints: readonly Constraint[],
    declarations: readonly string[],
    values?: ReadonlyMap<string, Literal>,
  ) {
    const statements = constraints.map(({ statement }) => statement);
    this.vocabulary = new Vocabulary(statements, readProcedures(declarations), values);
    const words = Object.entries(this.vocabulary.words).flatMap(([kind, names]) =>
      names.filter(mayHaveAccents).map((name) => `${kind} ${name}`),
    );
    this.spelled = {
      sources: [...new Set(constraints.map(({ span }) => span.source))],
      words: new Set(words),
    };
  }

  /** The changesets of a changelog, or else the whole file. */
  static parse(source: Source, warnings: Problem[] = []): CypherScript[] {
    return isChangelog(source) ? readChangelog(source) : [readCypherFile(source, warnings)];
  }

  /** A folder may hold a migration that is still empty, but a file that was named must have something to verify. */
  read(file: InputFile, mayBeEmpty = false): CypherScript[] {
    const source = sourceOf(file);
    const warnings: Problem[] = [];
    const scripts = CypherReader.parse(source, warnings);
    const statements = scripts.flatMap((script) => script.statements);
    if (statements.length === 0) {
      const span = { source, start: 0, end: 0 };
      const [message, help] = [`\`${source.name}\` has no statements`, 'add one, or leave the file out'];
      if (!mayBeEmpty) reject(message, span, help);
      warnings.push({ message, span, help });
    }
    const { sources, words } = this.spelled;
    if (words.size > 0) adoptSpellings(statements, sources);
    warnings.push(...confusionsIn(statements, words, sources).values());
    this.inputs.noteMentions(wordsOf({ statements }));
    this.inputs.warn(warnings);
    return scripts;
  }

  /** All the statements of a file, whatever its conditions. */
  whole(file: InputFile): Migration {
    const scripts = this.read(file);
    const statements = scripts.flatMap((script) => script.statements);
    return this.migrationOf({ name: stemOf(file.name), span: scripts[0].span }, statements);
  }

  migrationOf(
    { name, span }: { name: string; span: Span },
    statements: readonly CypherStatement[],
  ): Migration {
    const { source, start } = span;
    const translated = (some: readonly CypherStatement[]) => () =>
      new TranslatedFile({ source, statements: some }, this.vocabulary);
    // Statements that share a transaction cannot be taken one by one.
    const parts = statements.some(transactionMarker)
      ? []
      : statements.flatMap((statement, index) => {
          if (statement.kind !== 'query' && statement.kind !== 'other') return [];
          const earlier = mayLoseBatches(statement) ? statements.slice(0, index).flatMap(constraintsOf) : [];
          return earlier.length > 0
            ? new Part(translated([...earlier, statement]))
            : getOrCreate(this.parts, statement, () => new Part(translated([statement])));
        });
    const confusions = confusionsIn(statements, this.spelled.words, this.spelled.sources);
    return new Migration(
      name,
      { source, start, end: start },
      { source, statements },
      translated(statements),
      parts,
      ({ statement }) =>
        confusions.size === 0
          ? undefined
          : [...confusions].find(([word]) => vocabularyOf(statement).symbols.has(word))?.[1],
    );
  }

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

  coursesOf(scripts: readonly CypherScript[], plain: Migration, options: CourseOptions): Course[] {
    const asRun = options.followsOthers === true ? scripts.map(afterOthers) : scripts;
    const courses = coursesOf(asRun, options.perStatement) ?? [tooManyCourses(plain)];
    const isFree = this.freeNames(options);
    return courses.flatMap(({ statements, skipped, stoppedAfter }): Course[] => {
      const course = (answersFor: Course['answersFor'], list: readonly CypherStatement[]): Course => ({
        subject: () => (areSame(list, plain.file.statements) ? plain : this.migrationOf(plain, list)),
        answersFor,
        remarks: { stoppedAfter, skipped: skipped.map(({ name }) => name) },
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
  private freeNames({ history }: CourseOptions): (name: string, statement: CypherStatement) => boolean {
    const known = new Map<CypherStatement, boolean>();
    return (name, statement) =>
      getOrCreate(known, statement, () => {
        const times = history?.().map((source) => timesNamed(name, source.text, isCypher(source)));
        const isFree = times?.reduce((sum, each) => sum + each, 0) === 1;
        const message = `this establishes nothing: with IF NOT EXISTS it does nothing if the name \`${name}\` is taken`;
        const help = 'drop that constraint first, or leave out IF NOT EXISTS';
        if (!isFree) this.inputs.warn([{ message, span: statement.span, help }]);
        return isFree;
      });
  }
}

const mayLoseBatches = (statement: CypherStatement): boolean =>
  syntaxIn(statement).some(
    (part) => part.kind === 'call' || ('batches' in part && part.batches !== undefined),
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

function tooManyCourses({ span }: Migration): CypherCourse {
  const what = `a run whose preconditions can come out in more than ${MAX_COURSES} ways`;
  return {
    statements: [{ kind: 'other', what, help: 'verify fewer migrations at once', span }],
    skipped: [],
  };
}
