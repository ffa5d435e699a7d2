/**
 * A seed file repeats a few statements with other values. Their form is one statement with a parameter for each value
 * that varies, so each of them is a run of the form, and what is proved of the form is proved of them all.
 */
import type { CypherStatement, Expression, ExpressionOf } from '../../cypher/parse/ast.js';
import { type Syntax, syntaxIn } from '../../cypher/parse/walk.js';
import { append, getOrCreate } from '../../logic/collections.js';
import type { ParameterType, ParameterTypes } from '../../logic/parameter-types.js';
import { type Literal, literalText, passes, type PropertyTest, typeOfValue } from '../../logic/values.js';
import { MANY_STATEMENTS } from './size.js';

export interface Form {
  readonly statement: CypherStatement;
  readonly parameters: ParameterTypes;
  readonly instances: readonly CypherStatement[];
}

/** What the constraints ask of each key. */
type Tests = ReadonlyMap<string, readonly PropertyTest[]>;

/** A value that is written out, and the key that it is given to or compared with. */
interface Slot {
  readonly value: Expression;
  readonly key: string | undefined;
}

/** Fewer statements of a short file, or items of a list, are proved as they are. */
const MIN_INSTANCES = 8;
const OWN_PARAMETER = 'written value ';
const NAMING_FIELDS = new Set(['variable', 'accumulator']);
const COMPARING = new Set(['=', '<>', '<', '<=', '>', '>=', 'in']);

const isConstant = (value: Expression): boolean =>
  value.kind === 'literal' ||
  (value.kind === 'list' && value.items.every(isConstant)) ||
  (value.kind === 'map' && value.entries.every(([, each]) => isConstant(each)));

const outcomesOf = (value: Literal, key: string | undefined, tests: Tests): boolean[] =>
  key === undefined ? [] : (tests.get(key) ?? []).map((test) => passes(test, value));

/** A type that all the constants have, with the tests on which they agree. Undefined if they are of different kinds. */
function commonType(
  values: readonly Expression[],
  key: string | undefined,
  tests: Tests,
): ParameterType | undefined {
  const present = values.filter((each) => each.kind !== 'literal' || each.value !== null);
  const mayBeNull = present.length < values.length;
  if (present.length === 0) return undefined;
  if (present.every((each) => each.kind === 'list')) {
    const item = commonType(
      present.flatMap(({ items }) => items),
      undefined,
      tests,
    );
    return item ? { kind: 'list', item, mayBeNull } : { kind: 'value', type: 'list', mayBeNull };
  }
  if (present.every((each) => each.kind === 'map')) {
    const columns = new Map<string, Expression[]>();
    for (const { entries } of present)
      for (const [field, value] of new Map(entries)) append(columns, field, value);
    const fields = [...columns].flatMap(([field, column]) => {
      const type = commonType(column, field, tests);
      return type
        ? [[field, { ...type, mayBeNull: type.mayBeNull || column.length < present.length }] as const]
        : [];
    });
    return { kind: 'map', fields: new Map(fields), mayBeNull };
  }
  const literals = present.flatMap((each) => (each.kind === 'literal' ? (each.value ?? []) : []));
  if (literals.length < present.length) return undefined;
  const types = new Set(literals.map(typeOfValue));
  const isNumber = [...types].every((type) => type === 'integer' || type === 'float');
  if (types.size > 1 && !isNumber) return undefined;
  const agreed = (key === undefined ? [] : (tests.get(key) ?? [])).flatMap((test) => {
    const holds = passes(test, literals[0]);
    return test.kind !== 'items' && literals.every((each) => passes(test, each) === holds)
      ? { test, holds }
      : [];
  });
  const equalsItself = !literals.some((each) => Number.isNaN(each));
  return {
    kind: 'value',
    type: types.size > 1 ? 'number' : [...types][0],
    mayBeNull,
    known: { agreed, equalsItself },
  };
}

/** A statement without the names of its variables and the values in its slots. */
class Outline {
  text = '';
  readonly slots: Slot[] = [];
  /** The arguments of a procedure and the size of a batch count as they are written. */
  isFixed = false;
  private readonly variables = new Map<string, number>();

  constructor(
    statement: CypherStatement,
    private readonly tests: Tests,
  ) {
    this.add(statement);
  }

  private add(part: unknown): void {
    if (typeof part !== 'object' || part === null) {
      this.text += `${part === undefined || part === null ? String(part) : literalText(part as Literal)},`;
      return;
    }
    const syntax = part as Syntax;
    if (syntax.kind === 'call' || ('batches' in syntax && syntax.batches !== undefined)) this.isFixed = true;
    if (syntax.kind === 'parameter' && syntax.name.startsWith(OWN_PARAMETER)) this.isFixed = true;
    if (this.isFixed) return;
    this.text += '{';
    for (const field in part) {
      const child = (part as Record<string, unknown>)[field];
      if (field === 'span' || child === undefined) continue;
      this.text += `${field}:`;
      const isName = field === 'name' && (syntax.kind === 'variable' || 'expression' in part);
      if (isName || NAMING_FIELDS.has(field)) this.addVariable(child as string);
      else if (field === 'imports' && child !== '*')
        for (const name of child as string[]) this.addVariable(name);
      else if (field === 'properties') this.addValue(child as Expression, undefined);
      else if (field === 'list' && syntax.kind === 'unwind') this.addValue(syntax.list, undefined);
      else if (field === 'value' && syntax.kind === 'properties') this.addValue(syntax.value, undefined);
      else if (field === 'value' && syntax.kind === 'property' && typeof syntax.key === 'string')
        this.addValue(child as Expression, syntax.key);
      else if (
        field === 'right' &&
        syntax.kind === 'binary' &&
        COMPARING.has(syntax.operator) &&
        syntax.left.kind === 'property'
      )
        this.addValue(syntax.right, syntax.left.key);
      else this.add(child);
    }
    this.text += '}';
  }

  private addVariable(name: string): void {
    this.text += `#${getOrCreate(this.variables, name, () => this.variables.size)},`;
  }

  /** Null and the Booleans stay, as they are few and often decide what a statement does. */
  private addValue(value: Expression, key: string | undefined): void {
    if (value.kind === 'literal' && value.value !== null && typeof value.value !== 'boolean') {
      this.slots.push({ value, key });
      this.text += `<${typeof value.value} ${outcomesOf(value.value, key, this.tests).join()}>`;
    } else if (value.kind === 'list' && value.items.length > 0 && isConstant(value)) {
      this.slots.push({ value, key });
      this.text += `<list ${value.items[0].kind === 'literal' ? typeof value.items[0].value : ''}>`;
    } else if (value.kind === 'map') {
      this.text += '<map ';
      for (const [field, each] of value.entries) {
        this.text += JSON.stringify(field);
        this.addValue(each, field);
      }
      this.text += '>';
    } else if (value.kind === 'function' && value.arguments.length === 1 && CONSTRUCTORS.has(value.name)) {
      this.text += `<${value.name} ${value.distinct} `;
      this.addValue(value.arguments[0], undefined);
      this.text += '>';
    } else this.add(value);
  }
}

const CONSTRUCTORS = new Set('date datetime localdatetime time localtime duration point'.split(' '));

const isLongList = (value: Expression): value is ExpressionOf<'list'> =>
  value.kind === 'list' && value.items.length >= MIN_INSTANCES && value.items[0].kind === 'map';

function constantText(value: Expression): string {
  if (value.kind === 'list') return `[${value.items.map(constantText).join()}]`;
  if (value.kind === 'map')
    return `{${value.entries.map(([key, each]) => JSON.stringify(key) + constantText(each)).join()}}`;
  return value.kind === 'literal' && value.value !== null ? literalText(value.value) : 'null';
}

function replaced<Part>(part: Part, replacements: ReadonlyMap<unknown, Expression>): Part {
  if (typeof part !== 'object' || part === null) return part;
  if (replacements.has(part)) return replacements.get(part) as Part;
  if (Array.isArray(part)) return part.map((each: unknown) => replaced(each, replacements)) as Part;
  const fields = Object.entries(part as Record<string, unknown>);
  return Object.fromEntries(
    fields.map(([field, child]) => [field, field === 'span' ? child : replaced(child, replacements)]),
  ) as Part;
}

function formOf(
  group: readonly { statement: CypherStatement; slots: readonly Slot[] }[],
  tests: Tests,
): Form | undefined {
  const parameters = new Map<string, ParameterType>();
  const replacements = new Map<Expression, Expression>();
  // Slots that agree in every statement share a parameter.
  const names = new Map<string, string>();
  for (const [at, { value, key }] of group[0].slots.entries()) {
    const column = group.map(({ slots }) => slots[at].value);
    const texts = column.map(constantText);
    if (!isLongList(value) && texts.every((text) => text === texts[0])) continue;
    const type = commonType(column, key, tests);
    if (type === undefined) return undefined;
    const name = getOrCreate(names, texts.join('\n'), () => `${OWN_PARAMETER}${names.size}`);
    const earlier = parameters.get(name);
    parameters.set(name, earlier?.kind === 'value' && type.kind === 'value' ? together(earlier, type) : type);
    replacements.set(value, { kind: 'parameter', name, span: value.span });
  }
  if (group.length === 1 && parameters.size === 0) return undefined;
  // The parser may put one expression in several places, where the other statements have different ones.
  const places = syntaxIn(group[0].statement).filter((part) => replacements.has(part as Expression));
  if (places.length > replacements.size) return undefined;
  return {
    statement: replaced(group[0].statement, replacements),
    parameters,
    instances: group.map(({ statement }) => statement),
  };
}

type ValueParameter = Extract<ParameterType, { kind: 'value' }>;

const together = (one: ValueParameter, other: ValueParameter): ValueParameter => ({
  ...one,
  known: one.known && { ...one.known, agreed: [...one.known.agreed, ...(other.known?.agreed ?? [])] },
});

/** The forms that several statements have, and those of single statements with a long list of rows. */
export function formsOf(
  statements: readonly CypherStatement[],
  { tests, parameters }: { readonly tests: Tests; readonly parameters: ParameterTypes },
): Form[] {
  if ([...parameters.keys()].some((name) => name.startsWith(OWN_PARAMETER))) return [];
  const groups = new Map<string, { statement: CypherStatement; slots: readonly Slot[] }[]>();
  for (const statement of statements) {
    const outline = statement.kind === 'query' ? new Outline(statement, tests) : undefined;
    if (outline?.isFixed === false) append(groups, outline.text, { statement, slots: outline.slots });
  }
  const least = statements.length < MANY_STATEMENTS ? MIN_INSTANCES : 2;
  return [...groups.values()]
    .flatMap((group) => (group.length < least ? group.map((each) => [each]) : [group]))
    .flatMap((group) => formOf(group, tests) ?? []);
}

/** The statement with only the first two rows of each long list. */
export function excerptOf(statement: CypherStatement): CypherStatement {
  const lists = syntaxIn(statement).flatMap((part) => (part.kind === 'list' && isLongList(part) ? part : []));
  return replaced(
    statement,
    new Map(lists.map((list) => [list, { ...list, items: list.items.slice(0, 2) }])),
  );
}
