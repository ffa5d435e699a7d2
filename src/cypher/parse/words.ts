/** The labels, edge types and keys that a file mentions. */
import type { Span } from '../../logic/script.js';
import type { SymbolKind } from '../../logic/vocabulary.js';
import type { CypherFile, CypherStatement, Element, Expression, LabelExpression, Update } from './ast.js';
import { partsOf, syntaxIn } from './walk.js';

export interface WordUse {
  readonly kind: SymbolKind;
  readonly name: string;
  readonly span: Span;
}

function namesIn(labels: LabelExpression | undefined): string[] {
  return syntaxIn(labels).flatMap((part) =>
    part.kind === 'name' && typeof part.name === 'string' ? [part.name] : [],
  );
}

export function wordsOf(file: Pick<CypherFile, 'statements'>): WordUse[] {
  const uses = partsOf(file.statements).flatMap((part): WordUse[] => {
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
    if (syntax.kind === 'declared')
      return [
        ...words(syntax.declaration.isOnEdges ? 'edge' : 'label', [syntax.declaration.labelOrType]),
        ...words('key', syntax.declaration.keys),
      ];
    if (syntax.kind === 'property') return words('key', [syntax.key]);
    if (syntax.kind === 'labels') return words('label', syntax.labels);
    return syntax.kind === 'hasLabels' ? words('label', namesIn(syntax.labels)) : [];
  });
  return uses.sort((a, b) => a.span.start - b.span.start);
}
