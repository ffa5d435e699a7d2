// Seeded statements of Cypher 25: WHEN, NEXT, braces, FOR, LET, FILTER and GROUP BY. Few names are used, so they meet again.
import { Random } from './random.js';
import { WORDS } from './words.js';

const NAMES = { node: ['n', 'm', 'o', 'p'], number: ['x', 'y', 'z', 'w'] };
const kindOf = (name) => (NAMES.node.includes(name) ? 'node' : 'number');

/** A scope has the `names` that are bound, and those of them that are `fixed`, which no WITH drops. */
class Composer extends Random {
  label = () => this.pick(WORDS.labels);
  bound = ({ names }, kind) => this.pick(names.filter((name) => kindOf(name) === kind));
  fresh = ({ names }, kind) =>
    this.pick(NAMES[kind].filter((name) => !names.includes(name))) ?? this.pick(NAMES[kind]);

  number(scope) {
    const [node, number] = [this.bound(scope, 'node'), this.bound(scope, 'number')];
    return this.one(
      [1, () => `${this.below(3)}`],
      [number && 3, () => this.pick([number, number, `${number} + 1`, `${number} % 2`])],
      [node && 1, () => `COUNT { (${node})-->() }`],
      [node && 1, () => `coalesce(${node}.v, 0)`],
    );
  }

  test(scope, depth = 0) {
    const node = this.bound(scope, 'node');
    return this.one(
      [3, () => `${this.number(scope)} ${this.pick(['<', '>', '=', '<>'])} ${this.below(3)}`],
      [
        node && 3,
        () => `${node} ${this.pick(['IS', 'IS NOT', 'IS LABELED', 'IS NOT LABELED'])} ${this.label()}`,
      ],
      [node && 2, () => `coalesce(${node}.v, 0) = 0`],
      [node && 1, () => `PROPERTY_EXISTS(${node}, ${this.pick(['k', 'v'])})`],
      [2, () => `${this.pick(['', 'NOT '])}EXISTS { (:${this.pick([this.label(), 'New'])}) }`],
      [0.5, () => this.pick(['null', 'true', 'false'])],
      [0.5, () => `allReduce(a = 0, i IN [1, ${this.number(scope)}, 1] | a + i, a < 3)`],
      [depth === 0 && 0.5, () => `EXISTS { WHEN ${this.test(scope, 1)} THEN RETURN 1 AS one }`],
    );
  }

  /** Gives the text, and changes the scope. */
  reading(scope) {
    const declare = (kind, write) => {
      const name = this.fresh(scope, kind);
      const text = write(name);
      scope.names = [...new Set([...scope.names, name])];
      return text;
    };
    const loose = scope.names.filter((name) => !scope.fixed.includes(name));
    const grouped = () => {
      const keys = loose.filter(() => this.chance(0.7));
      const kept = keys.filter(() => this.chance(0.7));
      const name = this.fresh(scope, 'number');
      scope.names = [...scope.fixed, ...kept, name];
      const by = kept.length < keys.length || this.chance(0.3) ? ` GROUP BY ${keys.join(', ') || '()'}` : '';
      return `WITH ${[...kept, `count(*) AS ${name}`].join(', ')}${by}`;
    };
    return this.one(
      [4, () => declare('node', (name) => `MATCH (${name}:${this.label()})`)],
      [
        2,
        () =>
          declare(
            'number',
            (name) =>
              `FOR ${name} IN [${this.several(this.count(1, 2, 5), () => this.number(scope)).join(', ')}]`,
          ),
      ],
      [2, () => declare('number', (name) => `LET ${name} = ${this.number(scope)}`)],
      [1.5, () => `FILTER ${this.test(scope)}`],
      [0.7, grouped],
      [0.3, 'LIMIT 1'],
    );
  }

  update(scope) {
    const node = this.bound(scope, 'node');
    return this.one(
      [3, () => `CREATE (:New {v: ${this.number(scope)}})`],
      [1, () => `CREATE (:${this.label()} {text: s"<{${this.number(scope)}}>"})`],
      [1, () => `MERGE (:New {v: ${this.below(2)}})`],
      [node && 2, () => `SET ${node}.v = coalesce(${node}.v, 0) + 1`],
      [node && 2, () => `${this.pick(['SET', 'REMOVE'])} ${node}:${this.label()}`],
    );
  }

  /** `columns` are the names to return. Without any, it ends with an update. */
  clauses(given, columns, depth) {
    const scope = { ...given };
    const needsNode = columns.some((name) => kindOf(name) === 'node');
    const lines = this.several(this.count(3, 4, 2), () => this.reading(scope));
    if (needsNode && !this.bound(scope, 'node')) {
      lines.push(`MATCH (${this.fresh(scope, 'node')})`);
      scope.names = [...scope.names, /\((\w+)\)/.exec(lines.at(-1))[1]];
    }
    const call = () =>
      `CALL (*) { ${this.query({ names: scope.names, fixed: scope.names }, [], depth + 1)} }`;
    if (columns.length === 0 || this.chance(0.25))
      lines.push(
        this.one(
          [5, () => this.update(scope)],
          [depth < 2 && 1, call],
          [columns.length === 0 && 0.2, 'FINISH'],
        ),
      );
    const valueOf = (name) =>
      kindOf(name) === 'node'
        ? this.bound(scope, 'node')
        : this.one([6, () => this.number(scope)], [1, 'count(*)']);
    const items = columns.map((name) => `${valueOf(name)} AS ${name}`);
    const order = this.chance(0.1) ? ` ORDER BY ${columns.at(-1)} LIMIT 1` : '';
    if (columns.length > 0)
      lines.push(`RETURN ${this.chance(0.1) ? 'DISTINCT ' : ''}${items.join(', ')}${order}`);
    return lines.join(' ');
  }

  operand(scope, columns, depth) {
    return depth < 2 && this.chance(0.15)
      ? `{ ${this.query(scope, columns, depth + 1)} }`
      : this.clauses(scope, columns, depth);
  }

  step(scope, columns, depth) {
    const branch = () => this.operand({ names: scope.names, fixed: scope.names }, columns, depth);
    const conditional = () =>
      [
        ...this.several(1 + this.count(2, 1), () => `WHEN ${this.test(scope)} THEN ${branch()}`),
        ...(this.chance(0.6) ? [`ELSE ${branch()}`] : []),
      ].join('\n');
    const union = () =>
      this.several(2, () => this.operand(scope, columns, depth)).join(
        this.pick(['\nUNION\n', '\nUNION ALL\n', '\nUNION ALL\n']),
      );
    return this.one([5, () => this.operand(scope, columns, depth)], [4, conditional], [1.2, union]);
  }

  query(given, columns, depth) {
    const steps = [];
    let scope = given;
    for (let count = depth === 0 ? this.count(1, 5, 2) : this.count(4, 1); count > 0; count--) {
      const kinds = this.pick([[], ['node'], ['node'], ['number'], ['node', 'number'], ['node', 'number']]);
      const passed = kinds.map((kind) => this.fresh({ names: scope.fixed }, kind));
      steps.push(this.step(scope, passed, depth));
      scope = { names: [...scope.fixed, ...passed], fixed: scope.fixed };
    }
    return [...steps, this.step(scope, columns, depth)].join('\nNEXT\n');
  }
}

export const generateComposed = (seed) => new Composer(seed, 7).query({ names: [], fixed: [] }, [], 0);
