// Expressions of a wanted type. `depth` is how many more operators may be nested.
import { subqueryOf } from './clauses.js';
import { condition } from './conditions.js';
import { callOf } from './functions.js';
import { anchoredPattern } from './patterns.js';
import { HOLDS, KEY_FOR, valueOf, WORDS } from './words.js';

const SCALARS = ['integer', 'string', 'boolean', 'any'];
const ENTITIES = ['node', 'edge'];

export const itemOf = (type) => type.slice(0, -2);
export const scalarType = (w) => w.one([5, 'integer'], [3, 'string'], [2, 'any']);
export const itemType = (w) =>
  w.one([5, () => scalarType(w)], [w.has('node') && 3, 'node'], [w.has('edge') && 1.5, 'edge'], [1, 'map']);

export function literal(value) {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (value instanceof Map)
    return `{${[...value].map(([key, item]) => `${key}: ${literal(item)}`).join(', ')}}`;
  if (typeof value === 'number') return value.toFixed(1);
  return typeof value === 'string' ? `'${value}'` : String(value);
}

export const constant = (w, type) =>
  w.one([5, () => literal(valueOf(w, type))], [1, () => w.parameter(type)]);

export function expression(w, type, depth = w.everyday ? w.count(6, 3, 0.5) : w.count(4, 4, 1.5)) {
  if (type === 'boolean') return `(${condition(w, depth)})`;
  if (depth <= 0) return leaf(w, type);
  const same = () => expression(w, type, depth - 1);
  const list = () => expression(w, `${type}[]`, depth - 1);
  const isList = type.endsWith('[]');
  const isEntity = ENTITIES.includes(type);
  return w.one(
    [isList ? 1 : 2, () => `coalesce(${same()}, ${isEntity || isList ? same() : constant(w, type)})`],
    [1.5, () => caseOf(w, same, depth - 1)],
    [!isList && (isEntity ? 5 : 1), () => `${w.pick(['head', 'head', 'last'])}(${list()})`],
    [!isList && (isEntity ? 2 : w.odd(0.6)), () => `${list()}[${w.pick([0, 0, 0, 1, -1])}]`],
    [isList && 9, () => listOf(w, itemOf(type), depth - 1)],
    [!isList && 9, () => compound(w, type, depth - 1)],
  );
}

/** Never null, for what aborts on null. */
export const certain = (w, type) =>
  w.one(
    [3, () => literal(valueOf(w, type))],
    [3, () => `coalesce(${expression(w, type)}, ${literal(valueOf(w, type))})`],
    [w.everyday ? 5 : 2, () => leaf(w, type)],
  );

/** A value that differs from row to row, where the scope has one. A test of a constant keeps all rows or none. */
export const varying = (w, type) => leaf(w, type, w.scope.length > 0 ? 0.25 : 4);

function leaf(w, type, constantWeight = 4) {
  const own = [w.has(type) && 9, () => w.variable(type)];
  if (ENTITIES.includes(type))
    return w.one(
      own,
      [w.has(`${type}[]`) && 2, () => `head(${w.variable(`${type}[]`)})`],
      [
        type === 'node' && w.has('edge') && w.odd(1),
        () => `${w.pick(['start', 'end'])}Node(${w.variable('edge')})`,
      ],
      [w.odd(0.02), 'null'],
    );
  if (type.endsWith('[]') && ENTITIES.includes(itemOf(type))) {
    const item = itemOf(type);
    return w.one(
      own,
      [w.has('path') && 5, () => `${item === 'node' ? 'nodes' : 'relationships'}(${w.variable('path')})`],
      [2, () => `[${w.several(1 + w.below(2), () => leaf(w, item)).join(', ')}]`],
    );
  }
  if (!SCALARS.includes(type))
    return w.one(own, [3, () => literal(valueOf(w, type))], [3, () => w.parameter(type)]);
  const key = () => (type === 'any' || w.chance(w.odd(0.02)) ? w.key() : KEY_FOR[type]);
  const holders = [...ENTITIES, 'map'];
  return w.one(
    own,
    [type === 'any' && w.has(...SCALARS) && 5, () => w.variable(SCALARS)],
    [w.has(...holders) && (w.hasLiving(...holders) ? 7 : 2), () => `${w.variable(holders)}.${key()}`],
    [w.has('map') && 6, () => `${w.variable('map')}.${key()}`],
    [type !== 'integer' && w.has('line') && 20, () => field(w, type === 'any' ? w.key() : 'j')],
    [type === 'integer' && w.has('line') && 20, () => `toInteger(${field(w, 'k')})`],
    [constantWeight, () => constant(w, type)],
    [w.odd(0.2), 'null'],
  );
}

/** Of a line of a CSV file, whose columns are in the order of the keys. */
function field(w, key) {
  const { name, hasHeaders } = w.pick(w.all('line'));
  return hasHeaders ? `${name}.${key}` : `${name}[${WORDS.keys.indexOf(key)}]`;
}

function caseOf(w, result, depth) {
  const type = scalarType(w);
  const isSimple = w.chance(0.3);
  const when = () => (isSimple ? constant(w, type) : condition(w, depth));
  const branches = w.several(1 + w.count(4, 1), () => `WHEN ${when()} THEN ${result()}`).join(' ');
  return `CASE ${isSimple ? `${expression(w, type, depth)} ` : ''}${branches}${w.maybe(0.75, () => ` ELSE ${result()}`)} END`;
}

/** `write` gets the text `x IN list`, with that variable in scope. */
export function overList(w, depth, write, type = itemType(w)) {
  const lists = w.scope.filter((variable) => variable.type.endsWith('[]'));
  const chosen = lists.length > 0 && w.chance(0.6) && w.pick(lists);
  const list = chosen ? chosen.name : expression(w, `${type}[]`, depth);
  return w.within({}, () => write(`${w.declare(chosen ? itemOf(chosen.type) : type)} IN ${list}`));
}

export function mapLiteral(w, write = (type) => expression(w, type), count = 1 + w.count(6, 3, 1)) {
  const keys = new Set(w.several(count, w.key));
  const typeFor = (key) => (w.chance(w.odd(0.05)) ? 'any' : HOLDS[key]);
  return `{${[...keys].map((key) => `${key}: ${write(typeFor(key))}`).join(', ')}}`;
}

function compound(w, type, depth) {
  const of = (other) => expression(w, other, depth);
  const call = () => callOf(w, type, depth);
  const holder = () => w.variable([...ENTITIES, 'map']);
  const hasHolder = w.has(...ENTITIES, 'map');
  const reduce = () => {
    const [initial, name] = [constant(w, type), w.name(type)];
    return overList(
      w,
      depth,
      (range) => `reduce(${name} = ${initial}, ${range} | ${name} + ${of(type)})`,
      type,
    );
  };
  const indirect = () =>
    w.one(
      [hasHolder && 2, () => `${holder()}[${word(w, KEY_FOR[type])}]`],
      [w.has('node', 'node[]') && 2, () => `(${expression(w, 'node', 1)}).${KEY_FOR[type]}`],
      [1, () => `(${expression(w, 'map', depth)}).${KEY_FOR[type]}`],
    );
  switch (type) {
    case 'integer':
      return w.one(
        [4, () => `(${of(type)} ${w.pick(['+', '+', '-', '*'])} ${of(type)})`],
        [w.odd(1.5), () => `(${of(type)} ${w.pick(['/', '/', '%'])} ${of(type)})`],
        [w.odd(0.3), () => `(${w.pick(['-', '+'])}${of(type)})`],
        [!w.isFlat && 2, () => `COUNT { ${subqueryOf(w, depth)} }`],
        [1.5, () => `size(${of(`${itemType(w)}[]`)})`],
        [w.has('path') && 4, () => `length(${w.variable('path')})`],
        [w.odd(0.5), reduce],
        [w.odd(1), indirect],
        [3, call],
      );
    case 'string':
      return w.one(
        [3, () => `(${of(type)} ${w.one([8, '+'], [w.odd(1), '||'])} ${of(type)})`],
        [w.has('edge') && 1, () => `type(${w.variable('edge')})`],
        [w.odd(0.3), reduce],
        [w.odd(1), indirect],
        [7, call],
      );
    case 'any':
      return w.one(
        [4, () => expression(w, w.pick(['integer', 'string']), depth + 1)],
        [2, () => of('boolean')],
        [w.odd(0.7), () => of(w.pick(['integer[]', 'string[]']))],
        [w.odd(0.5), () => `(${of('integer')} ${w.pick(['^ 2', '* 0.5', '/ 2.0'])})`],
        [w.odd(0.5), indirect],
        [3, call],
      );
    case 'map':
      return w.one(
        [4, () => mapLiteral(w, of)],
        [w.has(...ENTITIES) && 3, () => `properties(${w.variable(ENTITIES)})`],
        [
          hasHolder && 2,
          () =>
            `${holder()} {${w.pick(['.*', '.k', '.j, .m', '.j, .k'])}${w.maybe(0.4, () => `, k: ${of('integer')}`)}}`,
        ],
        [1.5, call],
      );
    default:
      return leaf(w, type);
  }
}

function listOf(w, type, depth) {
  const same = () => expression(w, `${type}[]`, depth);
  const item = () => expression(w, type, depth);
  const where = () => w.maybe(0.5, () => ` WHERE ${condition(w, depth)}`);
  const filtered = () => {
    const list = same();
    return w.within({}, () => `[${w.declare(type)} IN ${list} WHERE ${condition(w, depth)}]`);
  };
  return w.one(
    [3, () => `[${w.several(1 + w.count(2, 4, 1), item).join(', ')}]`],
    [1.5, filtered],
    [1.5, () => overList(w, depth, (range) => `[${range}${where()} | ${item()}]`)],
    [
      !w.isFlat && w.has('node') && 3,
      () => w.within({}, () => `[${anchoredPattern(w, true)}${where()} | ${item()}]`),
    ],
    [!w.isFlat && 2, () => `COLLECT { ${subqueryOf(w, depth, item)} }`],
    [1.5, () => `tail(${same()})`],
    [1.5, () => `${same()}[${w.pick(['1..', '1..', '..1', '0..2', '..-1', '-1..'])}]`],
    [w.odd(1), () => `(${same()} + ${same()})`],
    [w.odd(0.4), () => `reverse(${same()})`],
    [2.5, () => callOf(w, `${type}[]`, depth)],
  );
}

/** An expression whose value is this label, type or key, or else `other`. */
export function word(w, name, other = undefined) {
  const plain = name.replaceAll('`', '');
  return w.one(
    [4, () => literal(plain)],
    [2, () => w.parameter('string', plain)],
    [
      other !== undefined && 2,
      () => `CASE WHEN ${condition(w, 0)} THEN ${literal(plain)} ELSE ${word(w, other)} END`,
    ],
    [1, () => `${plain === plain.toLowerCase() ? 'toLower' : 'toUpper'}(${literal(plain)})`],
  );
}
