/** Whether a body can raise an error. Where errors are swallowed, the rows of that batch are left as they were. */
import type { Expression } from '../ast.js';
import type { Frame } from './frame.js';
import { isTotal } from './functions.js';
import { partsOf, syntaxIn, WRITING } from '../walk.js';

const COMPARISONS = ['=', '<>', '<', '<=', '>', '>=', 'startsWith', 'endsWith', 'contains'];
const CONNECTIVES = ['and', 'or', 'xor'];
const STORABLE = ['literal', 'property'];

function isBoolean(expression: Expression): boolean {
  if (expression.kind === 'binary') return [...COMPARISONS, ...CONNECTIVES].includes(expression.operator);
  if (expression.kind === 'unary') return expression.operator === 'not' || expression.operator === 'isNull';
  return expression.kind === 'hasLabels' || (expression.kind === 'subquery' && expression.mode === 'exists');
}

/** Only what is known to be safe says no. */
export function canFail(frame: Frame, body: unknown): boolean {
  const parts = syntaxIn(body);
  const declared = new Set(
    partsOf(body).flatMap((part) => ('labels' in part && 'variable' in part ? [part.variable] : [])),
  );
  const renames = parts.some(
    (part) =>
      part.kind === 'with' &&
      part.items.some(({ name, expression }) => expression.kind !== 'variable' || expression.name !== name),
  );
  const kindOf = (expression: Expression): string | undefined =>
    expression.kind === 'variable'
      ? (frame.scope.get(expression.name)?.operand.kind ??
        (declared.has(expression.name) ? 'node' : undefined))
      : undefined;
  const isEntity = (expression: Expression): boolean => ['node', 'edge'].includes(kindOf(expression) ?? '');
  const isStorable = (value: Expression): boolean => {
    if (value.kind === 'function')
      return value.name === 'coalesce' ? value.arguments.every(isStorable) : value.arguments.length === 0;
    if (value.kind === 'case')
      return [...value.branches.map(([, then]) => then), value.otherwise].every(
        (each) => !each || isStorable(each),
      );
    return STORABLE.includes(kindOf(value) ?? value.kind) || isBoolean(value);
  };
  const writes = parts.filter((part) => WRITING.includes(part.kind)).length;

  const isSafe = (part: (typeof parts)[number]): boolean => {
    switch (part.kind) {
      case 'delete':
        return (
          part.targets.every((target) => kindOf(target) === 'edge') ||
          (part.detach && writes === 1 && part.targets.every(isEntity))
        );
      case 'merge':
        return syntaxIn(part.pattern).every(
          (inner) =>
            ['map', 'name', 'and'].includes(inner.kind) || (inner.kind === 'literal' && inner.value !== null),
        );
      case 'property':
        return (
          isEntity(part.target) &&
          typeof part.key === 'string' &&
          (!('value' in part) || isStorable(part.value))
        );
      case 'properties':
        return part.value.kind === 'map';
      case 'labels':
        return part.labels.every((label) => typeof label === 'string');
      case 'name':
        return typeof part.name === 'string';
      case 'map':
        return part.entries.every(([, value]) => isStorable(value));
      case 'function':
        return isTotal(part.name, part.arguments.length);
      case 'unary':
        return part.operator === 'isNull' || (part.operator === 'not' && isBoolean(part.operand));
      case 'binary':
        return CONNECTIVES.includes(part.operator)
          ? isBoolean(part.left) && isBoolean(part.right)
          : COMPARISONS.includes(part.operator);
      case 'case':
        return part.branches.every(([when]) => isBoolean(when));
      case 'hasLabels':
        return isEntity(part.target);
      case 'with':
      case 'return':
        return !part.skip && !part.limit;
      case 'variable':
        return ['node', 'edge', ...STORABLE].includes(kindOf(part) ?? '');
      default:
        return ['literal', 'match', 'create', 'update', 'and', 'or', 'not', 'any'].includes(part.kind);
    }
  };
  const conditions = partsOf(body).flatMap((part) => (part as { where?: Expression }).where ?? []);
  const hasNulls =
    frame.table.optionals.length > 0 || parts.some((part) => part.kind === 'match' && part.optional);
  // A variable that only SET names can hold anything.
  const isOdd = parts.some(
    (part) =>
      (part.kind === 'labels' || part.kind === 'properties') &&
      !isEntity({ kind: 'variable', name: part.variable, span: part.span }),
  );
  return renames || hasNulls || isOdd || !conditions.every(isBoolean) || !parts.every(isSafe);
}
