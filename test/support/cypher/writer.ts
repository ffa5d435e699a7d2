// What the rules of the grammar share while they write one file: chance, the scope, and the file's inputs.
import { Random } from './random.js';
import { ACCENTED, edgeType, valueOf, WORDS } from './words.js';

/**
 * A variable has a `name` and a `type`, and may be `optional`, `deleted` or `imported`. The types are node, edge, path,
 * map, integer, string, boolean, any (a value that can be stored), and lists such as `node[]`.
 */
export class Writer extends Random {
  scope = [];
  parameters = new Map();
  files = new Map();
  /** How many bodies enclose the clause that is being written. */
  depth = 0;
  /** The server refuses `:A:B` beside `:A|B`, so a statement keeps to one of the two ways. */
  usesColons = false;
  /** A label that no write may add, because a loop ends only when no node has it. */
  spared = undefined;
  /** Whether expressions must do without subqueries and patterns, as in a MERGE. */
  isFlat = false;
  /** In the arguments of a procedure and the items of a projection, the server takes no aggregate in a subquery. */
  barsAggregates = false;
  /** The server takes no `*` in the WHERE of a pattern with a quantifier. */
  barsStars = false;
  /** A label and a key that most clauses use, for what shows only when several clauses meet in one word. */
  focus = undefined;
  /** About how often the rows of the statement have been halved. */
  filters = 0;
  #names = 0;
  #dropped = [];
  #parameterTypes = new Map();

  constructor(seed, everyday) {
    super(seed);
    this.everyday = everyday;
    this.isAccented = this.chance(this.odd(0.02));
  }

  /** The weight of something that teams seldom write. */
  odd = (weight) => (this.everyday ? weight / 12 : weight);
  /** The text, or none. A share may be true or false. */
  maybe = (share, write) => (this.chance(share) ? (typeof write === 'function' ? write() : write) : '');

  /** Each filter makes the next less likely, or few rows would be left at the end of a long statement. */
  narrowing(share, strength = 1) {
    const isTaken = this.chance(share * 0.6 ** this.filters);
    if (isTaken) this.filters += strength;
    return isTaken;
  }

  label() {
    if (this.focus && this.focus.label !== this.spared && this.chance(0.75)) return this.focus.label;
    const labels = WORDS.labels.filter((label) => label !== this.spared);
    return this.isAccented && this.chance(0.5) ? `\`${this.pick(ACCENTED)}\`` : this.pick(labels);
  }
  type = () => edgeType(this);
  key = () => (this.focus && this.chance(0.6) ? this.focus.key : WORDS.keys[this.count(5, 3, 2)]);
  newFocus = () => ({ label: this.pick(WORDS.labels), key: this.key() });

  name = (type) => `${type.endsWith('[]') ? 'l' : type[0]}${this.#names++}`;

  /** Now and then it takes the name of a variable that has gone out of scope, which is then another variable. */
  declare(type, traits = {}) {
    const free = this.#dropped.filter(
      (old) => old.type === type && this.scope.every(({ name }) => name !== old.name),
    );
    const name = free.length > 0 && this.chance(this.odd(0.3)) ? this.pick(free).name : this.name(type);
    this.#dropped = this.#dropped.filter((old) => old.name !== name);
    this.scope = [...this.scope, { ...traits, name, type }];
    return name;
  }

  drop(variables) {
    this.#dropped = variables;
  }

  mark(name, traits) {
    this.scope = this.scope.map((variable) =>
      variable.name === name ? { ...variable, ...traits } : variable,
    );
  }

  all = (...types) => this.scope.filter(({ type }) => types.includes(type));
  has = (...types) => this.all(...types).length > 0;
  hasLiving = (...types) => this.all(...types).some(({ deleted }) => !deleted);

  /** Later variables are likelier, so that clauses build on each other. Reading a deleted entity mostly aborts. */
  variable(types, weightOf = ({ deleted }) => (deleted ? 0.3 : 1)) {
    const variables = this.all(...[types].flat());
    return this.one(
      ...variables.map((variable, index) => [
        weightOf(variable) * (variable.imported ? variables.length + 2 : index + 2),
        variable.name,
      ]),
    );
  }

  /** Runs `write` with these fields changed. The variables that it declares end with it. */
  within(changes, write) {
    const saved = Object.fromEntries(['scope', ...Object.keys(changes)].map((field) => [field, this[field]]));
    Object.assign(this, changes);
    const result = write();
    Object.assign(this, saved);
    return result;
  }

  withoutAggregates(write) {
    const { barsAggregates } = this;
    this.barsAggregates = true;
    const text = write(this);
    this.barsAggregates = barsAggregates;
    return text;
  }

  /** `value` is for a parameter that must have a certain one. */
  parameter(type, value = undefined) {
    const earlier = [...this.#parameterTypes.keys()].filter(
      (name) => this.#parameterTypes.get(name) === type,
    );
    if (value === undefined && earlier.length > 0 && this.chance(0.5)) return `$${this.pick(earlier)}`;
    const name = `q${this.parameters.size}`;
    if (value === undefined) this.#parameterTypes.set(name, type);
    this.parameters.set(name, value ?? (this.chance(this.odd(0.04)) ? null : valueOf(this, type)));
    return `$${name}`;
  }
}
