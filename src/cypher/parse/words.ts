/** The labels, edge types and keys that a file mentions. */
import type { Span } from '../../logic/script.js';
import type { SymbolKind } from '../../logic/vocabulary.js';
import type { CypherFile, CypherStatement, Element, Expression, LabelExpression, Update } from './ast.js';
import { childrenOf, partsOf, type Syntax, syntaxIn } from './walk.js';

export interface WordUse {
  readonly kind: SymbolKind;
  readonly name: string;
  readonly span: Span;
}

export function namesIn(labels: LabelExpression | undefined): string[] {
  return syntaxIn(labels).flatMap((part) =>
    part.kind === 'name' && typeof part.name === 'string' ? [part.name] : [],
  );
}

export const wordsOf = (file: Pick<CypherFile, 'statements'>): WordUse[] =>
  partsOf(file.statements)
    .flatMap(wordsAt)
    .sort((a, b) => a.span.start - b.span.start);

/** The words that the statement reads as if the graph had them: not in a CREATE or MERGE, and not to test that they are missing. */
export function wordsExpectedBy(statement: CypherStatement): WordUse[] {
  const expected: WordUse[] = [];
  const syntax = syntaxIn(statement);
  const missed = new Set(
    syntax.flatMap((part) =>
      part.kind === 'unary' && part.operator === 'isNull' && part.operand.kind === 'variable'
        ? part.operand.name
        : [],
    ),
  );
  const written = new Set<object>(
    syntax
      .flatMap((part) =>
        part.kind === 'create' ? part.patterns : part.kind === 'merge' ? [part.pattern] : [],
      )
      .flatMap(({ nodes, relationships }) => [...nodes, ...relationships]),
  );
  const turnsRound = (part: Syntax, child: object): boolean => {
    if (part.kind === 'unary') return part.operator === 'not' || part.operator === 'isNull';
    if (part.kind === 'function') return part.name === 'coalesce' && child !== part.arguments.at(-1);
    if (part.kind === 'binary')
      return (
        part.operator === '=' &&
        part.left.kind === 'subquery' &&
        part.right.kind === 'literal' &&
        part.right.value === 0n
      );
    return (
      part.kind === 'match' &&
      part.optional &&
      partsOf(part.patterns).some((each) => missed.has((each as Element).variable ?? ''))
    );
  };
  for (const pending: [object, boolean][] = [[statement, true]]; pending.length > 0;) {
    const [part, isWanted] = pending.pop() as [object, boolean];
    const isWrite = written.has(part) || 'change' in part || ('target' in part && 'value' in part);
    const excluded = syntaxIn((part as Partial<Element>).labels).flatMap((each) =>
      each.kind === 'not' ? namesIn(each) : [],
    );
    if (!isWrite) expected.push(...wordsAt(part).filter(({ name }) => excluded.includes(name) !== isWanted));
    const listed = 'kind' in part ? soughtByName(part as Syntax) : undefined;
    if (listed !== undefined && isWanted) expected.push(listed);
    for (const child of childrenOf(part))
      pending.push([child, isWanted !== turnsRound(part as Syntax, child)]);
  }
  return expected;
}

const LISTED: Partial<Record<string, SymbolKind>> = { labels: 'label', keys: 'key', type: 'edge' };

/** As in `'k' IN keys(n)`, `type(r) = 'T'` and `n['k']`. */
function soughtByName(part: Syntax): WordUse | undefined {
  const sides = part.kind === 'binary' ? [part.left, part.right] : part.kind === 'index' ? [part.index] : [];
  const [text, call] = [
    sides.find(({ kind }) => kind === 'literal'),
    sides.find(({ kind }) => kind === 'function'),
  ];
  const kind = part.kind === 'index' ? 'key' : call?.kind === 'function' ? LISTED[call.name] : undefined;
  return kind && text?.kind === 'literal' && typeof text.value === 'string'
    ? { kind, name: text.value, span: text.span }
    : undefined;
}

/** The strings of a statement that can take a string for a label, type or key. */
export function wordsInStrings(statement: CypherStatement): Omit<WordUse, 'kind'>[] {
  const syntax = syntaxIn(statement);
  const isDynamic = syntax.some(
    (part) =>
      part.kind === 'call' ||
      part.kind === 'index' ||
      (part.kind === 'function' && ['labels', 'keys', 'type'].includes(part.name)) ||
      (part.kind === 'name' && typeof part.name !== 'string') ||
      (part.kind === 'labels' && part.labels.some((label) => typeof label !== 'string')),
  );
  return (isDynamic ? syntax : []).flatMap((part) =>
    part.kind === 'literal' && typeof part.value === 'string' ? { name: part.value, span: part.span } : [],
  );
}

function wordsAt(part: object): WordUse[] {
  const { span } = part as Partial<Element>;
  if (span === undefined) return [];
  const words = (kind: SymbolKind, names: readonly unknown[]): WordUse[] =>
    names.flatMap((name) => (typeof name === 'string' ? [{ kind, name, span }] : []));
  if (!('kind' in part)) {
    const { labels, properties } = part as Element;
    const keys = properties?.kind === 'map' ? properties.entries.map(([key]) => key) : [];
    return [...words('direction' in part ? 'edge' : 'label', namesIn(labels)), ...words('key', keys)];
  }
  const syntax = part as Expression | Update | (CypherStatement & { kind: 'declared' });
  if (syntax.kind === 'declared') {
    const rule = syntax.declaration;
    if ('implied' in rule) return words('label', [rule.label, rule.implied]);
    if ('type' in rule) return [...words('edge', [rule.type]), ...words('label', [rule.from, rule.to])];
    return [...words(rule.isOnEdges ? 'edge' : 'label', [rule.labelOrType]), ...words('key', rule.keys)];
  }
  if (syntax.kind === 'property') return words('key', [syntax.key]);
  if (syntax.kind === 'labels') return words('label', syntax.labels);
  return syntax.kind === 'hasLabels' ? words('label', namesIn(syntax.labels)) : [];
}
