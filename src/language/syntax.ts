/** What the parser gives for one file, before `define`, `import` and parameters are resolved. */
import type { ParameterType } from '../logic/parameter-types.js';
import type { Constraint, Span, Step } from '../logic/script.js';
import type { Concept, Role } from '../logic/terms.js';
import type { SymbolKind } from '../logic/vocabulary.js';

/** One place where a word stands. Terms are shared, so they cannot carry places themselves. */
export interface Mention {
  /** A `parameter` stands for a node. A `value` is a parameter that a property is compared with. */
  readonly kind: SymbolKind | 'name' | 'parameter' | 'value';
  readonly name: string;
  readonly span: Span;
  /** The word is what a step changes. */
  readonly written?: boolean;
  /** The word is an edge type that `_` leaves out. */
  readonly excepted?: boolean;
  /** The word is an edge type whose single edges are read. */
  readonly tested?: boolean;
}

export interface NamedSyntax {
  readonly name: string;
  readonly span: Span;
}

export interface Definition extends NamedSyntax {
  readonly kind: 'label' | 'edge';
  readonly body: Concept | Role;
  /** All of it; `span` is that of the name. */
  readonly declaration: Span;
}

export interface FieldDeclaration extends NamedSyntax {
  readonly target: NamedSyntax;
  readonly isSet: boolean;
  readonly declaration: Span;
}

export interface TypeDeclaration extends NamedSyntax {
  /** `type` and the name. */
  readonly header: Span;
  readonly fields: ReadonlyMap<string, FieldDeclaration>;
}

export type KbDeclaration = { readonly mentions: readonly Mention[] } & Readonly<
  | { kind: 'constraint'; constraint: Constraint; nameSpan: Span }
  | { kind: 'define'; definition: Definition }
  | { kind: 'type'; type: TypeDeclaration }
  | { kind: 'parameter'; parameter: NamedSyntax; type: ParameterType }
  | { kind: 'import'; path: string; span: Span }
>;

export interface Creation extends NamedSyntax {
  /** Where the enclosing block ends. */
  readonly scopeEnd: number;
}

export interface ActionSyntax {
  /** Missing for a bare list of steps. */
  readonly header?: NamedSyntax & { readonly parameters: readonly NamedSyntax[] };
  readonly steps: readonly Step[];
  readonly mentions: readonly Mention[];
  readonly creations: readonly Creation[];
}
