/** ALTER CURRENT GRAPH TYPE, as the Cypher 25 manual has it. */
import { InputProblem } from '../../logic/errors.js';
import type { Declaration, SchemaChange, SchemaElement, ServerConstraint } from './ast.js';
import { present } from './children.js';
import { declarationOf, parseDemand } from './constraints.js';
import type { Cursor } from './cursor.js';
import { constraintElement, idOf } from './schema-changes.js';
import { parseTypes } from './types.js';

/** The label or type that each variable of an element type stands for. */
type Aliases = Map<string, string>;

/** After the word TYPE. Whatever is in its braces, the command changes no data. */
export function parseGraphTypeCommand(cursor: Cursor): SchemaChange | 'unread' {
  const operation =
    (['set', 'add', 'alter', 'drop'] as const).find((word) => cursor.accept(word.toUpperCase())) ??
    cursor.fail('`SET`, `ADD`, `ALTER` or `DROP`');
  if (!cursor.at('{')) cursor.fail('`{`');
  const [{ index, depth }, length] = [cursor, cursor.past(0)];
  const aliases: Aliases = new Map();
  const read = (): SchemaElement[] => {
    cursor.index = index;
    return cursor.enclosed('{', () => parseElement(cursor, aliases), '}').flat();
  };
  let change: SchemaChange | 'unread' = 'unread';
  try {
    // A variable may be used before its element type, so the first reading is for the variables.
    read();
    change = { operation, elements: read() };
  } catch (error) {
    if (!(error instanceof InputProblem)) throw error;
  }
  [cursor.index, cursor.depth] = [index + length, depth];
  if (!cursor.atEndOfStatement()) cursor.fail('`;`', 'end the command before the next statement starts');
  return change;
}

interface Head {
  readonly alias?: string;
  /** The label or type, or that which the variable stands for. */
  readonly word?: string;
}

function parseHead(cursor: Cursor, aliases: Aliases): Head {
  const alias = cursor.peek().kind === 'name' && !cursor.at('IS') ? cursor.name('a variable') : undefined;
  const word = cursor.acceptAny(':', 'IS') ? cursor.name('a label or type') : aliases.get(alias ?? '');
  if (!cursor.accept('=', '>')) cursor.accept('IMPLIES');
  return { alias, word };
}

type Demand = Pick<Declaration, 'keys' | 'must'>;

function parseProperties(cursor: Cursor): Demand[] {
  const property = (): Demand[] => {
    const keys = [cursor.name('a key')];
    cursor.accept('IS');
    cursor.acceptAny('::', 'TYPED');
    const types = parseTypes(cursor);
    const demands: Demand[] = types.every((type) => type.endsWith('NOT NULL'))
      ? [{ keys, must: 'present' }]
      : [];
    if (!types[0].startsWith('ANY')) demands.push({ keys, must: types });
    if (!cursor.accept('IS')) return demands;
    cursor.acceptAny('NODE', 'REL', 'RELATIONSHIP');
    const must = cursor.accept('KEY') ? 'key' : cursor.accept('UNIQUE') ? 'unique' : cursor.fail('`UNIQUE`');
    return [...demands, { keys, must }];
  };
  return cursor.accept('{', '}') || !cursor.at('{') ? [] : cursor.enclosed('{', property, '}').flat();
}

/** Of the node, or of the edge if it has `ends`. */
interface ElementPattern extends Head {
  readonly labels: readonly string[];
  readonly demands: readonly Demand[];
  readonly ends?: { readonly from?: string; readonly to?: string };
}

function parsePattern(cursor: Cursor, aliases: Aliases): ElementPattern {
  cursor.expect('(');
  const start = parseHead(cursor, aliases);
  const labels: string[] = [];
  while (cursor.acceptAny(':', 'IS', '&')) labels.push(cursor.name('a label'));
  const demands = parseProperties(cursor);
  cursor.expect(')');
  if (!cursor.accept('-', '[')) return { ...start, labels, demands };
  const edge = parseHead(cursor, aliases);
  const own = parseProperties(cursor);
  cursor.expect(']', '-', '>', '(');
  const ends = { from: start.word, to: parseHead(cursor, aliases).word };
  cursor.expect(')');
  return { ...edge, labels: [], demands: own, ends };
}

function parseRequirement(cursor: Cursor): ServerConstraint {
  const demand = parseDemand(cursor);
  if (cursor.accept('OPTIONS')) cursor.index += cursor.at('$') ? 2 : cursor.past(0);
  return demand;
}

function parseElement(cursor: Cursor, aliases: Aliases): SchemaElement[] {
  if (cursor.accept('CONSTRAINT')) {
    const name = cursor.at('FOR', '(') ? undefined : cursor.name('a name');
    if (!cursor.accept('FOR')) return present(constraintElement({ name }));
    const { word, ends } = parsePattern(cursor, aliases);
    const subject = { labelOrType: word, isOnEdges: ends !== undefined };
    return present(constraintElement({ name, ...subject, ...parseRequirement(cursor) }));
  }
  const {
    alias,
    word = cursor.fail('a label or type'),
    labels,
    demands,
    ends,
  } = parsePattern(cursor, aliases);
  if (alias !== undefined) aliases.set(alias, word);
  const subject = { labelOrType: word, isOnEdges: ends !== undefined };
  const declarations = demands.map((demand) => ({ ...subject, ...demand }));
  while (cursor.at('REQUIRE'))
    declarations.push(
      declarationOf({ ...subject, ...parseRequirement(cursor) }) ?? cursor.fail('a constraint'),
    );
  const hasEnd = (ends?.from ?? ends?.to) !== undefined;
  // A key is a constraint of its own, which outlasts the element type.
  const isKey = ({ must }: Declaration): boolean => must === 'key' || must === 'unique';
  return [
    {
      id: `${ends ? 'edge' : 'label'} ${word}`,
      declarations: declarations.filter((each) => !isKey(each)),
      memberships: hasEnd ? [{ type: word, ...ends }] : labels.map((implied) => ({ label: word, implied })),
    },
    ...declarations.filter(isKey).map((each) => ({ id: idOf(each), declarations: [each] })),
  ];
}
