/** The syntax of a Cypher file. Labels, types, keys and variables are unescaped, and not normalised. */
import type { Source, Span } from '../../logic/script.js';
import type { Literal } from '../../logic/values.js';

type Syntax<Shapes> = Readonly<Shapes & { span: Span }>;

export interface CypherFile {
  readonly source: Source;
  readonly statements: readonly CypherStatement[];
}

export type CypherStatement = Syntax<
  | { kind: 'query'; query: Query }
  // Index and constraint commands, SHOW, EXPLAIN and the like, which change no node or relationship.
  // Every CREATE CONSTRAINT has `constrains`, and every DROP CONSTRAINT has `drops`.
  | {
      kind: 'schema';
      transaction?: 'begin' | 'commit';
      /** The file itself has this `:begin` or `:commit`, so it does not just stand for what a runner may do. */
      isWritten?: boolean;
      constrains?: ServerConstraint;
      drops?: { readonly name?: string };
      /** Of ALTER CURRENT GRAPH TYPE, which also `constrains` in a way that is not understood. */
      graphType?: SchemaChange | 'unread';
    }
  // Valid, but beyond this tree, such as DROP DATABASE or USE. It may do anything.
  | { kind: 'other'; what: string; help?: string }
  // These two are put in for what a runner or the server checks. The run aborts unless it is so.
  | ({ kind: 'precondition' } & PreconditionCheck)
  | { kind: 'declared'; declaration: Declaration | Membership; constrains?: ServerConstraint }
>;

/** Whether the one value that a query returns is this one. */
export interface PreconditionCheck {
  readonly query: Query;
  readonly value: Literal;
  readonly holds: boolean;
}

/** A constraint of the server. A list is of the types that the key may have. */
export interface Declaration {
  readonly labelOrType: string;
  readonly isOnEdges: boolean;
  readonly keys: readonly string[];
  readonly must: 'present' | 'unique' | 'key' | readonly string[];
}

/** The labels that a graph type asks of the nodes with a label, or of the ends of the edges of a type. */
export type Membership = Readonly<
  { label: string; implied: string } | { type: string; from?: string; to?: string }
>;

/** A constraint, or the type of the nodes with one label or of the edges of one type. */
export interface SchemaElement {
  /** Later commands refer to it by this. */
  readonly id: string;
  readonly name?: string;
  readonly declarations: readonly Declaration[];
  /** Missing for a constraint. */
  readonly memberships?: readonly Membership[];
}

export interface SchemaChange {
  /** `add` leaves an element of the same id as it is, `alter` replaces it, and `set` replaces all. */
  readonly operation: 'add' | 'alter' | 'drop' | 'set';
  readonly elements: readonly SchemaElement[];
}

/** What a CREATE CONSTRAINT says. If its form is not understood, it has no `labelOrType`, `keys` or `must`. */
export interface ServerConstraint {
  readonly name?: string;
  readonly ifNotExists?: boolean;
  readonly isOnEdges?: boolean;
  readonly labelOrType?: string;
  readonly keys?: readonly string[];
  readonly must?: Declaration['must'];
}

/** One part, or the parts of a UNION. */
export interface Query {
  readonly parts: readonly (readonly Clause[])[];
  /** UNION without ALL. */
  readonly distinct: boolean;
  /** Of the query in a string: it has a form that not every server takes, which the tree no longer shows. */
  readonly isCypher25?: boolean;
}

export type Clause = Syntax<
  | { kind: 'match'; optional: boolean; patterns: readonly Pattern[]; where?: Expression }
  | { kind: 'unwind'; list: Expression; variable: string }
  | { kind: 'loadCsv'; url: Expression; variable: string; withHeaders: boolean; fieldTerminator: string }
  | ({ kind: 'with' } & Projection)
  // FINISH is a `return` without items.
  | ({ kind: 'return' } & Projection)
  | { kind: 'create'; patterns: readonly Pattern[] }
  | { kind: 'merge'; pattern: Pattern; onCreate: readonly Update[]; onMatch: readonly Update[] }
  // SET and REMOVE.
  | { kind: 'update'; updates: readonly Update[] }
  | { kind: 'delete'; detach: boolean; targets: readonly Expression[] }
  | { kind: 'foreach'; variable: string; list: Expression; body: readonly Clause[] }
  // Without `imports`, each part imports what its leading WITH names, if it has one.
  | {
      kind: 'subquery';
      optional: boolean;
      imports?: readonly string[] | '*';
      query: Query;
      batches?: Batches;
      /** It stands for WHEN, or for a UNION that is composed with more. */
      isImplied?: boolean;
    }
  | ProcedureCall
>;

export interface Batches {
  readonly size?: Expression;
  readonly concurrent: boolean;
  readonly onError: 'fail' | 'continue' | 'break';
  readonly statusVariable?: string;
}

/** The name of the call that stands for a SHOW in a longer query. */
export const LISTING = 'SHOW …';

export interface ProcedureCall {
  readonly kind: 'call';
  readonly optional: boolean;
  /** With its dots, as written. */
  readonly name: string;
  readonly arguments: readonly Expression[];
  readonly yields: readonly { readonly field: string; readonly variable: string }[];
  readonly where?: Expression;
  /**
   * The string literals that hold Cypher, parsed, for `apoc.periodic.*`, `apoc.do.*`, `apoc.cypher.doIt` and `runWrite`.
   * An empty string is a query without parts. Everything inside has the span of its literal.
   */
  readonly nested: ReadonlyMap<Expression, Query>;
}

export interface Projection {
  readonly distinct: boolean;
  readonly star: boolean;
  /** An item without AS is named after its variable, or else its text. */
  readonly items: readonly { readonly expression: Expression; readonly name: string }[];
  readonly orderBy: readonly { readonly expression: Expression; readonly descending: boolean }[];
  readonly skip?: Expression;
  readonly limit?: Expression;
  /** It is not written as a WITH or RETURN, where that matters: it imports nothing into a subquery. */
  readonly isImplied?: boolean;
  /** It picks the branch of a WHEN after NEXT. Some releases do so for all rows first, and others a row at a time. */
  readonly picksBranch?: boolean;
  readonly where?: Expression;
}

/** A label, type or key: as written, or computed, as in `n:$(label)` and `n[key]`. */
export type Word = string | Expression;

export type Update = Syntax<
  // REMOVE n.k is this with a null literal. `opensSet` marks the first item of a repeated ON CREATE or ON MATCH.
  | { kind: 'property'; target: Expression; key: Word; value: Expression; opensSet?: boolean }
  // `=` replaces all properties, and `+=` does not.
  | { kind: 'properties'; variable: string; replace: boolean; value: Expression }
  | { kind: 'labels'; variable: string; change: 'add' | 'remove'; labels: readonly Word[] }
>;

/** `:A:B` is an `and`, and `%` is `any`. */
export type LabelExpression = Readonly<
  | { kind: 'name'; name: Word }
  | { kind: 'any' }
  | { kind: 'not'; operand: LabelExpression }
  | { kind: 'and' | 'or'; operands: readonly LabelExpression[] }
>;

export interface Element {
  readonly variable?: string;
  readonly labels?: LabelExpression;
  /** A map literal or a parameter. In a MERGE that stands for a procedure, anything that gives a map. */
  readonly properties?: Expression;
  readonly where?: Expression;
  /** It is inside a quantified group, so outside the group its variable is a list. */
  readonly isRepeated?: boolean;
  /** It stands for a group in parentheses: its variable is that path, and its condition the group's. */
  readonly isPath?: boolean;
  readonly span: Span;
}

export interface RelationshipElement extends Element {
  readonly direction: 'right' | 'left' | 'either';
  /** Of `*1..3`, and of `->+` and `->{1,3}`. `max` is Infinity without a bound. */
  readonly length?: { readonly min: number; readonly max: number };
}

export interface Pattern {
  readonly variable?: string;
  /** One more than there are relationships. */
  readonly nodes: readonly Element[];
  readonly relationships: readonly RelationshipElement[];
  /** shortestPath, allShortestPaths, ANY, SHORTEST k: only some of the matches. */
  readonly selector?: 'shortest' | 'allShortest' | 'other';
  /** It has a quantified group in parentheses, or a match mode. Then the two lists only declare its variables. */
  readonly opaque?: boolean;
  /** An opaque pattern as it is written, with the same elements. Missing under a match mode or path mode. */
  readonly parts?: readonly PathPart[];
  /** What the selector `other` keeps for each pair of ends. Missing if the count is a parameter. */
  readonly selection?: { readonly of: 'any' | 'shortest' | 'groups'; readonly count: number };
  readonly span: Span;
}

/** Neighbours without a relationship between them share a node. */
export type PathPart = Readonly<
  | { node: Element }
  | { relationship: RelationshipElement }
  | {
      group: readonly PathPart[];
      variable?: string;
      where?: Expression;
      repeats?: RelationshipElement['length'];
    }
>;

export type BinaryOperator =
  | ('and' | 'or' | 'xor' | '=' | '<>' | '<' | '<=' | '>' | '>=' | 'in')
  | ('+' | '-' | '*' | '/' | '%' | '^' | '||' | 'startsWith' | 'endsWith' | 'contains' | '=~');

export type Expression = Syntax<
  // A negative number is one literal. So are strings with `+` between them, which are `isJoined`.
  | { kind: 'literal'; value: Literal | null; isJoined?: boolean }
  | { kind: 'parameter'; name: string }
  | { kind: 'variable'; name: string }
  | { kind: 'list'; items: readonly Expression[] }
  | { kind: 'map'; entries: readonly (readonly [string, Expression])[] }
  | { kind: 'property'; target: Expression; key: string }
  | { kind: 'index'; target: Expression; index: Expression }
  | { kind: 'slice'; target: Expression; from?: Expression; to?: Expression }
  // IS NOT NULL and exists(n.k) are `not` of `isNull`.
  | { kind: 'unary'; operator: 'not' | '-' | '+' | 'isNull'; operand: Expression }
  // a < b < c is an `and` of two comparisons.
  | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression }
  | { kind: 'hasLabels'; target: Expression; labels: LabelExpression }
  // In the spelling of valueType(), such as `STRING` or `INTEGER NOT NULL`; several for a union.
  | { kind: 'hasType'; target: Expression; types: readonly string[] }
  // The name is in lower case. count(*) has no arguments.
  | { kind: 'function'; name: string; distinct: boolean; arguments: readonly Expression[] }
  // A simple CASE has each WHEN written out as a comparison.
  | {
      kind: 'case';
      branches: readonly (readonly [when: Expression, then: Expression])[];
      otherwise?: Expression;
    }
  | { kind: 'comprehension'; variable: string; list: Expression; where?: Expression; value?: Expression }
  | {
      kind: 'quantifier';
      quantifier: 'all' | 'any' | 'none' | 'single';
      variable: string;
      list: Expression;
      where: Expression;
    }
  | {
      kind: 'reduce';
      accumulator: string;
      initial: Expression;
      variable: string;
      list: Expression;
      step: Expression;
    }
  // `n {.k, .*, j: 1, v}`: `.k` and `v` are written out as entries.
  | {
      kind: 'mapProjection';
      target: Expression;
      all: boolean;
      entries: readonly (readonly [string, Expression])[];
    }
  // A bare pattern and exists(pattern) are `exists` of one MATCH, size(pattern) is `count` of one, and a pattern
  // comprehension is `collect` of a MATCH and a RETURN. shortestPath(…) as a value is the function `head` of one.
  | { kind: 'subquery'; mode: 'exists' | 'count' | 'collect'; query: Query }
>;

export type ClauseOf<Kind> = Extract<Clause, { kind: Kind }>;
export type ExpressionOf<Kind> = Extract<Expression, { kind: Kind }>;
