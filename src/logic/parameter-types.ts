/** The types that a `.kb` file can declare for the parameters of Cypher files. */
import type { ValueType } from './values.js';

/** A map may have other keys than its fields, with any values. */
export type ParameterType = { readonly mayBeNull: boolean } & Readonly<
  | { kind: 'value'; type: ValueType }
  | { kind: 'list'; item: ParameterType }
  | { kind: 'map'; fields: ReadonlyMap<string, ParameterType> }
>;

/** By name, without `$`. */
export type ParameterTypes = ReadonlyMap<string, ParameterType>;
