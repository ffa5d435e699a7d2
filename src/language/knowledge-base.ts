/** Reads a `.kb` file with its imports. All of them share one set of constraint names and abbreviations. */
import { InputProblem, reject } from '../logic/errors.js';
import { LIMITS } from '../logic/limits.js';
import type { ParameterType, ParameterTypes } from '../logic/parameter-types.js';
import type { Constraint, Source, Span } from '../logic/script.js';
import { symbol } from '../logic/vocabulary.js';
import { definitionFor, type Definitions, expansion } from './definitions.js';
import { parseDeclarations } from './parser.js';
import { placeOf, rejectDuplicate } from './places.js';
import type { Definition, Mention, TypeDeclaration } from './syntax.js';
import { TypeCheck } from './type-check.js';
import { disjointness, fieldConstraints, rejectUndeclaredTargets, type Types } from './types.js';

export interface KnowledgeBase {
  readonly source: Source;
  /** Those about one graph. */
  readonly constraints: readonly Constraint[];
  /** What a run must meet: those, and each `keep`. */
  readonly goals: readonly Constraint[];
  readonly parameters: ParameterTypes;
  readonly definitions: Definitions;
  readonly types: Types;
  readonly mentions: readonly Mention[];
}

/** Gives the file that `path` means in the file named `importer`, always under the same name, or throws. */
export type ImportReader = (path: string, importer: string) => Source;

export function readKnowledgeBase(
  source: Source,
  readImport?: ImportReader,
  mayBeEmpty = false,
): KnowledgeBase {
  const loader = new Loader(readImport);
  loader.load(source);
  loader.closeTypes();
  loader.rejectUndeclaredParameters();
  const { constraints, definitions, types, mentions } = loader;
  if (constraints.size === 0 && !mayBeEmpty) {
    reject(
      `\`${source.name}\` has no constraints`,
      { source, start: 0, end: 0 },
      'add one, such as `constraint managers_are_employees: every Manager is Employee`',
    );
  }
  const goals = [...constraints.values()];
  const parameters = new Map([...loader.parameters].map(([name, { type }]) => [name, type]));
  const ofOneGraph = goals.filter(({ statement }) => statement.kind !== 'keep');
  return { source, constraints: ofOneGraph, goals, parameters, definitions, types, mentions };
}

const isPlain = (type: ParameterType): boolean => type.kind === 'value' && type.type !== 'list';

class Loader {
  readonly constraints = new Map<string, Constraint>();
  readonly definitions = new Map<string, Definition>();
  readonly types = new Map<string, TypeDeclaration>();
  readonly parameters = new Map<string, { type: ParameterType; span: Span }>();
  readonly mentions: Mention[] = [];
  private readonly firstPlainUse = new Map<string, Span>();
  private readonly loaded = new Set<string>();
  private readonly importing: string[] = [];

  constructor(private readonly readImport: ImportReader | undefined) {}

  load(source: Source): void {
    this.loaded.add(source.name);
    this.importing.push(source.name);
    for (const declaration of parseDeclarations(source)) {
      for (const mention of declaration.mentions) this.note(mention);
      const expand = expansion(this.definitions, declaration.mentions);
      if (declaration.kind === 'import') this.import(declaration.path, declaration.span);
      else if (declaration.kind === 'type') this.declare(declaration.type, declaration.mentions);
      else if (declaration.kind === 'parameter') {
        const { name, span } = declaration.parameter;
        rejectDuplicate('parameter', `$${name}`, span, this.parameters.get(name)?.span);
        this.parameters.set(name, { type: declaration.type, span });
      } else if (declaration.kind === 'define') {
        this.define({ ...declaration.definition, body: expand(declaration.definition.body) });
      } else {
        const { constraint, nameSpan } = declaration;
        this.add({ ...constraint, statement: expand(constraint.statement) }, nameSpan);
      }
    }
    this.importing.pop();
  }

  /** Types may refer to later ones, so this waits for the last file. */
  closeTypes(): void {
    if (this.types.size === 0) return;
    rejectUndeclaredTargets(this.types);
    const disjoint = disjointness(this.types);
    if (disjoint !== undefined) this.add(disjoint);
    const constraints = [...this.constraints.values()];
    const problem = new TypeCheck(this.types, constraints, this.mentions).firstProblem(constraints);
    if (problem !== undefined) throw new InputProblem(problem);
  }

  rejectUndeclaredParameters(): void {
    for (const { kind, name, span } of this.mentions) {
      const type = kind === 'value' ? this.parameters.get(name)?.type : undefined;
      if (kind === 'value' && type === undefined)
        reject(
          `undeclared parameter \`$${name}\``,
          span,
          `declare it, as in \`parameter $${name} :: string\``,
        );
      if (type !== undefined && !isPlain(type.kind === 'list' && !type.item.mayBeNull ? type.item : type))
        reject(
          `no property can hold every value that \`$${name}\` can have`,
          span,
          'compare with a single value, or with a list such as `list<string>`',
        );
    }
  }

  private add(constraint: Constraint, nameSpan = constraint.span): void {
    rejectDuplicate('constraint', constraint.name, nameSpan, this.constraints.get(constraint.name)?.span);
    this.constraints.set(constraint.name, constraint);
  }

  private declare(type: TypeDeclaration, mentions: readonly Mention[]): void {
    for (const mention of mentions) {
      const definition = definitionFor(this.definitions, mention);
      if (definition === undefined) continue;
      reject(
        `\`${mention.name}\` is an abbreviation, so it cannot be a type or a field`,
        mention.span,
        `it is defined at ${placeOf(definition.span)}; a type is one label, and a field is one edge type`,
      );
    }
    rejectDuplicate('type', type.name, type.span, this.types.get(type.name)?.span);
    this.types.set(type.name, type);
    for (const constraint of fieldConstraints(type)) this.add(constraint);
  }

  private note(mention: Mention): void {
    const { kind, name, span } = mention;
    if (kind === 'parameter') {
      reject(
        `a constraint file cannot use the parameter \`$${name}\` as a node`,
        span,
        'for one fixed node, write a name without `$`',
      );
    }
    this.mentions.push(mention);
    if (kind !== 'label' && kind !== 'edge') return;
    const key = symbol(kind, name);
    if (definitionFor(this.definitions, mention) === undefined && !this.firstPlainUse.has(key)) {
      this.firstPlainUse.set(key, span);
    }
  }

  private define(definition: Definition): void {
    const { kind, name, span } = definition;
    const key = symbol(kind, name);
    rejectDuplicate('definition', name, span, this.definitions.get(key)?.span);
    const earlier = this.firstPlainUse.get(key);
    if (earlier !== undefined) {
      const help = `it is defined at ${placeOf(span)}; a definition can be used only below itself`;
      reject(`\`${name}\` is used before it is defined`, earlier, help);
    }
    this.definitions.set(key, definition);
  }

  private import(path: string, span: Span): void {
    const imported = this.read(path, span);
    if (this.importing.includes(imported.name)) {
      const cycle = [...this.importing.slice(this.importing.indexOf(imported.name)), imported.name];
      reject(
        `cyclic import: ${cycle.join(' -> ')}`,
        span,
        'move what these files share into one that imports none of them',
      );
    }
    if (this.importing.length > LIMITS.importDepth) {
      reject(
        `imports are nested more than ${LIMITS.importDepth} deep`,
        span,
        'import the files from one of them',
      );
    }
    if (!this.loaded.has(imported.name)) this.load(imported);
  }

  private read(path: string, span: Span): Source {
    if (this.readImport === undefined)
      reject(`cannot import \`${path}\``, span, 'pass a `readImport` function');
    try {
      return this.readImport(path, span.source.name);
    } catch (error) {
      if (error instanceof InputProblem && error.problem.span !== undefined) throw error;
      const reason = error instanceof Error ? error.message : String(error);
      return reject(
        `cannot import \`${path}\`: ${reason}`,
        span,
        'the path is relative to the file that imports it',
      );
    }
  }
}
