/** What the text of a Cypher file suggests about the values that would make it do something. */
import type { Clause, CypherFile, Element, Expression, Pattern } from '../../cypher/parse/ast.js';
import { partsOf, type Syntax, syntaxIn } from '../../cypher/parse/walk.js';
import { wordsOf } from '../../cypher/parse/words.js';
import { PROCEDURES } from '../../cypher/server/procedures/catalog.js';
import { typesFor } from '../../cypher/server/procedures/syntax.js';
import { append } from '../../logic/collections.js';
import type { Literal } from '../../logic/values.js';

/** What a parameter has to be. The `path` of a value is its parameter's name and the keys that lead to it. */
export type ParameterShape = Readonly<
  | { kind: 'value'; path: string }
  | { kind: 'size' }
  | { kind: 'id'; isElementId: boolean }
  | { kind: 'list'; item: ParameterShape }
  | { kind: 'map'; fields: ReadonlyMap<string, ParameterShape> }
  // A map with any of the keys.
  | { kind: 'properties' }
>;

export interface Usage {
  readonly parameters: ReadonlyMap<string, ParameterShape>;
  /** What a line of each LOAD CSV has to be. */
  readonly files: ReadonlyMap<Clause & { kind: 'loadCsv' }, ParameterShape>;
  /** The patterns that it looks for. Without a match for one that `isNeeded`, the rows end there. */
  readonly searches: readonly { readonly pattern: Pattern; readonly isNeeded: boolean }[];
  readonly labels: readonly string[];
  readonly types: readonly string[];
  readonly keys: readonly string[];
  readonly literals: readonly Literal[];
  /** The literals that a key is compared with. */
  readonly literalsByKey: ReadonlyMap<string, readonly Literal[]>;
}

const MAX_DEPTH = 4;

const literalsIn = (syntax: unknown): Literal[] =>
  syntaxIn(syntax).flatMap((part) =>
    part.kind === 'literal' && part.value !== null ? nearby(part.value) : [],
  );

function nearby(value: Literal): Literal[] {
  if (typeof value === 'bigint')
    return value > -(2n ** 62n) && value < 2n ** 62n ? [value, value + 1n, value - 1n] : [value];
  return typeof value === 'number' ? [value, value + 1, value - 1] : [value];
}

/** The expressions whose shape this one has. */
function sourcesOf(expression: Expression): readonly Expression[] {
  if (expression.kind === 'slice') return [expression.target];
  const keepsShape =
    expression.kind === 'function' && ['coalesce', 'tail', 'apoc.coll.toset'].includes(expression.name);
  return keepsShape ? expression.arguments : [];
}

/** The list of which the expression takes one item. */
function listBehind(expression: Expression): Expression | undefined {
  if (expression.kind === 'function')
    return ['head', 'last'].includes(expression.name) ? expression.arguments.at(0) : undefined;
  const isByPosition =
    expression.kind === 'index' &&
    expression.index.kind === 'literal' &&
    typeof expression.index.value === 'bigint';
  return isByPosition ? expression.target : undefined;
}

function searchesIn(syntax: readonly Syntax[]): Usage['searches'] {
  const tested = new Set(syntaxIn(syntax.filter((part) => 'mode' in part)));
  return syntax.flatMap((part) => {
    if (part.kind === 'merge') return { pattern: part.pattern, isNeeded: false };
    if (part.kind !== 'match') return [];
    return part.patterns.map((pattern) => ({ pattern, isNeeded: !part.optional && !tested.has(part) }));
  });
}

export function usageOf(file: CypherFile): Usage {
  const parts = partsOf(file.statements) as Record<string, unknown>[];
  const syntax = syntaxIn(file.statements);
  const literalsByKey = new Map<string, Literal[]>();
  const relate = (key: unknown, context: unknown): void => {
    if (typeof key === 'string')
      for (const literal of literalsIn(context)) append(literalsByKey, key, literal);
  };
  for (const part of syntax) {
    if (part.kind === 'map') for (const [key, value] of part.entries) relate(key, value);
    if (part.kind !== 'binary' || part.operator === 'and' || part.operator === 'or' || part.operator === '+')
      continue;
    for (const inner of syntaxIn(part)) if (inner.kind === 'property') relate(inner.key, part);
  }

  // The server checks what a parameter gives to a procedure even if no row comes there.
  const taken = syntax.flatMap((part) => {
    const procedure = part.kind === 'call' ? PROCEDURES.get(part.name) : undefined;
    if (part.kind !== 'call' || procedure === undefined) return [];
    return (typesFor(procedure, part.arguments.length) ?? []).map(
      (type, index) => [part.arguments[index], type] as const,
    );
  });
  const renamed = syntax.flatMap((part) => (part.kind === 'with' ? part.items : []));

  function shapeOf(
    isGiven: (expression: Expression) => boolean,
    path: string,
    depth: number,
  ): ParameterShape {
    const isLike = (other: Expression): boolean => isGiven(other) || sourcesOf(other).some(isLike);
    const aliases = renamed.flatMap(({ expression, name }) => (isLike(expression) ? name : []));
    const isIt = (other: Expression): boolean =>
      isGiven(other) ||
      (other.kind === 'variable' && aliases.includes(other.name)) ||
      sourcesOf(other).some(isIt);
    const isItem = (other: Expression): boolean => is(listBehind(other));
    const is = (value: unknown): boolean =>
      typeof value === 'object' && value !== null && isIt(value as Expression);
    if (depth > MAX_DEPTH) return { kind: 'value', path };
    if (parts.some((part) => is(part.limit) || is(part.skip) || is(part.size))) return { kind: 'size' };
    const compared = syntax.flatMap((part) =>
      part.kind === 'binary' && part.operator === '='
        ? [
            [part.left, part.right],
            [part.right, part.left],
          ]
        : [],
    );
    const [id] =
      compared.find(
        ([one, other]) => isIt(other) && one.kind === 'function' && /^(element)?id$/.test(one.name),
      ) ?? [];
    if (id?.kind === 'function') return { kind: 'id', isElementId: id.name !== 'id' };
    const isTaken = (type: string): boolean =>
      taken.some(([argument, wanted]) => wanted.startsWith(type) && is(argument));
    const items = new Set(parts.flatMap((part) => (is(part.list) ? [part.variable] : [])));
    if (
      items.size > 0 ||
      isTaken('LIST') ||
      parts.some((part) => part.kind === 'slice' && is(part.target)) ||
      parts.some((part) => (part.operator === 'in' && is(part.right)) || isItem(part as Expression))
    ) {
      const isOne = (other: Expression): boolean =>
        isItem(other) || (other.kind === 'variable' && items.has(other.name));
      return { kind: 'list', item: shapeOf(isOne, `${path}\0`, depth + 1) };
    }
    const keys = new Set(
      syntax.flatMap((part) =>
        part.kind === 'property' && !('value' in part) && isIt(part.target) ? [part.key] : [],
      ),
    );
    const field = (key: string): ParameterShape =>
      shapeOf(
        (other) => other.kind === 'property' && other.key === key && isIt(other.target),
        `${path}\0${key}`,
        depth + 1,
      );
    if (keys.size > 0) return { kind: 'map', fields: new Map([...keys].map((key) => [key, field(key)])) };
    const isWhole = parts.some(
      (part) => (part.kind === 'properties' && is(part.value)) || is((part as Partial<Element>).properties),
    );
    return isWhole || isTaken('MAP') ? { kind: 'properties' } : { kind: 'value', path };
  }

  const words = wordsOf(file);
  const named = (wanted: string): string[] => [
    ...new Set(words.flatMap(({ kind, name }) => (kind === wanted ? name : []))),
  ];
  // Those of a nested query are its caller's business.
  const nested = new Set(syntax.flatMap((part) => (part.kind === 'call' ? syntaxIn(part.nested) : [])));
  const names = new Set(
    syntax.flatMap((part) => (part.kind === 'parameter' && !nested.has(part) ? [part.name] : [])).sort(),
  );
  return {
    parameters: new Map(
      [...names].map((name) => [
        name,
        shapeOf((other) => other.kind === 'parameter' && other.name === name, name, 0),
      ]),
    ),
    files: new Map(
      syntax.flatMap((part) =>
        part.kind === 'loadCsv'
          ? [
              [
                part,
                shapeOf(
                  (other) => other.kind === 'variable' && other.name === part.variable,
                  part.variable,
                  0,
                ),
              ] as const,
            ]
          : [],
      ),
    ),
    searches: searchesIn(syntax),
    labels: named('label'),
    types: named('edge'),
    keys: named('key'),
    literals: [...new Set(literalsIn(file.statements))].filter(
      (literal) => typeof literal !== 'string' || literal.length <= 40,
    ),
    literalsByKey,
  };
}
