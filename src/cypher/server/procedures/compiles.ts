/**
 * Whether the server takes a query that APOC runs and whose errors it swallows. The parser takes more than Neo4j 5
 * does and checks no types, so `yes` is only for what is known to be taken, and `no` for what is known not to be.
 */
import type { Clause, Expression, Query } from '../../parse/ast.js';
import { returnsColumns } from '../../parse/children.js';
import { stringOf } from '../../parse/expressions.js';
import { columnsOf } from '../../parse/scopes.js';
import { type Token, tokenize } from '../../parse/tokens.js';
import { syntaxIn } from '../../parse/walk.js';
import { functionNames } from '../functions/catalog.js';
import { checkQuery, type Describe, isWriting } from './accepted-clauses.js';
import { ANY, MayBeRefused } from './static-types.js';
import { type Call, entriesIn, parametersIn } from './syntax.js';

export interface InnerQuery {
  readonly text: string;
  readonly query: Query;
  /** Those that a WITH in front of the text binds. */
  readonly variables: readonly string[];
  /** Those that APOC gives, beside the entries of `map`. */
  readonly parameters: readonly string[];
  readonly map: Expression | undefined;
}

type Answer = 'yes' | 'no' | 'maybe';

/** Words of other versions, and of forms that the parser reads only in part. */
const DOUBTFUL = new Set(
  `FILTER LET INSERT USING CYPHER PROFILE EXPLAIN USE LOAD REPEATABLE DIFFERENT WALK TRAIL ACYCLIC SHORTEST OFFSET
   NAN INF INFINITY TYPED NORMALIZED EXTRACT ? != ||`.split(/\s+/),
);
/** As a variable, each of these is read in another way in some place. */
const KEYWORDS =
  /^(not|case|when|then|distinct|all|any|in|is|as|where|and|or|xor|from|both|leading|trailing|null|true|false)$/i;

export function compiles(inner: InnerQuery, describe: Describe): Answer {
  const { text, query, variables, parameters, map } = inner;
  if (query.parts.length === 0 || query.isCypher25 === true) return 'maybe';
  const missing = parametersIn(query).filter((name) => !parameters.includes(name));
  const entries = entriesIn(map);
  const tokens = tokenize(text, () => query.parts[0][0].span);
  const standsAlone =
    variables.length === 0 && query.parts[0].length === 1 && query.parts[0][0].kind === 'call';
  if (
    columnsOf(query, variables) === undefined ||
    (entries !== undefined && missing.some((name) => !entries.has(name))) ||
    isMisformed(query, tokens, standsAlone, describe)
  )
    return 'no';

  const isGiven = entries !== undefined || missing.length === 0;
  const isPlain = isGiven && hasPlainSyntax(tokens, query) && !variables.some((name) => KEYWORDS.test(name));
  if (!isPlain || !isAccepted(inner, tokens, standsAlone, describe)) return 'maybe';
  const calls = syntaxIn(query).filter((part) => part.kind === 'call');
  return calls.every((call) => branchesCompile(call, describe)) ? 'yes' : 'maybe';
}

/** Whether Neo4j 5 is known to refuse it, whatever its variables and parameters are. */
export const isMisformed = (
  query: Query,
  tokens: readonly Token[],
  standsAlone: boolean,
  describe: Describe,
): boolean =>
  (!standsAlone && query.parts.some((part) => isOutOfOrder(part, describe))) ||
  hasRemovedSyntax(tokens, query) ||
  calledNames(tokens).some(isMisspelt);

function isAccepted(
  { query, variables }: InnerQuery,
  tokens: readonly Token[],
  standsAlone: boolean,
  describe: Describe,
): boolean {
  const hasBarePatterns = countOf(query, 'exists') > countBraces(tokens, 'EXISTS');
  const setting = { describe, hasBarePatterns, lasting: new Map() };
  const scope = new Map(variables.map((name) => [name, ANY]));
  const [first] = query.parts[0];
  // A call that stands alone yields all its fields.
  const yields =
    first.kind === 'call' && standsAlone && first.yields.length === 0
      ? describe(first).procedure?.fields
      : undefined;
  const checked =
    first.kind === 'call' && yields !== undefined
      ? {
          parts: [[{ ...first, yields: yields.map((field) => ({ field, variable: field })) }]],
          distinct: false,
        }
      : query;
  try {
    checkQuery(checked, (part) => (part === checked.parts[0] ? scope : new Map()), setting);
    return true;
  } catch (error) {
    if (error instanceof MayBeRefused || error instanceof RangeError) return false;
    throw error;
  }
}

/** A query in a string compiles when its turn comes, and if it does not, the batch around it is lost. */
function branchesCompile(call: Call, describe: Describe): boolean {
  const { behaviour } = describe(call);
  if (behaviour.kind !== 'branches') return call.nested.size === 0;
  const names = behaviour.branches[0].body.variables.map(([name]) => name);
  return [...call.nested].every(([literal, query]) => {
    const inner = {
      text: stringOf(literal) ?? '',
      query,
      variables: names,
      parameters: names,
      map: undefined,
    };
    return query.parts.length === 0 || compiles(inner, describe) === 'yes';
  });
}

function isOutOfOrder(part: readonly Clause[], describe: Describe): boolean {
  const last = part[part.length - 1];
  const endsEarly =
    ['match', 'unwind', 'loadCsv', 'with'].includes(last.kind) ||
    (last.kind === 'subquery' && returnsColumns(last.query)) ||
    (last.kind === 'call' && last.yields.length > 0);
  const lacksYield = (clause: Clause): boolean =>
    clause.kind === 'call' &&
    clause.yields.length === 0 &&
    (describe(clause).procedure?.fields.length ?? 0) > 0;
  const lacksWith = (clause: Clause, index: number): boolean =>
    index > 0 && isWriting(part[index - 1]) && ['match', 'unwind', 'call'].includes(clause.kind);
  return endsEarly || part.some(lacksYield) || part.some(lacksWith);
}

const countBraces = (tokens: readonly Token[], word: string): number =>
  tokens.filter(({ key }, index) => key === word && tokens[index + 1].key === '{').length;

function countOf(query: Query, mode: string): number {
  // The subject of a CASE is in the tree once for each WHEN.
  const parts = [...new Set(syntaxIn(query))];
  const inner = new Set(parts.flatMap((part) => (part.kind === 'call' ? syntaxIn(part.nested) : [])));
  return parts.filter(
    (part) => part.kind === 'subquery' && 'mode' in part && part.mode === mode && !inner.has(part),
  ).length;
}

/** exists(n.k), size(pattern), filter(x IN …) and extract(x IN …). */
function hasRemovedSyntax(tokens: readonly Token[], query: Query): boolean {
  const keyAt = (index: number): string | undefined => tokens.at(index)?.key;
  const isRemoved = ({ key }: Token, at: number): boolean =>
    keyAt(at - 1) !== '.' &&
    keyAt(at + 1) === '(' &&
    (key === 'EXISTS'
      ? tokens[at + 2].kind === 'name' && keyAt(at + 3) === '.' && keyAt(at + 5) === ')'
      : (key === 'FILTER' || key === 'EXTRACT') && keyAt(at + 3) === 'IN');
  return tokens.some(isRemoved) || countOf(query, 'count') > countBraces(tokens, 'COUNT');
}

/** As they are written, with their dots. */
function calledNames(tokens: readonly Token[]): string[] {
  return tokens.flatMap(({ key }, at) => {
    let first = at - 1;
    while (first >= 2 && tokens[first - 1].key === '.') first -= 2;
    const isCall =
      key === '(' && first >= 0 && tokens[at - 1].kind === 'name' && tokens[first - 1]?.key !== 'CALL';
    return isCall
      ? tokens
          .slice(first, at)
          .map(({ text }) => text)
          .join('')
      : [];
  });
}

const isMisspelt = (name: string): boolean =>
  /^apoc\./i.test(name) && name !== spellingOf(name) && functionNames().includes(name.toLowerCase());

/** What the tree does not show of how the query was written. */
function hasPlainSyntax(tokens: readonly Token[], query: Query): boolean {
  const keyAt = (index: number): string => (index < 0 ? '' : (tokens.at(index)?.key ?? ''));
  const isNode = (at: number): boolean =>
    [')', ':', '{', '$', '(', 'WHERE'].includes(keyAt(at + (tokens[at + 1].kind === 'name' ? 2 : 1))) &&
    ['-', '<', ')', 'WHERE'].includes(keyAt((tokens[at].closer ?? at) + 1));
  const isPlain = ({ kind, key, text }: Token, at: number): boolean => {
    const [before, after] = [keyAt(at - 1), keyAt(at + 1)];
    if (kind === 'number') return /^(0|[1-9]\d*)(\.\d+)?$/.test(text);
    if (kind === 'symbol' && text !== key) return false;
    if (kind === 'name' && (key === '' ? text.includes('\0') || after === '(' : !/^\w+$/.test(text)))
      return false;
    if (key === 'ALL' && before === '$') return false;
    if (kind === 'name' && (['.', '$', ':'].includes(before) || after === ':'))
      return !['NAN', 'INF', 'INFINITY'].includes(key);
    if (key === ':') return at > 0;
    if (key === 'IS') return ['NULL', 'NOT', '::'].includes(after);
    if (key === 'EXISTS') return after === '{' || (after === '(' && keyAt(at + 2) === '(');
    if (key === 'ALL') return after === '(' || before === 'UNION';
    if (key === 'ANY') return after !== '<' && after !== 'VALUE';
    if (key === 'COUNT') return after !== '(' || keyAt(at + 2) !== ')';
    if (key === 'WHEN' || key === ',') return !['IN', 'CONTAINS', '::'].includes(after);
    if (key === 'YIELD') return after !== '*';
    // A quantifier after a relationship, a group in a pattern, and `|:` between types.
    if (key === '-' || key === '>') return !['+', '*', '{'].includes(after);
    if (key === '(' && ['MATCH', 'CREATE', 'MERGE', ',', '=', '>', '-', '{'].includes(before))
      return !(after === '(' && isNode(at + 1)) && !(keyAt(at + 2) === '=' && keyAt(at + 3) === '(');
    if (key === '|') return after !== ':';
    return !DOUBTFUL.has(key) && !(key === ')' && after === '(');
  };
  const parts = syntaxIn(query);
  const names = parts.flatMap((part) => (part.kind === 'variable' ? [part.name] : []));
  // `:A:B` cannot be in one clause with the operators of label expressions.
  const followsLabel = (at: number): boolean =>
    [':', '|', '&', '!'].includes(keyAt(at - 2)) || [')', '%'].includes(keyAt(at - 1));
  const hasColons = tokens.some(({ key }, at) => key === ':' && followsLabel(at));
  const hasOperators =
    tokens.some(({ key }) => key === '&' || key === '!') ||
    parts.some(({ kind }) => kind === 'or' || kind === 'any');
  return tokens.every(isPlain) && !(hasColons && hasOperators) && !names.some((name) => KEYWORDS.test(name));
}

// The server finds a function of APOC only by its exact spelling, and the syntax tree has names in lower case.

const WITH_CAPITALS = {
  agg: `maxItems minItems`,
  any: `isDeleted`,
  coll: `containsAll containsAllSorted containsDuplicates containsSorted dropDuplicateNeighbors
    duplicatesWithCount frequenciesAsMap indexOf insertAll isEqualCollection pairWithOffset
    pairsMin randomItem randomItems removeAll runningTotal sortMaps sortMulti sortNodes sortText
    sumLongs toSet unionAll`,
  convert: `fromJsonList fromJsonMap getJsonProperty getJsonPropertyMap toJson toList toMap toNode
    toNodeList toRelationship toRelationshipList toSet toSortedJsonMap`,
  create: `uuidBase64 uuidBase64ToHex uuidHexToBase64 vNode vRelationship virtual.fromNode`,
  cypher: `runFirstColumnMany runFirstColumnSingle`,
  date: `convertFormat currentTimestamp fromISO8601 systemTimezone toISO8601 toYears`,
  hashing: `fingerprintGraph`,
  map: `fromLists fromNodes fromPairs fromValues groupBy groupByMulti mergeList removeKey removeKeys
    setEntry setKey setLists setPairs setValues sortedProperties updateTree`,
  math: `maxByte maxDouble maxInt maxLong minByte minDouble minInt minLong sigmoidPrime`,
  meta: `cypher.isType`,
  nodes: `isDense`,
  number: `arabicToRoman exact.toExact exact.toFloat exact.toInteger parseFloat parseInt romanToArabic`,
  rel: `endNode startNode`,
  schema: `node.constraintExists node.indexExists relationship.constraintExists
    relationship.indexExists`,
  temporal: `formatDuration toZonedTemporal`,
  text: `base64Decode base64Encode base64UrlDecode base64UrlEncode byteCount camelCase capitalizeAll
    charAt compareCleaned decapitalizeAll doubleMetaphone fuzzyMatch hammingDistance hexCharAt
    hexValue indexOf indexesOf jaroWinklerDistance levenshteinDistance levenshteinSimilarity
    regexGroups regexGroupsByName snakeCase sorensenDiceSimilarity swapCase toCypher toUpperCase
    upperCamelCase`,
  util: `validatePredicate`,
};

const SPELLINGS = new Map(
  Object.entries(WITH_CAPITALS).flatMap(([group, names]) =>
    names.split(/\s+/).map((name) => [`apoc.${group}.${name}`.toLowerCase(), `apoc.${group}.${name}`]),
  ),
);

export const spellingOf = (name: string): string => SPELLINGS.get(name.toLowerCase()) ?? name.toLowerCase();
