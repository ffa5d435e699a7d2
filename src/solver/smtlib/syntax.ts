/** The text of SMT-LIB. */
import { parameterOf } from '../../logic/names.js';

/** Distinct names stay distinct, and the result is harmless in a symbol, a string and a comment. */
export const escaped = (name: string): string =>
  name.replace(/[^\w./-]/g, (unit) => `%${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

export const symbolFor = (kind: string, name: string): string => `${kind}.${escaped(name)}`;

export function nodeSymbol(name: string): string {
  const parameter = parameterOf(name);
  return parameter === undefined ? symbolFor('name', name) : symbolFor('parameter', parameter);
}

export const call = (head: string, operands: readonly string[]): string =>
  operands.length === 0 ? head : `(${head} ${operands.join(' ')})`;

const connective =
  (head: string, neutral: string) =>
  (operands: readonly string[]): string => {
    const kept = operands.filter((operand) => operand !== neutral);
    return kept.length > 1 ? call(head, kept) : (kept.at(0) ?? neutral);
  };

export const and = connective('and', 'true');
export const or = connective('or', 'false');
export const not = (formula: string): string => `(not ${formula})`;
export const implies = (condition: string, formula: string): string => `(=> ${condition} ${formula})`;
export const equal = (left: string, right: string): string => `(= ${left} ${right})`;
export const assert = (formula: string): string => `(assert ${formula})`;

export const binding = (variables: readonly string[]): string =>
  `(${variables.map((variable) => `(${variable} Node)`).join(' ')})`;

const quantifier =
  (head: string) =>
  (variables: readonly string[], body: string): string =>
    variables.length === 0 ? body : `(${head} ${binding(variables)} ${body})`;

export const forall = quantifier('forall');
export const exists = quantifier('exists');
