/**
 * A file without its labels, types and strings. Plain Cypher only ever asks whether two of those are the same, so files
 * with one template do the same, each to its own words.
 */
import { getOrCreate } from '../../logic/collections.js';
import { literalText } from '../../logic/values.js';
import type { CypherStatement, Expression, Pattern } from './ast.js';
import type { Syntax } from './walk.js';

export interface Template {
  readonly key: string;
  /** The labels and types, each once. They share one list, since `x:A` can ask for either. */
  readonly names: readonly string[];
}

const BLIND_OPERATORS = ['and', 'or', 'xor', 'not', 'isNull', '=', '<>', 'in'];
const COMPARISONS = ['<', '<=', '>', '>='];
const BLIND_FUNCTIONS = ['coalesce', 'count', 'collect'];
const SOURCES = ['date', 'datetime', 'timestamp', 'randomuuid'];

const isNumeric = (each: Expression): boolean =>
  each.kind === 'literal' && (typeof each.value === 'bigint' || typeof each.value === 'number');

/** Whether the part itself, apart from those inside it, cannot tell how a word is spelled. */
function isBlind(part: Syntax | CypherStatement): boolean {
  switch (part.kind) {
    case 'query':
    case 'match':
    case 'unwind':
    case 'create':
    case 'merge':
    case 'update':
    case 'delete':
    case 'foreach':
    case 'properties':
    case 'literal':
    case 'parameter':
    case 'variable':
    case 'list':
    case 'map':
    case 'case':
    case 'hasLabels':
    case 'any':
    case 'not':
    case 'and':
    case 'or':
      return true;
    case 'schema':
      return part.constrains === undefined;
    case 'with':
    case 'return':
      return part.orderBy.length === 0;
    case 'subquery':
      return !('batches' in part) || part.batches === undefined;
    case 'name':
      return typeof part.name === 'string';
    case 'labels':
      return part.labels.every((label) => typeof label === 'string');
    case 'property':
      return typeof part.key === 'string';
    case 'unary':
      return BLIND_OPERATORS.includes(part.operator);
    case 'binary':
      return (
        BLIND_OPERATORS.includes(part.operator) ||
        (COMPARISONS.includes(part.operator) && [part.left, part.right].some(isNumeric))
      );
    case 'function':
      return (
        BLIND_FUNCTIONS.includes(part.name) || (SOURCES.includes(part.name) && part.arguments.length === 0)
      );
    default:
      return false;
  }
}

/** Undefined if the file may look into a word. The strings in `fixed` stay as they are. */
export function templateOf(
  statements: readonly CypherStatement[],
  fixed: ReadonlySet<string>,
): Template | undefined {
  const [names, strings] = [new Map<unknown, number>(), new Map<unknown, number>()];
  const numberOf = (word: unknown, known = names): number => getOrCreate(known, word, () => known.size);
  const seeing: object[] = [];
  const key = JSON.stringify(statements, (field, value: unknown) => {
    if (field === 'span') return undefined;
    if (typeof value !== 'object' || value === null) return value;
    const part = value as Syntax | CypherStatement | Pattern;
    if ('kind' in part ? !isBlind(part) : part.opaque === true) return void seeing.push(part);
    if (!('kind' in part)) return part;
    if (part.kind === 'name') return { name: numberOf(part.name) };
    if (part.kind === 'labels') return { ...part, labels: part.labels.map((label) => numberOf(label)) };
    if (part.kind !== 'literal' || part.value === null) return part;
    const isFree = typeof part.value === 'string' && !fixed.has(part.value);
    return isFree ? { string: numberOf(part.value, strings) } : { literal: literalText(part.value) };
  });
  return seeing.length > 0 ? undefined : { key, names: [...names.keys()] as string[] };
}
