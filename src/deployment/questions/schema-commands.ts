/** What a command creates or drops, read far enough to tell which ones clash. */
import type { CypherStatement, Declaration, ServerConstraint } from '../../cypher/parse/ast.js';
import { declarationOf } from '../../cypher/parse/constraints.js';
import { idOf } from '../../cypher/parse/schema-changes.js';
import { type Token, tokenize } from '../../cypher/parse/tokens.js';
import { inFile, textOf } from '../../logic/position.js';

export interface Item {
  readonly what: 'index' | 'constraint';
  readonly name: string | undefined;
  /** The same for two that the server takes for one. */
  readonly shape: string;
  /** The shape of the index that it is, or that it brings with it. */
  readonly index?: string;
  readonly constrains?: ServerConstraint;
  readonly declaration?: Declaration;
}

/** `isConditional` stands for IF EXISTS and IF NOT EXISTS. */
export type SchemaCommand = Readonly<
  { isConditional: boolean } & (
    { kind: 'create'; item: Item } | { kind: 'drop'; what: Item['what']; name: string }
  )
>;

const indexShape = (
  kind: string,
  isOnEdges: boolean,
  names: readonly string[],
  keys: readonly string[],
): string => JSON.stringify([kind, isOnEdges, names, keys]);

/** Undefined for a statement that changes neither constraints nor indexes. */
export function schemaCommandOf(statement: CypherStatement): SchemaCommand | 'unread' | undefined {
  if (statement.kind !== 'schema' || statement.transaction !== undefined) return undefined;
  const { constrains, drops, graphType, span } = statement;
  if (graphType !== undefined) return 'unread';
  if (constrains !== undefined) return constraintCommand(constrains);
  // A catalog has XML in the place of the command, and leaves out what is there already.
  const text = textOf(span).startsWith('<') ? '' : textOf(span);
  const tokens = tokenize(text, () => inFile(span));
  const words = tokens.map(({ key }) => key).join(' ');
  const isConditional = text === '' || / IF (NOT )?EXISTS/.test(words);
  if (drops !== undefined)
    return drops.name === undefined
      ? 'unread'
      : { kind: 'drop', what: 'constraint', name: drops.name, isConditional };
  const at = tokens.findIndex(({ key }) => key === 'INDEX');
  if (at < 0 || /(^| )(SHOW|EXPLAIN) /.test(words)) return undefined;
  const name = ['IF', 'FOR', 'ON'].includes(tokens[at + 1].key) ? undefined : tokens[at + 1].text;
  if (tokens[at + 1].key === '$') return 'unread';
  if (tokens[at - 1]?.key === 'DROP')
    return name === undefined ? 'unread' : { kind: 'drop', what: 'index', name, isConditional };
  const kind = tokens[at - 1]?.key.replace('CREATE', 'RANGE');
  // Every database starts with its two lookup indexes.
  if (kind === 'LOOKUP') return isConditional ? undefined : 'unread';
  const shape = shapeOf(kind, tokens.slice(at + (name === undefined ? 1 : 2)));
  return shape === undefined
    ? 'unread'
    : { kind: 'create', item: { what: 'index', name, shape, index: shape }, isConditional };
}

function constraintCommand(constrains: ServerConstraint): SchemaCommand | 'unread' {
  const declaration = declarationOf(constrains);
  if (declaration === undefined) return 'unread';
  const { labelOrType, isOnEdges, keys, must } = declaration;
  const index =
    must === 'unique' || must === 'key' ? indexShape('RANGE', isOnEdges, [labelOrType], keys) : undefined;
  const { name, ifNotExists } = constrains;
  return {
    kind: 'create',
    item: { what: 'constraint', name, shape: idOf(declaration), index, constrains, declaration },
    isConditional: ifNotExists === true,
  };
}

/** Undefined for a form that Neo4j 5 does not take. */
function shapeOf(kind: string, all: readonly Token[]): string | undefined {
  const isWord = (word: string) => (token: Token, at: number) =>
    token.key === word && !['.', ':', '|'].includes(all[at - 1]?.key);
  const [start, on, options] = ['FOR', 'ON', 'OPTIONS'].map((word) => all.findIndex(isWord(word)));
  if (start < 0 || on < start || !['RANGE', 'TEXT', 'POINT', 'FULLTEXT', 'VECTOR'].includes(kind))
    return undefined;
  const following = (tokens: readonly Token[], ...signs: string[]): string[] =>
    tokens.filter((_, at) => signs.includes(tokens[at - 1]?.key)).map(({ text }) => text);
  const subject = all.slice(start, on);
  const keys = following(all.slice(on, options < 0 ? undefined : options), '.');
  if (keys.length > 1 && (kind === 'TEXT' || kind === 'POINT')) return undefined;
  const isOnEdges = subject.some(({ key }) => key === '[');
  return indexShape(kind, isOnEdges, following(subject, ':', '|'), keys);
}
