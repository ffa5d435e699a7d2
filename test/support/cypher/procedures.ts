// Calls of procedures. Those that take Cypher in a string get a body from the same grammar.
import { clauses, fallible, match, reading, update } from './clauses.js';
import { condition, where } from './conditions.js';
import { certain, expression, mapLiteral, word } from './expressions.js';
import { computedType } from './patterns.js';
import { returnClause } from './projections.js';
import { WORDS } from './words.js';

const quoted = (text) => `"${text.replace(/["\\]/g, '\\$&')}"`;
const mapOf = (entries) => `{${entries.filter(Boolean).join(', ')}}`;

/** The entries that pass the file's parameters on to these bodies. */
const passed = (...bodies) =>
  [...new Set(bodies.join(' ').match(/\$q\d+/g))].map((name) => `${name.slice(1)}: ${name}`);

/** Now and then one argument is of a type that nobody means. The list around it hides that from the compiler. */
function argumentsOf(w, operands) {
  const given = operands.filter((operand) => operand !== '');
  const at = w.below(given.length);
  if (given.length === 0 || given[at].includes('"') || w.everyday || !w.chance(0.08)) return given.join(', ');
  const stray = w.one(
    [6, () => w.pick(['null', 'null', at === 0 ? '-1.0' : '1.0', '-1', "'a'", 'true', '[]', '[null]', '{}'])],
    [w.has('node', 'edge', 'path') && 2, () => w.variable(['node', 'edge', 'path'])],
    [2, `[${given[at]}, null]`],
    [1, `[${given[at]}]`],
  );
  return given.with(at, `[${stray}, 0, ''][0]`).join(', ');
}

function call(w, name, operands, field, type) {
  const text = `CALL ${name}(${argumentsOf(w, operands)})`;
  const isOptional = w.chance(w.odd(0.04));
  const variable = type ? w.declare(type, { optional: isOptional }) : w.name('unused');
  return `${isOptional ? 'OPTIONAL ' : ''}${text} YIELD ${field} AS ${variable}${where(w, w.odd(0.08))}`;
}

export const guard = (w) =>
  `CALL apoc.util.validate(${argumentsOf(w, [`coalesce(${condition(w, 0)} AND ${condition(w, 0)}, false)`, "'refused'", '[]'])})`;

export function readingCall(w) {
  return w.one(
    [2, () => guard(w)],
    [1, 'CALL db.awaitIndexes()'],
    [0.5, 'CALL apoc.util.sleep(0)'],
    [0.7, () => call(w, 'db.labels', [], 'label', 'string')],
    [0.5, () => call(w, 'db.relationshipTypes', [], 'relationshipType', 'string')],
  );
}

/** `plainness` favours the calls that change one label, type or key. */
export function writingCall(w, plainness = 1) {
  const usable = ({ optional, deleted }) => (optional || deleted ? 0.15 : 1);
  const [node, edge] = ['node', 'edge'].map((type) => () => w.variable(type, usable));
  const list = (type) =>
    w.one(
      [w.has(`${type}[]`) && 6, () => w.variable(`${type}[]`)],
      [
        w.has(type) && 2,
        () => `[${w.several(1 + w.count(1, 2), () => w.variable(type, usable)).join(', ')}]`,
      ],
    );
  const some = (type) => w.one([w.has(type) && 3, () => w.variable(type, usable)], [1, () => list(type)]);
  const words = (write) => `[${w.several(1 + w.count(4, 1), write).join(', ')}]`;
  const label = () => word(w, w.label(), w.label());
  const key = () => word(w, w.key());
  const [labels, keys] = [() => words(label), () => words(key)];
  const type = () => computedType(w);
  const map = () => w.one([3, () => mapLiteral(w)], [1.5, '{}'], [1, () => expression(w, 'map', w.below(2))]);
  const identity = () => mapLiteral(w, (wanted) => certain(w, wanted), 1);
  const pairs = () => ["['k', 'j']", `[${expression(w, 'integer')}, ${expression(w, 'string')}]`];
  const entity = () => w.variable(['node', 'edge'], usable);
  const [nodes, edges] = ['node', 'edge'].map((wanted) => w.has(wanted, `${wanted}[]`));
  const [hasNode, hasEdge] = [w.has('node'), w.has('edge')];
  const apoc = (name, operands, field, result) => () => call(w, `apoc.${name}`, operands(), field, result);
  const eager = () => w.maybe(w.odd(0.1), 'WithStats') + w.maybe(w.odd(0.2), '.eager');
  const silent = (name, operands) => () => `CALL ${name}(${argumentsOf(w, operands())})`;
  const atomic = (name, operands) => [
    (hasNode || hasEdge) && 0.3,
    apoc(`atomic.${name}`, () => [entity(), ...operands()], w.pick(['newValue', 'oldValue']), 'any'),
  ];
  return w.one(
    [nodes && 2 * plainness, apoc('create.addLabels', () => [some('node'), labels()], 'node', 'node')],
    [nodes && 1.2 * plainness, apoc('create.removeLabels', () => [some('node'), labels()], 'node', 'node')],
    [nodes && 0.5, apoc('create.setLabels', () => [some('node'), labels()], 'node', 'node')],
    [
      nodes && plainness,
      apoc('create.setProperty', () => [some('node'), key(), expression(w, 'any')], 'node', 'node'),
    ],
    [nodes && 0.4, apoc('create.setProperties', () => [some('node'), ...pairs()], 'node', 'node')],
    [nodes && 0.4, apoc('create.removeProperties', () => [some('node'), keys()], 'node', 'node')],
    [
      edges && 0.6,
      apoc('create.setRelProperty', () => [some('edge'), key(), expression(w, 'any')], 'rel', 'edge'),
    ],
    [edges && 0.4, apoc('create.setRelProperties', () => [some('edge'), ...pairs()], 'rel', 'edge')],
    [edges && 0.4, apoc('create.removeRelProperties', () => [some('edge'), keys()], 'rel', 'edge')],
    [0.7, apoc('create.node', () => [labels(), map()], 'node', 'node')],
    [0.3, apoc('create.nodes', () => [labels(), expression(w, 'map[]', 0)], 'node', 'node')],
    [hasNode && 1, apoc('create.relationship', () => [node(), type(), map(), node()], 'rel', 'edge')],
    [
      1.2,
      apoc(
        `merge.node${eager()}`,
        () => [labels(), identity(), ...w.several(w.below(3), map)],
        'node',
        'node',
      ),
    ],
    [
      hasNode && 1.2,
      apoc(
        `merge.relationship${eager()}`,
        () => [node(), type(), w.chance(0.5) ? identity() : '{}', map(), node(), w.maybe(0.6, map)],
        'rel',
        'edge',
      ),
    ],
    atomic('add', () => ["'k'", certain(w, 'integer')]),
    atomic('subtract', () => ["'k'", certain(w, 'integer')]),
    atomic('concat', () => ["'j'", certain(w, 'string')]),
    atomic(
      ...w.pick([
        ['insert', () => ["'m'", '0', certain(w, 'integer')]],
        ['remove', () => ["'m'", '0']],
      ]),
    ),
    [nodes && 0.7, apoc('nodes.delete', () => [some('node'), w.pick(['1', '100'])], 'value', 'integer')],
    [hasEdge && 1.5 + plainness, apoc('refactor.setType', () => [edge(), type()], 'output', 'edge')],
    [hasEdge && 1, apoc('refactor.invert', () => [edge()], 'output', 'edge')],
    [
      hasEdge && hasNode && 2,
      apoc(`refactor.${w.pick(['to', 'from'])}`, () => [edge(), node()], 'output', 'edge'),
    ],
    [
      nodes && (w.has('node[]') ? 8 : 2),
      apoc('refactor.mergeNodes', () => [list('node'), w.maybe(0.75, () => mergeOptions(w))], 'node', 'node'),
    ],
    [
      nodes && 1,
      apoc(
        'refactor.cloneNodes',
        () => [list('node'), ...[w.pick(['true', 'false']), keys()].slice(0, w.below(3))],
        'output',
        'node',
      ),
    ],
    atomic('update', () => ["'k'", "'n.k * 2'"]),
    [
      edges && w.odd(0.5),
      apoc('refactor.extractNode', () => [some('edge'), labels(), type(), type()], 'output', 'node'),
    ],
    [nodes && w.odd(0.3), apoc('refactor.collapseNode', () => [some('node'), type()], 'output', 'edge')],
    [
      nodes && 0.5,
      silent('apoc.nodes.link', () => [
        list('node'),
        type(),
        ...w.several(w.below(2), () => `{avoidDuplicates: ${w.chance(0.7)}}`),
      ]),
    ],
    [
      hasNode && 0.4,
      silent('apoc.refactor.normalizeAsBoolean', () => [entity(), key(), "['a', 1]", "['b', 0]"]),
    ],
    [hasNode && w.odd(0.1), silent('db.create.setNodeVectorProperty', () => [node(), "'m'", '[1.0, 0.5]'])],
    [
      hasEdge && w.odd(0.1),
      silent('db.create.setRelationshipVectorProperty', () => [edge(), "'m'", '[1.0, 0.5]']),
    ],
    [6, () => conditional(w)],
  );
}

/** Calls with tests between them, after a single scan: the one plan in which it is certain what each row sees. */
export function streamedCalls(w) {
  const [from, edge, to] = ['node', 'edge', 'node'].map((type) => w.declare(type));
  const test = () =>
    w.one(
      [3, () => `${w.maybe(0.5, 'NOT ')}${w.pick([from, to])}:${w.label()}`],
      [1, () => `${w.maybe(0.5, 'NOT ')}(${w.pick([from, to])})-[:${w.type()}]-()`],
      [1, () => condition(w, 0)],
    );
  const next = () => w.withoutAggregates(() => writingCall(w, 25));
  const steps = w.several(1 + w.count(1, 2), () => `WITH * WHERE ${test()}\n${next()}`);
  const first = `MATCH (${from})-[${edge}${w.maybe(0.3, ':r')}]->(${to})`;
  return [first, ...steps, 'RETURN count(*) AS total'].join('\n');
}

function mergeOptions(w) {
  const policy = () =>
    `'${w.one([8, () => w.pick(['discard', 'overwrite', 'combine'])], [w.odd(2), () => 'Combine'])}'`;
  const flag = (name, share) => w.maybe(share, () => `${name}: ${w.chance(0.6)}`);
  return mapOf([
    w.maybe(
      0.8,
      () => `properties: ${w.one([6, policy], [w.odd(1), () => `{k: ${policy()}, \`.*\`: ${policy()}}`])}`,
    ),
    flag('mergeRels', 0.5),
    flag('produceSelfRel', w.odd(0.25)),
    flag('preserveExistingSelfRels', w.odd(0.15)),
    flag('singleElementAsArray', w.odd(0.1)),
  ]);
}

/** Writes a body that sees only these variables. */
const nested = (w, scope, write) =>
  w.within({ scope: scope.map((variable) => ({ ...variable, imported: false })), depth: w.depth + 1 }, write);

const bodyLength = (w) => 1 + (w.everyday ? w.count(5, 3, 1) : w.count(4, 4, 2, 1));

function conditional(w) {
  const given = w.scope.filter(({ type }) => type !== 'status' && w.chance(0.8));
  const part = (scope, returns) =>
    nested(w, scope, () => {
      const text = clauses(w, bodyLength(w), { returns });
      return returns ? `${text} RETURN ${expression(w, 'integer', 0)} AS k` : text;
    });
  const bodies = [];
  const body = () => {
    const returns = w.chance(0.5);
    // APOC binds the variables for the first part alone, so the second may use their names for others.
    const second = () => {
      const rebound = given.filter(({ type }) => type === 'node').slice(0, 1);
      return ` UNION ${rebound.map(({ name }) => `MATCH (${name}) `)}${part(rebound, returns)}`;
    };
    bodies.push(part(given, returns) + w.maybe(w.odd(0.25), second));
    return quoted(bodies.at(-1));
  };
  const otherwise = () => (w.chance(0.5) ? body() : "''");
  const test = () => (w.chance(0.85) ? `coalesce(${condition(w)}, false)` : condition(w));
  const [name, operands] = w.one(
    [5, () => ['do.when', [test(), body(), otherwise()]]],
    [
      1.5,
      () => [
        'do.case',
        [`[${w.several(1 + w.below(2), () => `${test()}, ${body()}`).join(', ')}]`, otherwise()],
      ],
    ],
    [2, () => [`cypher.${w.one([4, 'doIt'], [1, 'runWrite'])}`, [body()]]],
  );
  const map = mapOf([...given.map((variable) => `${variable.name}: ${variable.name}`), ...passed(...bodies)]);
  return call(w, `apoc.${name}`, [...operands, map], 'value', 'map');
}

function iterate(w) {
  let columns;
  const source = nested(w, [], () => {
    const text = [match(w), ...w.several(w.count(5, 1), () => reading(w))].join(' ');
    const last =
      w.chance(0.8) && w.scope.length > 0
        ? `RETURN ${w.scope.map(({ name }) => name).join(', ')}`
        : returnClause(w);
    columns = w.scope;
    return `${text} ${last}`;
  });
  const mode = w.one([14, ''], [w.odd(1), 'BATCH'], [w.odd(2), 'SINGLE'], [w.odd(2), 'BATCH_SINGLE']);
  const nodes = columns.filter(({ type }) => type === 'node');
  const body = (scope, lead = '') => lead + nested(w, scope, () => fallible(w, clauses(w, bodyLength(w))));
  const rebinding = (prefix) =>
    `WITH ${columns.map(({ name }) => `${prefix}${name} AS ${name}`).join(', ')} `;
  const action = w.one(
    [12, () => body(columns)],
    [
      mode === 'BATCH_SINGLE' ? 12 : w.odd(1),
      () => body(columns, `UNWIND $_batch AS row ${rebinding('row.')}`),
    ],
    [mode === 'SINGLE' ? 6 : w.odd(0.5), () => body(columns, rebinding('$'))],
    // The columns are not bound here, so the MATCH finds every node.
    [nodes.length > 0 && w.odd(1), () => body([nodes[0]], `UNWIND $_batch AS row MATCH (${nodes[0].name}) `)],
    // Neo4j 5 no longer compiles this test, and APOC swallows the error.
    [
      nodes.length > 0 && w.odd(1.6),
      () => body(columns, `WITH * WHERE ${w.maybe(0.5, 'NOT ')}exists(${nodes[0].name}.${w.key()}) `),
    ],
    [
      columns.some(({ type }) => type === 'edge') && w.odd(3),
      () => {
        const { name } = columns.find(({ type }) => type === 'edge');
        return body(
          [...columns, { name: 'old', type: 'any' }],
          `DELETE ${name} WITH *, ${w.pick([`${name}.k`, `${name}.j`, `type(${name})`])} AS old `,
        );
      },
    ],
  );
  const parameters = passed(source, action);
  const size = w.one([w.odd(3), 1], [w.odd(3), 2], [2, 1000], [2, undefined]);
  const options = mapOf([
    size && `batchSize: ${size}`,
    mode && `batchMode: '${mode}'`,
    w.maybe(0.25, () => `parallel: ${!(size < 3) && w.chance(0.4)}`),
    w.maybe(mode ? 0 : 0.08, () => `iterateList: ${w.chance(0.6)}`),
    w.maybe(w.odd(0.06), () => w.pick(['retries: 1', 'concurrency: 2', 'failedParams: 1'])),
    parameters.length > 0 && `params: ${mapOf(parameters)}`,
  ]);
  return `CALL apoc.periodic.iterate(\n  ${quoted(source)},\n  ${quoted(action)},\n  ${options})`;
}

/** Each round takes a label from some nodes, and nothing in it gives that label, so the rounds end. */
function rounds(w) {
  const label = w.pick(WORDS.labels);
  const body = w.within({ scope: [], depth: 1, spared: label }, () => {
    const name = w.declare('node');
    const head = `MATCH (${name}:${label})${where(w, 0.3)} WITH ${name} LIMIT ${w.pick([1, 2, 100])}`;
    const more = w.maybe(0.3, () => ` WITH * ${match(w)}`);
    const progress = w.maybe(w.odd(0.15), () => ` SET ${name}.k = ${w.pick(['$_count', '$_total'])}`);
    return `${head} REMOVE ${name}:${label}${progress}${more} ${w.several(1 + w.count(3, 1), () => update(w)).join(' ')} RETURN count(*)`;
  });
  return `CALL apoc.periodic.commit(${quoted(body)}, ${mapOf(passed(body))})`;
}

function renaming(w) {
  const [name, from, collected] = w.one(
    [3, ['label', () => w.label(), 'node']],
    [3, ['type', w.type, 'edge']],
    [3, ['nodeProperty', w.key, 'node']],
    [1, ['typeProperty', w.key, 'edge']],
  );
  const words = w.several(2, () => word(w, from())).join(', ');
  if (w.chance(0.7)) return `CALL apoc.refactor.rename.${name}(${words})`;
  const pattern = collected === 'node' ? `(x:${w.label()})` : `(:${w.label()})-[x]->()`;
  const options = w.maybe(
    name !== 'label' && 0.4,
    () => `, {batchSize: ${w.pick([1, 2, 100])}, parallel: false}`,
  );
  return `MATCH ${pattern} WITH collect(x) AS chosen\nCALL apoc.refactor.rename.${name}(${words}, chosen${options}) YIELD total RETURN total`;
}

/** The server wants a unique key on the categories. */
export function categorized(w) {
  const label = w.pick(WORDS.labels);
  const operands = [
    "'j'",
    word(w, w.type()),
    w.chance(0.6),
    word(w, label),
    "'m'",
    w.pick(['[]', "['k']"]),
    100,
  ];
  return [
    `CREATE CONSTRAINT FOR (x:${label}) REQUIRE x.m IS UNIQUE;`,
    `CALL apoc.refactor.categorize(${operands.join(', ')});`,
  ];
}

/** What follows the call depends on whether a batch failed. */
function reported(w) {
  const call = iterate(w);
  const field = w.pick(['failedBatches', 'total', 'committedOperations']);
  return w.within({}, () => `${call}\nYIELD ${field} AS ${w.declare('integer')}\n${clauses(w, 2)}`);
}

/** A statement that is a call which commits on its own. */
export const committingCall = (w) =>
  w.one(
    [7, () => iterate(w)],
    [w.odd(0.6), () => reported(w)],
    [1.3, () => rounds(w)],
    [1.7, () => renaming(w)],
  );
