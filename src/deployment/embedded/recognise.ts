/** Tells Cypher from SQL and from prose. It leans towards Cypher, as what does not parse is reported. */

const NODE = String.raw`(?:\w+\s*=\s*)?\(\s*[\w\0\x60]*\s*[:){\0]`;
const ARROW = String.raw`\)\s*(?:<?--|<?-\s*\[)`;
const LABEL = String.raw`\(\s*\w*\s*:\s*[\w\0\x60]`;
const WRITE = [
  String.raw`\b(?:CREATE|MERGE|INSERT)\s*(?:\w+\s*=\s*)?\(`,
  String.raw`\b(?:SET|REMOVE)\s+(?:\0|[\w\x60]+\s*(?:[.:[\0]|\+?=))`,
  String.raw`\bDELETE(?:\s+(?!FROM\b)[\w\0\x60]|\s*\()`,
  String.raw`\bCALL\s+\w+\.`,
  String.raw`\b(?:CREATE|DROP)\s+CONSTRAINT\b|\bALTER\s+CURRENT\s+GRAPH\b|\b(?:CREATE\s+OR\s+REPLACE|DROP)\s+DATABASE\b`,
].join('|');

const WRITES = new RegExp(WRITE, 'i');
const STARTS = new RegExp(
  [
    String.raw`^(?:OPTIONAL\s+MATCH|MATCH|CREATE|MERGE)\s*${NODE}`,
    String.raw`^MATCH\s+[\w\0]+\s`,
    String.raw`^(?:UNWIND|WITH)\s[^]*\bAS\s+\w|^FOREACH\s*\(|^LOAD\s+CSV\b|^USING\s+PERIODIC\b|^CYPHER\s`,
    String.raw`^CALL\s*(?:\{|\([^()]*\)\s*\{|(?:apoc|db|dbms|gds|n10s)\.)`,
    String.raw`^CREATE\s+(?:\w+\s+)?(?:CONSTRAINT|INDEX)\b[^]*\b(?:FOR|ON)\s*[(:]|^DROP\s+CONSTRAINT\b|^ALTER\s+CURRENT\s+GRAPH\b`,
  ].join('|'),
  'i',
);
const HAS_PATTERN = new RegExp(`${LABEL}|${ARROW}`);
const HAS_CLAUSES = new RegExp(String.raw`\bDETACH\s+DELETE\b|\bMATCH\s*${NODE}`, 'i');
/** The end of a statement that is put together in a way that was not followed. */
const FRAGMENT =
  /^(?:DETACH\s+DELETE\s+[\w\0]+|(?:SET|REMOVE)\s+\w+[.:][\w\0]|ON\s+(?:CREATE|MATCH)\s+SET\b)/;
const SQL =
  /^(?:SELECT\s|INSERT\s+(?:OR\s+\w+\s+)?INTO\s|UPDATE\s+\S+\s+(?:\w+\s+)?SET\s|DELETE\s+(?:\w+\s+)?FROM\s|MERGE\s+INTO\s|TRUNCATE\s|(?:CREATE|ALTER|DROP)\s+(?:OR\s+REPLACE\s+)?(?:TABLE|VIEW|TRIGGER|FUNCTION|SCHEMA|SEQUENCE|TYPE|EXTENSION)\b|CREATE\s+(?:UNIQUE\s+)?INDEX\s[^()]*\bON\s+[\w"]|WITH\s+(?:RECURSIVE\s+)?\w+\s*(?:\([^()]*\)\s*)?AS\s*\()/i;

const withoutLead = (text: string): string => text.replace(/^(?:[\s\0]|\/\/.*|\/\*[^]*?\*\/|--\s.*)+/, '');

export const hasPattern = (text: string): boolean => HAS_PATTERN.test(text);
export const mayWrite = (text: string): boolean => WRITES.test(text);

/** `maybe` counts only if it parses: it has a word of Cypher, and so does "Create (optional) user". */
export function kindOfText(whole: string): 'cypher' | 'maybe' | 'sql' | 'other' {
  const text = withoutLead(whole);
  if (SQL.test(text)) return 'sql';
  const isAfterHole = /^\s*\0/.test(whole) && /^(?:DELETE|WITH|WHERE|AND)\s/.test(text);
  if (mayWrite(text) && (isAfterHole || HAS_PATTERN.test(text) || HAS_CLAUSES.test(text))) return 'cypher';
  const isLoud = /^[A-Z]{3,}\b/.test(text);
  if (STARTS.test(text))
    return (isLoud && /^\w+\s*[({]|[.:=$]/.test(text)) || HAS_PATTERN.test(text) ? 'cypher' : 'maybe';
  // A misspelt first word is still followed by a pattern.
  const isMisspelt =
    new RegExp(`^\\w+\\s*${NODE}`).test(text) && (isLoud || HAS_PATTERN.test(text)) && mayWrite(text);
  if (isMisspelt || FRAGMENT.test(text)) return 'cypher';
  return mayWrite(text) ? 'maybe' : 'other';
}

const wordsOf = (name: string): string[] =>
  name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .match(/[a-z]+/g) ?? [];

/** The name of what applies a migration. */
export const isUp = (name = ''): boolean => /^(up|upgrade|migrate|apply|forwards?|change)$/i.test(name);

/** The name of what undoes one. Outside a migration, only `down` is sure to mean that. */
export function isDown(name = '', isMigration: boolean): boolean {
  const words = wordsOf(name);
  if (!isMigration) return words.join() === 'down';
  const undoing = /^(down|downgrade|rollback|revert|undo|backwards?|reverse)$/;
  const filler = /^(cypher|sql|query|queries|statements?|migrate|migration|func|code)$/;
  return (
    words.some((word) => undoing.test(word)) && words.every((word) => undoing.test(word) || filler.test(word))
  );
}

/** Libraries that write the Cypher themselves, and their methods that change data. */
export const BUILDERS =
  /@neo4j\/cypher-builder|cypher-query-builder|cypherdsl|\bneogma\b|\bneode\b|\bneomodel\b|\bpy2neo\b|\bpypher\b|\bcymple\b|\bgogm\b|go-cypherdsl|\bneogo\b|neo4j\.ogm/i;
export const isBuilderWrite = (name: string): boolean =>
  /^(create|merge|set|delete|remove|save|connect|disconnect|relateTo|update)$|^(create|merge|set|remove|delete)_?(node|relation|label|value|variable|propert|one|many|or_update)\w*$|^(detach_?delete|get_or_create)$/i.test(
    name,
  );
