/** Formulas as text, for people to read. */
import type { Formula, Value } from './formula.js';

/** A formula may share its parts, and be exponentially long as text. */
const MAX_DEPTH = 40;

const applied = (name: string, operands: readonly Value[], depth: number): string =>
  operands.length === 0
    ? name
    : `${name}(${operands.map((operand) => printValue(operand, depth)).join(', ')})`;

export function printValue(value: Value, depth = 0): string {
  if (depth > MAX_DEPTH) return '…';
  switch (value.kind) {
    case 'variable':
      return value.name;
    case 'constant':
      return value.key;
    case 'apply':
      return applied(value.symbol.name, value.operands, depth + 1);
    case 'choice': {
      const [then, otherwise] = [value.then, value.otherwise].map((each) => printValue(each, depth + 4));
      return `(if ${printFormula(value.condition, depth + 4)} then ${then} else ${otherwise})`;
    }
  }
}

export function printFormula(formula: Formula, depth = 0): string {
  if (depth > MAX_DEPTH) return '…';
  const nested = (inner: Formula): string => {
    const text = printFormula(inner, depth + 1);
    return inner.kind === 'holds' || inner.kind === 'same' || inner.kind === 'not' ? text : `(${text})`;
  };
  switch (formula.kind) {
    case 'holds':
      return applied(formula.symbol.name, formula.operands, depth + 1);
    case 'same':
      return `${printValue(formula.left, depth)} = ${printValue(formula.right, depth)}`;
    case 'not': {
      const { operand } = formula;
      if (operand.kind !== 'same') return `not ${nested(operand)}`;
      return `${printValue(operand.left, depth)} <> ${printValue(operand.right, depth)}`;
    }
    case 'exists': {
      const names = formula.variables.map(({ name }) => name).join(', ');
      return `${formula.count > 1 ? `at least ${formula.count}` : 'some'} ${names}: ${printFormula(formula.body, depth + 1)}`;
    }
    default:
      if (formula.operands.length === 0) return String(formula.kind === 'and');
      return formula.operands.map(nested).join(` ${formula.kind} `);
  }
}
