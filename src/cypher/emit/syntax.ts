/** Names and values as Cypher text. Whatever a user or a database gave stays text. */
import { literalText, type StoredValue } from '../../logic/values.js';

const unicodeEscape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu;

/**
 * Always in backticks, as the keywords differ between releases. The server decodes `\u0060` to a backtick
 * before it looks for the closing one, so a backslash is itself written as an escape.
 */
export function quoteName(name: string): string {
  return `\`${name.replaceAll('\\', unicodeEscape).replaceAll('`', '``').replace(UNPRINTABLE, unicodeEscape)}\``;
}

export const quoteString = (text: string): string =>
  `'${text.replace(/[\\']/g, '\\$&').replace(UNPRINTABLE, unicodeEscape)}'`;

/** A comment cannot be escaped, since an escaped line break ends it too. */
export const comment = (text: string): string =>
  `// ${text
    .replace(/\s+/g, ' ')
    .replace(UNPRINTABLE, '?')
    .replace(/\\(?=u)/g, '\\ ')}`;

export function valueText(value: StoredValue): string {
  if (Array.isArray(value)) return `[${value.map(valueText).join(', ')}]`;
  if (typeof value === 'string') return quoteString(value);
  if (typeof value !== 'object') return literalText(value);
  // Cypher cannot write a byte array. Its text is as good where values are only compared with each other.
  if (value.type === 'bytes') return quoteString(value.text);
  if (value.type !== 'point') return `${value.type}(${quoteString(value.text)})`;
  const [srid, ...coordinates] = value.canonical.split(' ');
  return `point({srid: ${srid}, ${coordinates.map((number, axis) => `${'xyz'[axis]}: ${number}`).join(', ')}})`;
}

export const all = (conditions: readonly string[]): string =>
  joined(
    conditions.filter((part) => part !== 'true'),
    'AND',
  ) ?? 'true';
export const either = (conditions: readonly string[]): string =>
  joined(
    conditions.filter((part) => part !== 'false'),
    'OR',
  ) ?? 'false';

function joined(parts: readonly string[], operator: string): string | undefined {
  return parts.length > 1 ? `(${parts.join(` ${operator} `)})` : parts.at(0);
}

/** Clauses that leave one variable bound to nodes. */
export interface Rows {
  readonly clauses: string;
  readonly node: string;
}

export const where = ({ clauses, node }: Rows, condition: string): Rows =>
  condition === 'true'
    ? { clauses, node }
    : { clauses: `${clauses} WITH ${node} WHERE ${condition}`.trimStart(), node };

export const collected = ({ clauses, node }: Rows): string =>
  clauses === '' ? `[${node}]` : `COLLECT { ${clauses} RETURN DISTINCT ${node} }`;
export const anyRow = ({ clauses, node }: Rows): string =>
  clauses === '' ? 'true' : `EXISTS { ${clauses} RETURN ${node} }`;
