/** The types that a `.kb` file can declare for the parameters of Cypher files. */
import type { PropertyTest, ValueType } from './values.js';

/** No file can declare this. It is for parameters that stand for literals, unless they are null. */
interface KnownOfValue {
  readonly agreed: readonly {
    readonly test: Exclude<PropertyTest, { kind: 'items' }>;
    readonly holds: boolean;
  }[];
  readonly equalsItself: boolean;
}

/** A map may have other keys than its fields, with any values. */
export type ParameterType = { readonly mayBeNull: boolean } & Readonly<
  | { kind: 'value'; type: ValueType; known?: KnownOfValue }
  | { kind: 'list'; item: ParameterType }
  | { kind: 'map'; fields: ReadonlyMap<string, ParameterType> }
>;

/** By name, without `$`. */
export type ParameterTypes = ReadonlyMap<string, ParameterType>;
