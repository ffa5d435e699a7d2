// Random Cypher files and property graphs. No file's effect depends on the order of rows: all rows write the same
// function of an entity to it, unless they were grouped by that entity, and LIMIT cuts only a total order.
import fc from 'fast-check';
import { Graph } from '../../src/graph/graph.js';

const LABELS = ['A', 'B', 'C'];
const TYPES = ['r', 's'];
const KEYS = ['k', 'j'];
const VALUES = [0n, 1n, 1n, 2n, 'a', 1.5];
const CONSTANTS = ['1', '0', '2', "'a'", '1.5', '$p'];

const properties = fc
  .tuple(...KEYS.map(() => fc.constantFrom(undefined, undefined, undefined, ...VALUES)))
  .map(
    (values) =>
      new Map(KEYS.map((key, index) => [key, values[index]]).filter(([, value]) => value !== undefined)),
  );

export const propertyGraphs = fc
  .tuple(
    fc.array(fc.tuple(fc.subarray(LABELS), properties), { maxLength: 4 }),
    fc.array(fc.tuple(fc.nat(11), fc.constantFrom(...TYPES), fc.nat(11), properties), { maxLength: 5 }),
  )
  .map(([nodes, edges]) => {
    const graph = Graph.withNodes(nodes.length);
    nodes.forEach(([labels, own], node) => {
      for (const label of labels) graph.addLabel(node, label);
      for (const [key, value] of own) graph.setProperty(node, key, value);
    });
    for (const [from, type, to, own] of nodes.length === 0 ? [] : edges)
      graph.addParallelEdge({ from: from % nodes.length, type, to: to % nodes.length }, own);
    return graph;
  });

/** Writes a statement from a list of choices. Smaller choices give simpler text, so that failures shrink. */
class Writer {
  nodes = [];
  edges = [];
  values = [];
  names = 0;

  constructor(choices) {
    this.choices = choices;
  }

  /** One of the options, which are texts, functions that write one, or false where one does not apply. */
  pick(...options) {
    const possible = options.filter((option) => option !== false);
    const chosen = possible[(this.choices.next().value ?? 0) % possible.length];
    return typeof chosen === 'function' ? chosen() : chosen;
  }

  label = () => this.pick(...LABELS);
  type = () => this.pick(...TYPES);
  key = () => this.pick(...KEYS);
  constant = () => this.pick(...CONSTANTS);
  node = () => this.pick(...this.nodes);
  entity = () => this.pick(...this.nodes, ...this.edges);
  property = () => `${this.entity()}.${this.key()}`;
  hasNodes = () => this.nodes.length > 0;

  fresh(kind) {
    const name = `${kind[0]}${this.names++}`;
    this[kind] = [...this[kind], name];
    return name;
  }

  /** The variables that `write` declares end with it. */
  scoped(write) {
    const { nodes, edges, values } = this;
    const text = write();
    Object.assign(this, { nodes, edges, values });
    return text;
  }

  keep(nodes = [], edges = [], values = []) {
    Object.assign(this, { nodes, edges, values });
    return [...nodes, ...edges, ...values].join(', ');
  }

  labels() {
    const { label } = this;
    const complex = () =>
      this.pick(
        `${label()}&${label()}`,
        `${label()}|${label()}`,
        `!${label()}`,
        `${label()}&!${label()}`,
        '%',
      );
    return `:${this.pick(label, label, label, complex)}`;
  }

  filter() {
    return this.pick('', '', '', '', '', '', () => ` {${this.key()}: ${this.constant()}}`);
  }

  arrow(inside, directions = ['right', 'left', 'either']) {
    const direction = this.pick(...directions);
    return `${direction === 'left' ? '<' : ''}-[${inside}]-${direction === 'right' ? '>' : ''}`;
  }

  nodePattern() {
    const fresh = () => `(${this.fresh('nodes')}${this.pick('', () => this.labels())}${this.filter()})`;
    return this.pick(fresh, fresh, this.hasNodes() && (() => `(${this.node()})`));
  }

  hop(named = true) {
    const types = this.pick(
      () => `:${this.type()}`,
      '',
      () => `:${this.type()}`,
      ':r|s',
    );
    const length = this.pick('', '', '', '', '', () => this.pick('*', '*0..1', '*2', '*1..2', '*0..'));
    const name = named && length === '' ? this.pick(() => this.fresh('edges'), '') : '';
    return this.arrow(name + types + length + this.filter());
  }

  pattern() {
    const step = () => this.hop() + this.nodePattern();
    return this.nodePattern() + this.pick('', step, step, step, () => step() + step());
  }

  operand() {
    if (!this.hasNodes()) return this.pick(this.constant, ...this.values);
    const { property, constant } = this;
    const computed = () =>
      this.pick(
        () => `coalesce(${property()}, ${constant()})`,
        () => `${property()} + 1`,
        () => `toString(${property()})`,
        () => `COUNT { (${this.node()})${this.hop(false)}() }`,
        () => `size([(${this.node()})${this.hop(false)}() | 1])`,
        () => `size(labels(${this.node()}))`,
      );
    return this.pick(property, property, computed, ...this.values);
  }

  condition(depth = 2) {
    const inner = () => this.condition(depth - 1);
    const comparison = () =>
      `${this.operand()} ${this.pick('=', '<>', '<', '>=')} ${this.pick(this.constant, () => this.operand())}`;
    const aboutNodes = [
      () => this.node() + this.labels(),
      () => `${this.node()} ${this.pick('=', '<>')} ${this.node()}`,
      () => `(${this.node()})${this.hop(false)}(${this.pick('', this.node, () => `:${this.label()}`)})`,
      depth > 0 && (() => this.scoped(() => `EXISTS { ${this.match('MATCH', depth - 1)} }`)),
    ];
    const rare = () =>
      this.pick(
        () => `${this.operand()} IN ${this.pick('[1, 2]', "['a', null]", '[]', '$list')}`,
        () => `${this.operand()} IS :: ${this.pick('INTEGER', 'STRING NOT NULL')}`,
        () => `toString(${this.operand()}) STARTS WITH '1'`,
        () => `${this.pick('any', 'all', 'none')}(x IN [1, ${this.constant()}] WHERE x = ${this.operand()})`,
      );
    return this.pick(
      comparison,
      () => `${this.operand()} IS ${this.pick('', 'NOT ')}NULL`,
      ...(this.hasNodes() ? aboutNodes : []),
      rare,
      depth > 0 && (() => `NOT (${inner()})`),
      depth > 0 && (() => `(${inner()}) ${this.pick('OR', 'AND', 'OR', 'XOR')} (${inner()})`),
    );
  }

  where = (depth = 2) => this.pick('', () => ` WHERE ${this.condition(depth)}`);

  match(keyword, depth = 2) {
    return `${keyword} ${this.pattern()}${this.pick('', '', '', '', () => `, ${this.nodePattern()}`)}${this.where(depth)}`;
  }

  aggregate() {
    const operand = this.operand();
    return this.pick(
      'count(*)',
      `count(DISTINCT ${operand})`,
      `max(${operand})`,
      `min(${operand})`,
      `size(collect(${operand}))`,
    );
  }

  list = () => this.pick('[1, 2]', '[]', "[1, 'a', 1]", '$list', '[null, 0]');

  read() {
    const some = (names) => names.filter(() => this.pick(1, 1, 0));
    const narrow = () =>
      `WITH ${this.pick('', 'DISTINCT ')}${this.keep([...new Set([this.node(), ...some(this.nodes)])], some(this.edges), some(this.values))}${this.where()}`;
    const group = () => {
      const aggregate = this.aggregate();
      return `WITH ${this.keep([this.node()])}, ${aggregate} AS ${this.fresh('values')}${this.where()}`;
    };
    const top = () => {
      const operand = this.operand();
      this.keep();
      const name = this.fresh('values');
      return `WITH ${operand} AS ${name} ORDER BY ${name}${this.pick('', ' DESC')}${this.pick('', ' SKIP 1')} LIMIT ${this.pick(1, 2, 0)}`;
    };
    const gather = () => {
      const node = this.node();
      this.keep();
      return `WITH collect(${this.pick('', 'DISTINCT ')}${node}) AS all UNWIND all AS ${this.fresh('nodes')} WITH ${this.nodes[0]}`;
    };
    const subquery = () => {
      const [node, result] = [this.node(), `n${this.names++}`];
      const part = () =>
        this.scoped(() => {
          this.keep([node]);
          return `${this.match('MATCH', 1)} RETURN ${this.node()} AS ${result}`;
        });
      const body = part() + this.pick('', () => ` UNION ${this.pick('', 'ALL ')}${part()}`);
      this.nodes = [...this.nodes, result];
      return `${this.pick('', '', 'OPTIONAL ')}CALL (${node}) { ${body} }`;
    };
    return this.pick(
      () => this.match('MATCH'),
      () => this.match('OPTIONAL MATCH'),
      () => `UNWIND ${this.list()} AS ${this.fresh('values')}`,
      ...(this.hasNodes() ? [narrow, group, () => this.pick(top, gather, subquery, subquery)] : []),
    );
  }

  /** A value that depends on nothing but the entity that gets it. */
  ownValue(entity) {
    const own = () => `${entity}.${this.key()}`;
    return this.pick(
      this.constant,
      this.constant,
      own,
      'null',
      () => `coalesce(${own()}, ${this.constant()})`,
      () =>
        this.pick(`${own()} + 1`, `toString(${own()})`, `CASE ${own()} WHEN 1 THEN 'a' WHEN 2 THEN 0 END`),
    );
  }

  change(entity = this.entity()) {
    const assignment = () => `${entity}.${this.key()} = ${this.ownValue(entity)}`;
    const map = () => this.pick(() => `{${this.key()}: ${this.ownValue(entity)}}`, '{}', '$map');
    const isNode = this.nodes.includes(entity);
    return this.pick(
      isNode && (() => `SET ${entity}:${this.label()}`),
      isNode && (() => `REMOVE ${entity}:${this.label()}`),
      () => `SET ${assignment()}${this.pick('', '', () => `, ${assignment()}`)}`,
      () => `REMOVE ${entity}.${this.key()}`,
      () => `SET ${entity} ${this.pick('=', '+=')} ${map()}`,
    );
  }

  /** `value` writes the value of a property. */
  newPattern(value, directions) {
    const old = this.nodes;
    const map = () => this.pick('', () => ` {k: ${value()}}`);
    const maps = [map(), map(), map()];
    const fresh = () =>
      `(${this.fresh('nodes')}${this.pick(() => `:${this.label()}`, '', ':A:B')}${maps.pop()})`;
    const bound = old.length > 0 && (() => `(${this.pick(...old)})`);
    const edge = (ways) => this.arrow(`${this.fresh('edges')}:${this.type()}${maps.pop()}`, ways);
    return this.pick(
      fresh,
      bound && (() => bound() + edge(['right', 'left']) + bound()),
      bound && (() => bound() + edge(['right', 'left']) + bound()),
      () => (bound || fresh)() + edge(directions) + fresh(),
    );
  }

  create() {
    const value = () => this.pick(this.constant, this.hasNodes() && this.property, ...this.values);
    return `CREATE ${this.newPattern(value, ['right', 'left'])}`;
  }

  merge() {
    const pattern = this.newPattern(
      () => this.pick(this.constant, ...this.values),
      ['right', 'left', 'either'],
    );
    const made = pattern.includes('[') ? this.edges.at(-1) : this.nodes.at(-1);
    const action = (event) => this.pick('', () => ` ON ${event} SET ${made}.j = ${this.constant()}`);
    return `MERGE ${pattern}${action('CREATE')}${action('MATCH')}`;
  }

  /** What runs once for each row reads nothing that it writes. */
  repeated() {
    const add = () => `CREATE ${this.newPattern(this.constant, ['right', 'left'])}`;
    return this.scoped(() => this.pick(this.hasNodes() && (() => this.change()), add, () => this.merge()));
  }

  write() {
    const summary = () => {
      const [aggregate, node] = [this.aggregate(), this.node()];
      return `WITH ${this.keep([node])}, ${aggregate} AS ${this.fresh('values')} SET ${node}.${this.key()} = ${this.values[0]}`;
    };
    const guard = () => `CASE WHEN ${this.pick(this.constant, ...this.values)} = 1 THEN [1] ELSE [] END`;
    const loop = () => `FOREACH (i IN ${this.pick(this.list, guard)} | ${this.repeated()})`;
    const subquery = () =>
      this.scoped(() => {
        const node = this.keep([this.node()]);
        return `${this.pick(`CALL (${node}) {`, `CALL { WITH ${node}`)} ${this.repeated()} }`;
      });
    const change = this.hasNodes() && (() => this.change());
    return this.pick(
      change,
      change,
      change,
      () => this.create(),
      () => this.merge(),
      loop,
      this.hasNodes() && (() => this.pick(summary, subquery)),
    );
  }

  deletion() {
    return this.pick(
      () => `DETACH DELETE ${this.node()}`,
      this.edges.length > 0 && (() => `DELETE ${this.pick(...this.edges)}`),
      () => `DELETE ${this.entity()}${this.pick('', () => `, ${this.entity()}`)}`,
    );
  }

  statement() {
    this.keep();
    const match = () => this.match('MATCH');
    const clauses = [this.pick(match, match, match, () => this.read())];
    for (let count = this.pick(0, 0, 1, 1, 2); count > 0; count--) clauses.push(this.read());
    const deletion = this.hasNodes() && (() => this.deletion());
    const write = () => this.write();
    const batches = () =>
      `CALL (*) { ${this.repeated()} } IN TRANSACTIONS${this.pick('', ' OF 1 ROW', ' OF 2 ROWS')}`;
    const ending = this.pick(
      write,
      write,
      write,
      deletion,
      () => `${write()} ${write().replace(/^CALL/, 'WITH * CALL')}`,
      () => `${write()} WITH * ${this.read()} ${write()}`,
      () =>
        this.pick(
          deletion && (() => `${write()} ${deletion()}`),
          batches,
          () => `${write()} RETURN count(*)`,
        ),
    );
    return [...clauses, ending].join(' ');
  }
}

const statements = fc
  .array(fc.nat(2519), { minLength: 100, maxLength: 100 })
  .map((choices) => new Writer(choices.values()).statement());

/** Each statement is on a line of its own. */
export const cypherScripts = fc
  .tuple(
    statements,
    fc.oneof({ arbitrary: fc.constant(undefined), weight: 2 }, statements),
    fc.constantFrom(...VALUES, null),
    properties,
  )
  .map(([first, second, value, map]) => ({
    text: second === undefined ? `${first};` : `${first};\n${second};`,
    parameters: new Map([
      ['p', value],
      ['list', [1n, value]],
      ['map', map],
    ]),
  }));
