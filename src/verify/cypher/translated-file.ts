/** A Cypher file with its translation, and the views of that which the questions about it share. */
import type { CypherFile } from '../../cypher/parse/ast.js';
import { wordsOf } from '../../cypher/parse/words.js';
import type { DeclaredEffect, TranslationSetting } from '../../cypher/translate/builder.js';
import { footprintOf } from '../../cypher/translate/steps/footprint.js';
import { Steps, type Words } from '../../cypher/translate/steps/steps.js';
import { translate, type Translation } from '../../cypher/translate/translate.js';
import { append } from '../../logic/collections.js';
import { parametersIn } from '../../logic/constructs.js';
import type { Footprint } from '../../logic/footprint.js';
import { readsSingleEdges } from '../../logic/fragment.js';
import { OTHER_TYPE } from '../../logic/names.js';
import type { ParameterTypes } from '../../logic/parameter-types.js';
import type { Statement } from '../../logic/terms.js';
import { edgeKeysIn, subterms, valueTestsIn } from '../../logic/traverse.js';
import type { Literal, PropertyTest } from '../../logic/values.js';
import { EVERY_EDGE, type SymbolKind, vocabularyOf } from '../../logic/vocabulary.js';

/** What all the files of one run are translated against. */
export class SharedWords {
  readonly tests = new Map<string, PropertyTest[]>();
  readonly words: Words;
  readonly edgeKeys: readonly string[];
  readonly uniqueEdges: TranslationSetting['uniqueEdges'];
  /** It has the parameters of a form, which mean something else in another. */
  readonly isOfForm: boolean = false;

  constructor(
    constraints: readonly Statement[],
    readonly procedures: ReadonlyMap<string, readonly DeclaredEffect[]>,
    readonly values?: ReadonlyMap<string, Literal>,
    readonly parameters: ParameterTypes = new Map(),
  ) {
    this.edgeKeys = edgeKeysIn(constraints);
    this.uniqueEdges = [...subterms(this.edgeKeys.length > 0 ? constraints : [])].flatMap((term) =>
      term.kind === 'tested' && term.twin?.apart
        ? { labelOrType: term.name, keys: term.twin.keys.map(([key]) => key) }
        : [],
    );
    for (const term of valueTestsIn(constraints))
      if (term.kind === 'property') append(this.tests, term.key, term.test);
    this.words = wordsAmong(constraints.flatMap((statement) => [...vocabularyOf(statement).symbols]));
  }

  ofForm(own: ParameterTypes): SharedWords {
    const parameters = new Map([...this.parameters, ...own]);
    return Object.assign(Object.create(this) as SharedWords, { parameters, isOfForm: true });
  }
}

export function wordsAmong(symbols: readonly string[]): Words {
  const distinct = [...new Set(symbols)].filter((each) => each !== EVERY_EDGE);
  const of = (kind: SymbolKind): string[] =>
    distinct.flatMap((each) => (each.startsWith(kind) ? each.slice(kind.length + 1) : []));
  return { label: of('label'), edge: of('edge'), key: of('key') };
}

export class TranslatedFile {
  readonly translation: Translation;
  readonly footprint: Footprint;

  constructor(
    readonly file: CypherFile,
    readonly vocabulary: SharedWords,
  ) {
    this.translation = translate(file, vocabulary);
    this.footprint = footprintOf(this.translation, vocabulary.words, vocabulary.edgeKeys);
  }

  /** Steps know neither single edges nor parameters, and have the nodes that a run creates from its start. */
  hasStepsFor(statement: Statement): boolean {
    const creates = this.translation.history.writes.some(
      (write) => write.kind === 'create' && write.entity === 'node',
    );
    return (
      !readsSingleEdges(statement) &&
      parametersIn(statement).length === 0 &&
      !(statement.kind === 'keep' && creates)
    );
  }

  /** Steps that are right for the words of the statement, or without one, for all words of the file and the constraints. */
  stepsFor(statement?: Statement): Steps {
    if (statement !== undefined && !this.hasStepsFor(statement))
      throw new Error('no steps are right for this statement');
    const { symbols } = statement === undefined ? { symbols: undefined } : vocabularyOf(statement);
    if (symbols?.has(EVERY_EDGE) === false) return new Steps(this.translation, wordsAmong([...symbols]));
    const written = this.translation.history.writes.flatMap((write) => {
      const kind = write.kind === 'label' || write.entity === 'node' ? 'label' : 'edge';
      const names = write.kind === 'delete' ? write.types : write.kind === 'property' ? [] : write.names;
      return [
        ...(names ?? []).map((name) => `${kind} ${name}`),
        ...('keys' in write ? (write.keys ?? []) : []).map((key) => `key ${key}`),
      ];
    });
    const { words } = this.vocabulary;
    const known = (['label', 'edge', 'key'] as const).flatMap((kind) =>
      words[kind].map((name) => `${kind} ${name}`),
    );
    const all = wordsAmong([
      ...written,
      ...wordsOf(this.file).map(({ kind, name }) => `${kind} ${name}`),
      ...known,
    ]);
    const own = symbols === undefined ? all : wordsAmong([...symbols]);
    return new Steps(this.translation, {
      ...own,
      edge: [...all.edge, ...(symbols === undefined ? [] : [OTHER_TYPE])],
    });
  }
}
