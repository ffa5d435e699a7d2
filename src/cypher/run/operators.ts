/** The operators that take two values. */
import type { BinaryOperator } from '../ast.js';
import { anyTrue, compare, equals } from './compare.js';
import {
  asList,
  asTruth,
  floatText,
  Hidden,
  inRange,
  isList,
  isNumeric,
  mismatch,
  type Datum,
} from './data.js';
import { abort, unsupported } from './stops.js';

type Arithmetic = '+' | '-' | '*' | '/' | '%' | '^';

/** A script can double a string or list in each step. */
export const LONGEST_VALUE = 1_000_000;

export const not = (truth: boolean | null): boolean | null => (truth === null ? null : !truth);

export function operate(operator: Exclude<BinaryOperator, 'and' | 'or'>, left: Datum, right: Datum): Datum {
  if (operator === 'in')
    return right === null
      ? null
      : isList(right)
        ? anyTrue(right.map((item) => equals(left, item)))
        : unsupported('`IN` on what is not a list');
  if (left === null || right === null) return null;
  switch (operator) {
    case 'xor':
      return asTruth(left) !== asTruth(right);
    case '=':
      return equals(left, right);
    case '<>':
      return not(equals(left, right));
    case '<':
    case '<=':
    case '>':
    case '>=': {
      const sign = compare(left, right);
      return sign === null
        ? null
        : { '<': sign < 0, '<=': sign <= 0, '>': sign > 0, '>=': sign >= 0 }[operator];
    }
    case 'startsWith':
    case 'endsWith':
    case 'contains':
    case '=~':
      for (const operand of [left, right]) if (operand instanceof Hidden) unsupported(operand.what);
      if (operator === '=~' && typeof right !== 'string') unsupported('a pattern that is not a string');
      if (typeof left !== 'string' || typeof right !== 'string') return null;
      return operator === '=~'
        ? matches(left, right)
        : left[operator === 'contains' ? 'includes' : operator](right);
    case '||':
      if (typeof left === 'string' && typeof right === 'string') return add(left, right);
      return add(asList(left, '`||`'), asList(right, '`||`'));
    case '+':
      return add(left, right);
    default:
      return calculate(operator, left, right);
  }
}

function add(left: Datum, right: Datum): Datum {
  const bounded = <Whole extends { length: number }>(whole: Whole): Whole =>
    whole.length > LONGEST_VALUE ? unsupported('a very long string or list') : whole;
  if (isList(left) || isList(right)) return bounded([left, right].flatMap((side) => side));
  if (typeof left !== 'string' && typeof right !== 'string') return calculate('+', left, right);
  const text = (side: Datum): string => {
    if (typeof side === 'number') return floatText(side);
    return typeof side === 'object' ? mismatch('`+`', left, right) : String(side);
  };
  return bounded(text(left) + text(right));
}

function calculate(operator: Arithmetic, left: Datum, right: Datum): Datum {
  if (!isNumeric(left) || !isNumeric(right)) return mismatch(`\`${operator}\``, left, right);
  const divides = operator === '/' || operator === '%';
  if (divides && right === 0n && typeof left === 'number') unsupported('a float divided by the integer 0');
  if (typeof left === 'bigint' && typeof right === 'bigint' && operator !== '^') {
    if (divides && right === 0n) abort('an integer is divided by zero');
    if (divides) return inRange(operator === '/' ? left / right : left % right);
    return inRange({ '+': left + right, '-': left - right, '*': left * right }[operator]);
  }
  const [x, y] = [Number(left), Number(right)];
  // Java and JavaScript may round a power differently.
  if (operator === '^' && !Number.isSafeInteger(x ** y) && y !== 2) unsupported('a power that is not whole');
  return { '+': x + y, '-': x - y, '*': x * y, '/': x / y, '%': x % y, '^': x ** y }[operator];
}

/** Only what Java and JavaScript read alike: printable ASCII, without nested classes or special groups. */
function matches(text: string, pattern: string): boolean {
  const ignoresCase = pattern.startsWith('(?i)');
  const body = pattern.slice(ignoresCase ? 4 : 0);
  const differs =
    /[^ -~]/.test(text + body) || /\(\?[^:]|\\[^dDwWsSb\W]|\[[^\]]*(?:\[|&&)|\[\^?\]/.test(body);
  // A repeated group can take exponential time, and nothing could interrupt it.
  if (differs || (/\)[*+{]/.test(body) && text.length > 20)) unsupported('this regular expression');
  try {
    return new RegExp(`^(?:${new RegExp(body, 'u').source})$`, ignoresCase ? 'iu' : 'u').test(text);
  } catch {
    return unsupported('this regular expression');
  }
}
