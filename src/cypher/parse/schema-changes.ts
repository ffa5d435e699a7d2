/** What a command does to the constraints of the server. Graph types are read as the Cypher 25 manual has them. */
import { InputProblem } from '../../logic/errors.js';
import { textOf } from '../../logic/position.js';
import type { CypherStatement, Declaration, ServerConstraint } from './ast.js';
import { declarationOf, parseDemand, parseSubject } from './constraints.js';
import { Cursor } from './cursor.js';
import { parseTypes } from './types.js';

/** A constraint, or the type of the nodes with one label or of the edges of one type. */
export interface SchemaElement {
  /** Later commands refer to it by this. */
  readonly id: string;
  readonly name?: string;
  readonly declarations: readonly Declaration[];
  readonly implies?: { readonly label: string; readonly labels: readonly string[] };
  readonly ends?: { readonly type: string; readonly from?: string; readonly to?: string };
}

export interface SchemaChange {
  /** `add` leaves an element of the same id as it is, `alter` replaces it, and `set` replaces all. */
  readonly operation: 'add' | 'alter' | 'drop' | 'set';
  readonly elements: readonly SchemaElement[];
}

export const idOf = ({ labelOrType, isOnEdges, keys, must }: Declaration): string =>
  JSON.stringify([labelOrType, isOnEdges, keys, must]);

function constraintElement(constraint: ServerConstraint): SchemaElement | undefined {
  const [{ name }, declaration] = [constraint, declarationOf(constraint)];
  if (name !== undefined) return { id: `name ${name}`, name, declarations: declaration ? [declaration] : [] };
  return declaration && { id: idOf(declaration), declarations: [declaration] };
}

/** Undefined if it changes none, and `unread` if it does so in a form that is not understood. */
export function schemaChangeOf(statement: CypherStatement): SchemaChange | 'unread' | undefined {
  const single = (operation: 'add' | 'drop', constraint: ServerConstraint): SchemaChange | 'unread' => {
    const element = constraintElement(constraint);
    return element === undefined || (operation === 'add' && element.declarations.length === 0)
      ? 'unread'
      : { operation, elements: [element] };
  };
  if (statement.kind !== 'schema' && statement.kind !== 'other') return undefined;
  if (statement.kind === 'schema' && statement.constrains) return single('add', statement.constrains);
  if (statement.kind === 'schema' && statement.drops?.name !== undefined)
    return single('drop', statement.drops);
  const cursor = new Cursor(textOf(statement.span), () => statement.span);
  try {
    if (cursor.accept('CYPHER')) cursor.next();
    if (cursor.accept('DROP', 'CONSTRAINT'))
      return single('drop', { ...parseSubject(cursor), ...parseDemand(cursor) });
    return cursor.accept('ALTER', 'CURRENT', 'GRAPH', 'TYPE') ? parseGraphType(cursor) : undefined;
  } catch (error) {
    if (error instanceof InputProblem) return 'unread';
    throw error;
  }
}

function parseGraphType(cursor: Cursor): SchemaChange {
  const operation =
    (['set', 'add', 'alter', 'drop'] as const).find((word) => cursor.accept(word.toUpperCase())) ??
    cursor.fail('`SET`');
  const aliases = new Map<string, string>();
  const elements = cursor.accept('{', '}')
    ? []
    : cursor.enclosed('{', () => parseElement(cursor, aliases), '}');
  return { operation, elements: elements.flat() };
}

const acceptImplies = (cursor: Cursor): boolean => cursor.accept('=', '>') || cursor.accept('IMPLIES');

/** The label or type after an optional alias, or that which the alias stands for. */
function parseHead(cursor: Cursor, aliases: Map<string, string>): string | undefined {
  const alias = cursor.peek().kind === 'name' && !cursor.at('IS') ? cursor.name('a variable') : undefined;
  const word = cursor.acceptAny(':', 'IS') ? cursor.name('a label or type') : aliases.get(alias ?? '');
  if (alias !== undefined && word !== undefined) aliases.set(alias, word);
  acceptImplies(cursor);
  return word;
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

function parseElement(cursor: Cursor, aliases: Map<string, string>): SchemaElement[] {
  if (cursor.accept('CONSTRAINT')) {
    const name = cursor.at('FOR') ? undefined : cursor.name('a name');
    const whole = cursor.at('FOR') ? { name, ...parseSubject(cursor), ...parseDemand(cursor) } : { name };
    return [constraintElement(whole) ?? []].flat();
  }
  cursor.expect('(');
  const label = parseHead(cursor, aliases);
  const labels: string[] = [];
  while (cursor.acceptAny(':', 'IS', '&')) labels.push(cursor.name('a label'));
  const demands = parseProperties(cursor);
  cursor.expect(')');
  let ends: SchemaElement['ends'];
  if (cursor.accept('-', '[')) {
    const type = parseHead(cursor, aliases) ?? cursor.fail('a type');
    demands.push(...parseProperties(cursor));
    cursor.expect(']', '-', '>', '(');
    ends = { type, from: label, to: parseHead(cursor, aliases) };
    cursor.expect(')');
  }
  const subject = {
    labelOrType: ends?.type ?? label ?? cursor.fail('a label'),
    isOnEdges: ends !== undefined,
  };
  const declarations = demands.map((demand) => ({ ...subject, ...demand }));
  while (cursor.at('REQUIRE'))
    declarations.push(declarationOf({ ...subject, ...parseDemand(cursor) }) ?? cursor.fail('a constraint'));
  // A key is a constraint of its own, which outlasts the element type.
  const isKey = ({ must }: Declaration): boolean => must === 'key' || must === 'unique';
  return [
    {
      id: `${ends ? 'edge' : 'label'} ${subject.labelOrType}`,
      declarations: declarations.filter((each) => !isKey(each)),
      ...(ends ? { ends } : { implies: { label: subject.labelOrType, labels } }),
    },
    ...declarations.filter(isKey).map((each) => ({ id: idOf(each), declarations: [each] })),
  ];
}
