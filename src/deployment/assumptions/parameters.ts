/** The types that parameters have if each has that of the property which it is written to. */
import type { CypherStatement, Expression } from '../../cypher/parse/ast.js';
import type { Owner, PatternSketch } from '../../cypher/parse/sketch.js';
import { syntaxIn } from '../../cypher/parse/walk.js';
import { writeWord } from '../../language/words.js';
import { append, getOrCreate } from '../../logic/collections.js';
import type { ParameterType } from '../../logic/parameter-types.js';
import type { Concept, Statement } from '../../logic/terms.js';
import { isOfType, VALUE_TYPES, type ValueType } from '../../logic/values.js';

/** The name of a parameter, and then the keys that lead to a value. `ITEM` leads from a list to its items. */
type Path = readonly (string | typeof ITEM)[];
const ITEM = 0;

const plain = (type: ValueType): ParameterType => ({ kind: 'value', type, mayBeNull: false });

export function printType(type: ParameterType): string {
  if (type.mayBeNull) return `${printType({ ...type, mayBeNull: false })}?`;
  if (type.kind === 'value') return type.type;
  if (type.kind === 'list') return `list<${printType(type.item)}>`;
  return `{${[...type.fields].map(([key, field]) => `${writeWord(key)}: ${printType(field)}`).join(', ')}}`;
}

/** The keys whose type the test settles. */
function typesIn(test: Concept): [string, ParameterType][] {
  if (test.kind === 'and') return test.operands.flatMap(typesIn);
  if (test.kind === 'or') {
    const present = test.operands.filter(
      (each) =>
        each.kind !== 'not' || each.operand.kind !== 'property' || each.operand.test.kind !== 'present',
    );
    return present.length === 1 ? typesIn(present[0]) : [];
  }
  if (test.kind !== 'property') return [];
  const { key, test: own } = test;
  if (own.kind === 'type') return [[key, plain(own.type)]];
  if (own.kind === 'items') return [[key, { kind: 'list', item: plain(own.type), mayBeNull: false }]];
  if (own.kind === 'matches') return [[key, plain('string')]];
  const common =
    own.kind === 'oneOf'
      ? VALUE_TYPES.find((type) => own.values.every((value) => isOfType(value, type)))
      : undefined;
  return common === undefined ? [] : [[key, plain(common)]];
}

const partsOfAnd = (concept: Concept): readonly Concept[] =>
  concept.kind === 'and' ? concept.operands : [concept];

/** What the statement says of the types of the owner's properties. */
function typesFor({ isEdge, names }: Owner, statement: Statement): [string, ParameterType][] {
  if (statement.kind === 'conjunction')
    return statement.operands.flatMap((each) => typesFor({ isEdge, names }, each));
  if (statement.kind === 'every' && !isEdge) {
    const applies = partsOfAnd(statement.subject).every((part) =>
      part.kind === 'label' ? names.has(part.name) : part.kind === 'property' && part.test.kind === 'present',
    );
    return applies ? typesIn(statement.predicate) : [];
  }
  // `every edge T is TEST` is that no node starts an edge which fails the test.
  const found =
    statement.kind === 'negation' && statement.operand.kind === 'exists'
      ? statement.operand.concept
      : undefined;
  if (!isEdge || found?.kind !== 'some' || found.role.kind !== 'tested' || !names.has(found.role.name))
    return [];
  const failing = partsOfAnd(found.role.test).at(-1);
  return failing?.kind === 'not' ? typesIn(failing.operand) : [];
}

function pathFinder(statement: CypherStatement): (value: Expression) => Path | undefined {
  const origins = new Map<string, [Expression, ...Path][]>();
  for (const part of syntaxIn(statement)) {
    if (part.kind === 'unwind' || part.kind === 'foreach') append(origins, part.variable, [part.list, ITEM]);
    for (const { name, expression } of part.kind === 'with' ? part.items : [])
      if (expression.kind !== 'variable' || expression.name !== name) append(origins, name, [expression]);
  }
  const pathOf = (value: Expression, seen: readonly string[] = []): Path | undefined => {
    const after = (start: Path | undefined, more: Path): Path | undefined => start && [...start, ...more];
    if (value.kind === 'parameter') return [value.name];
    if (value.kind === 'property') return after(pathOf(value.target, seen), [value.key]);
    const own = value.kind === 'variable' && !seen.includes(value.name) ? origins.get(value.name) : undefined;
    if (value.kind !== 'variable' || own?.length !== 1) return undefined;
    const [[origin, ...more]] = own;
    return after(pathOf(origin, [...seen, value.name]), more);
  };
  return pathOf;
}

/** Undefined where the uses of one value do not agree. */
function joined(uses: readonly (readonly [Path, ParameterType])[]): ParameterType | undefined {
  const byStep = new Map<Path[number] | undefined, [Path, ParameterType][]>();
  for (const [[step, ...rest], type] of uses) append(byStep, step, [rest, type]);
  if (byStep.has(undefined))
    return byStep.size === 1 && new Set(uses.map(([, type]) => printType(type))).size === 1
      ? uses[0][1]
      : undefined;
  const parts = [...byStep].flatMap(([step, below]) => {
    const type = joined(below);
    return type === undefined ? [] : [[String(step), type] as const];
  });
  if (parts.length === 0) return undefined;
  if (!byStep.has(ITEM))
    return {
      kind: 'map',
      fields: new Map(parts.sort(([one], [other]) => (one < other ? -1 : 1))),
      mayBeNull: false,
    };
  return byStep.size === 1 ? { kind: 'list', item: parts[0][1], mayBeNull: false } : undefined;
}

/** `implied` gives the labels that come with these. */
export function writtenTypes(
  statements: ReadonlyMap<CypherStatement, PatternSketch>,
  rules: readonly Statement[],
  implied: (labels: Iterable<string>) => Set<string>,
): ReadonlyMap<string, ParameterType> {
  const uses = new Map<string, [Path, ParameterType][]>();
  const known = new Map<Owner, [string, ParameterType][]>();
  // A value that the script tests for null is expected to be null at times.
  const tested = new Set(
    [...statements.keys()].flatMap((statement) => {
      const pathOf = pathFinder(statement);
      return syntaxIn(statement).flatMap((part) =>
        part.kind === 'unary' && part.operator === 'isNull' ? JSON.stringify(pathOf(part.operand) ?? []) : [],
      );
    }),
  );
  for (const [statement, { assignments }] of statements) {
    const pathOf = pathFinder(statement);
    for (const { owner, key, value } of assignments) {
      const [name, ...path] = pathOf(value) ?? [];
      if (typeof name !== 'string') continue;
      const whole = owner.isEdge ? owner : { ...owner, names: implied(owner.names) };
      for (const [typed, type] of getOrCreate(known, owner, () =>
        rules.flatMap((rule) => typesFor(whole, rule)),
      )) {
        const own = key === undefined ? [...path, typed] : path;
        if ((key ?? typed) === typed)
          append(uses, name, [own, { ...type, mayBeNull: tested.has(JSON.stringify([name, ...own])) }]);
      }
    }
  }
  return new Map(
    [...uses].flatMap(([name, own]) => {
      const type = joined(own);
      return type === undefined ? [] : [[name, type] as const];
    }),
  );
}
