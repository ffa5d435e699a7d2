/** Reads a `.schema` file. `root` and `node` are no reserved words: they are known by their place. */
import { TermCursor } from '../../language/cursor.js';
import { type Fixed, spanOf } from '../../language/lexer.js';
import { readCount } from '../../language/literals.js';
import { placeOf } from '../../language/places.js';
import type { Mention, NamedSyntax } from '../../language/syntax.js';
import { KEYWORDS } from '../../language/words.js';
import { reject } from '../../logic/errors.js';
import { textOf } from '../../logic/position.js';
import type { Source } from '../../logic/script.js';
import {
  complement,
  type Count,
  type CountCondition,
  type EdgeTypes,
  negated,
  type Schema,
  type SchemaNode,
  type TypeRequirement,
  union,
} from './schema.js';

const HELP = {
  file: 'a schema reads like `root Shop  node Shop { SELLS -> Item }  node Item {}`',
  edge: 'write an edge as `TYPE -> Node`, and a rule as `require some(TYPE)`',
  types: 'write `A`, `A | B`, `!A`, `!(A | B)` or `any`',
  condition:
    'write `some(A)`, `atleast(2, A)`, `atmost(1, A)` or `exactly(1, A)`, joined by `not`, `and`, `or` and `implies`',
  incoming: 'put `^` before all the types, as in `^(A | B)`; one count has one direction',
};

interface Declaration extends SchemaNode {
  readonly edges: readonly { types: EdgeTypes; to: NamedSyntax }[];
}

export function readSchema(source: Source): { schema: Schema; mentions: Mention[] } {
  const cursor = new TermCursor(source);
  const roots: NamedSyntax[] = [];
  const nodes: Declaration[] = [];
  do {
    const { image } = cursor.token;
    if (image !== 'root' && image !== 'node') fail(cursor, '`root` or `node`', HELP.file);
    cursor.next();
    if (image === 'root') roots.push(nodeName(cursor));
    else nodes.push(declaration(cursor));
    cursor.accept(';');
  } while (!cursor.at('End'));
  return { schema: resolve(roots, nodes), mentions: cursor.takeMentions() };
}

function resolve(roots: readonly NamedSyntax[], nodes: readonly Declaration[]): Schema {
  if (roots.length === 0)
    reject('the schema has no root', nodes[0].span, 'add `root NAME`, with the node where matching starts');
  if (roots.length > 1)
    reject(
      'the schema has a second root',
      roots[1].span,
      `the first is at ${placeOf(roots[0].span)}; keep one`,
    );
  const numbers = new Map<string, number>();
  nodes.forEach(({ name, span }, number) => {
    const earlier = numbers.get(name);
    if (earlier !== undefined)
      reject(
        `the node \`${name}\` is declared twice`,
        span,
        `the first is at ${placeOf(nodes[earlier].span)}; merge them, or rename one`,
      );
    numbers.set(name, number);
  });
  const numberOf = ({ name, span }: NamedSyntax): number =>
    numbers.get(name) ??
    reject(
      `the node \`${name}\` is not declared`,
      span,
      `correct the name, or add \`node ${textOf(span)} {}\` for a node without outgoing edges`,
    );
  return {
    nodes,
    root: numberOf(roots[0]),
    edges: nodes.flatMap(({ edges }, from) =>
      edges.map(({ types, to }) => ({ from, types, to: numberOf(to) })),
    ),
  };
}

function declaration(cursor: TermCursor): Declaration {
  const named = nodeName(cursor);
  const edges: Declaration['edges'][number][] = [];
  const requirements: TypeRequirement[] = [];
  expect(cursor, '{', HELP.file);
  while (!cursor.accept('}')) {
    const first = cursor.token;
    if (cursor.at('End')) fail(cursor, '`}`', 'end each node with `}`');
    if (cursor.at('^'))
      fail(cursor, 'an edge type', 'declare an edge in the node where it starts; `^` is for `require`');
    if (cursor.accept('require'))
      requirements.push({ condition: condition(cursor), span: cursor.spanFrom(first) });
    else {
      const types = edgeTypes(cursor);
      expect(cursor, '->', first.image === 'node' ? 'end the node before this one with `}`' : HELP.edge);
      for (const to of cursor.separated(nodeName, '|')) edges.push({ types, to });
    }
    if (!cursor.accept(';')) cursor.accept(',');
  }
  return { ...named, edges, requirements };
}

function nodeName(cursor: TermCursor): NamedSyntax {
  return cursor.at('Name') ? cursor.named('Name') : failAtName(cursor, 'the name of a node', HELP.file);
}

function edgeTypes(cursor: TermCursor): EdgeTypes {
  const intersection = (): EdgeTypes => complement(union(cursor.separated(simpleTypes, '&').map(complement)));
  return union(cursor.separated(intersection, '|'));
}

function simpleTypes(cursor: TermCursor): EdgeTypes {
  const isComplement = isNegated(cursor, '!');
  let types: EdgeTypes;
  if (cursor.accept('any')) types = { names: new Set(), isComplement: true };
  else if (cursor.at('Name')) types = { names: new Set([cursor.mention('edge')]), isComplement: false };
  else if (cursor.accept('(')) {
    types = edgeTypes(cursor);
    expect(cursor, ')', HELP.types);
  } else if (cursor.at('_')) fail(cursor, 'an edge type', 'write `any` for every edge type');
  else if (cursor.at('^')) fail(cursor, 'an edge type', HELP.incoming);
  else failAtName(cursor, 'an edge type', HELP.types);
  return isComplement ? complement(types) : types;
}

function condition(cursor: TermCursor): CountCondition {
  const conjunction = (): CountCondition => joined('and', cursor.separated(simpleCondition, 'and'));
  const disjunction = (): CountCondition => joined('or', cursor.separated(conjunction, 'or'));
  const parts = cursor.separated(disjunction, 'implies');
  if (cursor.at('&') || cursor.at('|')) fail(cursor, '`and` or `or`', '`&` and `|` are for edge types');
  return joined(
    'or',
    parts.map((part, index) => (index < parts.length - 1 ? negated(part) : part)),
  );
}

const joined = (kind: 'and' | 'or', parts: readonly CountCondition[]): CountCondition =>
  parts.length === 1 ? parts[0] : { kind, parts };

function simpleCondition(cursor: TermCursor): CountCondition {
  const isNegative = isNegated(cursor, 'not');
  const isGroup = cursor.accept('(');
  const inner = isGroup ? condition(cursor) : count(cursor);
  expect(
    cursor,
    ')',
    isGroup || !cursor.at(',') ? HELP.condition : 'a count takes only edge types, and no node',
  );
  return isNegative ? negated(inner) : inner;
}

/** Up to its closing parenthesis. */
function count(cursor: TermCursor): CountCondition {
  const { kind } = cursor.token;
  if (kind !== 'some' && kind !== 'atleast' && kind !== 'atmost' && kind !== 'exactly')
    return fail(cursor, 'a condition', HELP.condition);
  cursor.next();
  expect(cursor, '(', HELP.condition);
  let bound = 1;
  if (kind !== 'some') {
    if (!cursor.at('Numeral')) fail(cursor, 'a number', HELP.condition);
    bound = cursor.read('Numeral', readCount);
    expect(cursor, ',', HELP.condition);
  }
  const first = cursor.token;
  const isIncoming = cursor.accept('^');
  const types = isIncoming ? simpleTypes(cursor) : edgeTypes(cursor);
  if (cursor.at('|') || cursor.at('&')) fail(cursor, '`)`', HELP.incoming);
  const atLeast: Count = { kind: 'atleast', bound, types, isIncoming, span: cursor.spanFrom(first) };
  const atMost: Count = { ...atLeast, kind: 'atmost' };
  if (kind === 'exactly') return { kind: 'and', parts: [atLeast, atMost] };
  return kind === 'atmost' ? atMost : atLeast;
}

function isNegated(cursor: TermCursor, operator: Fixed): boolean {
  let isOdd = false;
  while (cursor.accept(operator)) isOdd = !isOdd;
  return isOdd;
}

function expect(cursor: TermCursor, kind: Fixed, help: string): void {
  if (!cursor.accept(kind)) fail(cursor, `\`${kind}\``, help);
}

function failAtName(cursor: TermCursor, expected: string, help: string): never {
  const { image } = cursor.token;
  const isKeyword = KEYWORDS.some((keyword) => keyword === image);
  return fail(cursor, expected, isKeyword ? `${help}; as a name, \`${image}\` needs backticks` : help);
}

/** The cursor's own hints are about constraint files. */
function fail({ source, token }: TermCursor, expected: string, help: string): never {
  const found = token.kind === 'End' ? 'the end of the file' : `\`${token.image.slice(0, 40)}\``;
  return reject(`expected ${expected}, found ${found}`, spanOf(source, token), help);
}
