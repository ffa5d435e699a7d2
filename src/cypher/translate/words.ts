/** The labels, edge types and keys that matter: a write to "any label" is a write to each of these. */
import { append, getOrCreate } from '../../logic/collections.js';
import { OTHER_TYPE } from '../../logic/names.js';
import type { Span } from '../../logic/script.js';
import type { Statement, Term } from '../../logic/terms.js';
import { subterms } from '../../logic/traverse.js';
import type { PropertyTest } from '../../logic/values.js';
import type { SymbolKind } from '../../logic/vocabulary.js';
import type { CypherFile, CypherStatement, Element, Expression, LabelExpression, Update } from '../ast.js';
import { partsOf, syntaxIn } from '../walk.js';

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
      return [...words('label', [syntax.declaration.label]), ...words('key', syntax.declaration.keys)];
    if (syntax.kind === 'property') return words('key', [syntax.key]);
    if (syntax.kind === 'labels') return words('label', syntax.labels);
    return syntax.kind === 'hasLabels' ? words('label', namesIn(syntax.labels)) : [];
  });
  return uses.sort((a, b) => a.span.start - b.span.start);
}

/** Every file of a run is translated against the same constraints. */
const leavesOf = new WeakMap<readonly Statement[], Term[]>();
const isRead = ({ kind, children }: Term): boolean => children.length === 0 || kind === 'unique';

export class Words {
  readonly all = { label: new Set<string>(), edge: new Set([OTHER_TYPE]), key: new Set<string>() };
  /** What the constraints ask of each key. */
  readonly tests = new Map<string, PropertyTest[]>();
  /** The keys whose values the constraints compare with each other. */
  readonly compared = new Set<string>();
  readonly names = new Set<string>();
  /** A constraint has `_`. */
  hasWildcard = false;

  constructor(uses: readonly WordUse[], constraints: readonly Statement[]) {
    for (const { kind, name } of uses) this.all[kind].add(name);
    for (const term of getOrCreate(leavesOf, constraints, () => [...subterms(constraints)].filter(isRead))) {
      if (term.kind === 'label' || term.kind === 'edge') this.all[term.kind].add(term.name);
      else if (term.kind === 'wildcard') {
        this.hasWildcard = true;
        for (const type of term.except) this.all.edge.add(type);
      } else if (term.kind === 'nominal') this.names.add(term.name);
      else if (term.kind === 'property') append(this.tests, term.key, term.test);
      else if (term.kind === 'unique') for (const key of term.keys) this.compared.add(key);
      else if (term.kind === 'same') this.compared.add(term.startKey).add(term.endKey);
    }
    for (const key of [...this.tests.keys(), ...this.compared]) this.all.key.add(key);
  }
}
