/** Writes the plain Cypher that does what one call of a procedure does. */
import type { Expression } from '../../parse/ast.js';
import { descendants } from '../../parse/children.js';
import { stringOf } from '../../parse/expressions.js';
import type { Behaviour } from './behaviour.js';
import {
  type Call,
  plainName,
  plainNames,
  type Procedure,
  queryOf,
  quoted,
  withParameters,
} from './syntax.js';

type Traits = Partial<Pick<Behaviour & { kind: 'query' }, 'isEager' | 'swallowsErrors' | 'commits'>>;

/** A clause that raises an error if one of the conditions is true. None of them may be null. */
export const failIf = (...conditions: string[]): string =>
  conditions.length === 0
    ? ''
    : `CALL apoc.util.validate(${conditions.join(' OR ')}, 'a procedure refuses its arguments', [])`;

export class Expansion {
  readonly arguments: readonly Expression[];
  private readonly variables: [string, Expression][] = [];
  private readonly errors: string[] = [];

  constructor(readonly call: Call) {
    this.arguments = call.arguments;
  }

  /** Returns the variable that has the value. */
  bind(value: Expression): string {
    const known = this.variables.find(([, bound]) => bound === value);
    if (known !== undefined) return known[0];
    const name = `given${this.variables.length}`;
    this.variables.push([name, value]);
    return name;
  }

  /** Makes the call fail at its start where the condition is true. */
  refuse(condition: string): void {
    this.errors.push(condition);
  }

  /** Cypher would take more types in the same place than the procedure does. */
  typed(value: Expression, type: string): string {
    const name = this.bind(value);
    // The server takes a map for a list of that one map.
    const isMap = type.startsWith('LIST<ANY>') ? ` AND NOT ${name} IS :: MAP NOT NULL` : '';
    this.refuse(`(NOT ${name} IS :: ${type}${isMap})`);
    return name;
  }

  /** The server cuts a float down to an integer for a procedure. */
  integer(value: Expression): string {
    if (value.kind === 'literal' && typeof value.value === 'bigint') return this.bind(value);
    return `toInteger(${this.typed(value, 'INTEGER NOT NULL | FLOAT NOT NULL')})`;
  }

  string(value: Expression): string {
    return stringOf(value) === undefined ? this.typed(value, 'STRING NOT NULL') : this.bind(value);
  }

  /** As in `[r:TYPE]`. */
  type(value: Expression): string {
    const name = plainName(value);
    return name === undefined ? `:$(${this.string(value)})` : `:${quoted(name)}`;
  }

  /** As in `n.key`. */
  key(value: Expression): string {
    const name = plainName(value);
    return name === undefined ? `[${this.string(value)}]` : `.${quoted(name)}`;
  }

  /** As in `n:A:B`, and empty for none. A null list is an empty one, and only `kept` items count. */
  labels(list: Expression, kept?: string): string {
    const names = plainNames(list);
    if (names !== undefined) return names.map((name) => `:${quoted(name)}`).join('');
    const all = `coalesce(${this.typed(list, 'LIST<STRING>')}, [])`;
    return `:$(${kept === undefined ? all : `[label IN ${all} WHERE ${kept}]`})`;
  }

  /** Clauses that give `variable` each of the nodes or relationships, which APOC also takes by their ids. */
  each(given: Expression, type: 'NODE' | 'RELATIONSHIP', variable: string): string {
    const items = this.bind(given);
    this.refuse(`${items} IS NULL`);
    const pattern = type === 'NODE' ? '(found)' : '()-[found]->()';
    const isNamed = `CASE WHEN item IS :: STRING THEN elementId(found) = item ELSE id(found) = toInteger(item) END`;
    // APOC takes a path for the list of its nodes and relationships.
    const parts = `CASE WHEN ${items} IS :: PATH NOT NULL THEN nodes(${items}) + relationships(${items}) ELSE ${items} END`;
    return `UNWIND ${given.kind === 'list' || given.kind === 'parameter' ? items : parts} AS item
      WITH *, CASE WHEN item IS :: ${type} THEN item
        WHEN item IS :: STRING | INTEGER | FLOAT THEN head(COLLECT { MATCH ${pattern} WHERE ${isNamed} RETURN found })
        END AS ${variable}
      ${failIf(`${variable} IS NULL`)}`;
  }

  /** `$name` stands for the variable, since the grammar takes no variable for the properties of a pattern. */
  query(text: string, traits: Traits = {}): Behaviour {
    const { span } = this.call;
    // An argument whose value does not matter can still raise an error.
    const bound = new Set(this.variables.map(([, value]) => value));
    for (const operand of this.arguments) {
      const parts = [...descendants(operand)];
      const isFixed = parts.every(({ kind }) => kind === 'literal' || kind === 'list' || kind === 'map');
      if (!isFixed && !parts.some((part) => bound.has(part))) this.bind(operand);
    }
    const written = queryOf(`${failIf(...new Set(this.errors))} ${text}`, span);
    const query = withParameters(written, (name) => ({ kind: 'variable', name, span }));
    const body = { query, variables: this.variables, parameters: [] };
    return { kind: 'query', body, isEager: false, swallowsErrors: false, commits: false, ...traits };
  }
}

export const expanded = (
  takes: Procedure['takes'],
  fields: readonly string[],
  write: (expansion: Expansion, ...operands: Expression[]) => Behaviour,
): Procedure => ({ takes, fields, describe: (call) => write(new Expansion(call), ...call.arguments) });
