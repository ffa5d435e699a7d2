/** What a proof may assume of a function. Each part is tested against the interpreter and the server. */

/** As `valueType()` spells them, without the type of a list's items. */
export type TypeName =
  | ('NULL' | 'BOOLEAN' | 'INTEGER' | 'FLOAT' | 'STRING' | 'LIST' | 'MAP' | 'NODE' | 'RELATIONSHIP' | 'PATH')
  | ('DATE' | 'ZONED TIME' | 'LOCAL TIME' | 'ZONED DATETIME' | 'LOCAL DATETIME' | 'DURATION' | 'POINT');

export interface Signature {
  /** For each argument, the types that a call is meant to get. Missing for one that takes any value. */
  readonly takes: readonly (readonly TypeName[] | undefined)[];
  /** Whether it is sure to raise no error where each argument is null or of such a type. */
  readonly isTotal: boolean;
  /** The types of a result that is not null. Missing if it can be of any type. */
  readonly gives?: readonly TypeName[];
  /** The types of the items of a result that is a list, with `NULL` if one can be null. */
  readonly items?: readonly TypeName[];
  /** The positions of the arguments that make the result null if they are null. */
  readonly nullFor: readonly number[];
  /** `never`: the result is never null. `given`: only if an argument is null. `any`: also otherwise. */
  readonly isNull: 'never' | 'given' | 'any';
  /** Whether the result depends on the arguments alone: not on chance, the clock, or what a node or edge has. */
  readonly isPure: boolean;
  /** Whether no result is a negative number. */
  readonly isNotNegative?: boolean;
  /**
   * Whether each item of the result is an item of the first argument (`some`), and the reverse too (`all`), up to
   * equality. It holds only where that argument is a list or null: APOC takes a path for the list of its entities.
   */
  readonly keepsItems?: 'some' | 'all';
}
