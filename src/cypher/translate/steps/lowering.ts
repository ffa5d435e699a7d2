/**
 * Formulas about the graph before a run as node sets and paths, with the rows and edges taken out. A part that cannot be
 * said becomes an *unknown*, a word that nothing constrains. So for every run, the unknowns have values with which each
 * result is exactly its formula.
 */
import { getOrCreate } from '../../../logic/collections.js';
import { closures } from '../../../logic/facts/constraints.js';
import * as f from '../../../logic/facts/formula.js';
import type { Formula, Predicate, Value, Variable } from '../../../logic/facts/formula.js';
import { CANONICAL, EDGE, EQUAL, FIRST, NODE, POSITION, testOf, TYPE } from '../../../logic/facts/values.js';
import type { Comparator } from '../../../logic/order.js';
import * as r from '../../../logic/simplify-roles.js';
import * as s from '../../../logic/simplify.js';
import * as t from '../../../logic/terms.js';
import type { Concept, Role } from '../../../logic/terms.js';
import { type PropertyTest, typeNamed } from '../../../logic/values.js';
import { STORED } from '../collections.js';
import { EDGE_TYPE, END, OLD_EDGE, OLD_NODE, START } from '../graph.js';
import type { History } from '../history.js';
import { meanings } from '../meaning.js';
import { type EdgeCase, EdgeCases } from './edge-cases.js';
import { constantsComparedIn, parameterIn, readOf, spelling } from './formulas.js';
import {
  ALL,
  areAlike,
  combined,
  conceptOf,
  constantly,
  denied,
  forSome,
  inPairs,
  inSet,
  isConstantly,
  nodesOf,
  NOTHING,
  type Relation,
  roleOf,
} from './relations.js';

/** The verifier's own words have a NUL in front, and unknowns a `?` too. */
export const isScratch = (name: string): boolean => name.startsWith('\0');
/** The nodes that the run creates. They are in the graph beforehand, but do not count as part of it. */
export const SPARE = t.label('\0?new');

/** What an unknown stands for: a set of nodes or pairs, or a key whose value each node has. */
export type UnknownMeaning = Readonly<
  { nodes: readonly Variable[] } & ({ formula: Formula } | { value: Value })
>;

/** One way in which a value can come out, with its choices made. */
export interface Way {
  readonly conditions: readonly Formula[];
  readonly value: Value;
}

const MAX_WORK = 20_000;
const MIN_WORK = 1000;
const MAX_WAYS = 32;
const MAX_DEPTH = 200;

export class Lowering {
  readonly unknowns = new Map<string, UnknownMeaning>();
  /** The unknowns that are the nodes whose key equals a parameter, or a field of one. */
  readonly lookUps = new Map<string, { key: string; parameter: readonly string[] }>();
  readonly hasSpareNodes: boolean;
  private readonly names = new Map<string, string>();
  private readonly edges: EdgeCases;
  /** For a position, the constants that it is none of. */
  private readonly otherPositions = new Map<Value, readonly f.Primitive[]>();
  private readonly bounding = new Set<Predicate>();
  private limit = MAX_WORK;
  private work = 0;
  private depth = 0;

  /** With `isDetailed`, it tells apart parallel edges and their properties. */
  constructor(history: History, isDetailed = false) {
    this.edges = new EdgeCases(history, isDetailed);
    this.hasSpareNodes = history.writes.some((write) => write.kind === 'create' && write.entity === 'node');
  }

  /** The nodes for which the formula holds. */
  concept(formula: Formula, node: Variable): Concept {
    const [under, over] = this.bounds(formula).map(conceptOf);
    if (under === over) return under;
    return s.or([under, s.and([over, t.label(this.unknown({ nodes: [node], formula }))])]);
  }

  role(formula: Formula, from: Variable, to: Variable): Role {
    const [under, over] = this.bounds(formula).map((relation) => roleOf(relation, from, to));
    if (under === over) return under;
    return r.union([under, r.intersection(over, t.edge(this.unknown({ nodes: [from, to], formula })))]);
  }

  unknown(stands: UnknownMeaning, key = `#${this.unknowns.size}`): string {
    return getOrCreate(this.names, key, () => {
      const name = `\0?${this.unknowns.size + 1}`;
      this.unknowns.set(name, stands);
      return name;
    });
  }

  /** The key, if the value is what a node had under it before the run. */
  propertyIn(value: Value): { key: string; node: Variable } | undefined {
    const read = readOf(value);
    return read && this.isNode(read.owner) ? { key: read.key, node: read.owner } : undefined;
  }

  /** The value without choices and defined symbols, in each way that it can come out. Undefined if there are many. */
  outcomes(value: Value): Way[] | undefined {
    this.work = 0;
    return this.waysOfAll([value])?.map(({ conditions, values }) => ({ conditions, value: values[0] }));
  }

  private waysOf(value: Value): Way[] | undefined {
    if (++this.work > this.limit) return undefined;
    if (value.kind === 'variable' || value.kind === 'constant') return [{ conditions: [], value }];
    if (value.kind === 'choice') {
      const sides = [value.then, value.otherwise].map((side) => this.waysOf(side));
      const under = (condition: Formula, ways: readonly Way[]): Way[] =>
        ways.map((way) => ({ ...way, conditions: [condition, ...way.conditions] }));
      return (
        sides[0] &&
        sides[1] && [...under(value.condition, sides[0]), ...under(f.not(value.condition), sides[1])]
      );
    }
    const { symbol } = value;
    const { definition } = symbol.theory;
    if (definition !== undefined)
      return this.waysOf(f.substitution(symbol.parameters, value.operands).value(definition));
    return this.waysOfAll(value.operands)?.map(({ conditions, values }) => {
      const edge = this.edges.get(values[0]);
      if (edge !== undefined && (symbol === START || symbol === END))
        return { conditions, value: symbol === START ? edge.from : edge.to };
      const read = this.edges.isDetailed ? readOf(symbol.of(values)) : undefined;
      const given = read && edge?.creator?.propertyOf(read.owner, read.key);
      if (given?.kind === 'constant') return { conditions, value: given };
      return {
        conditions,
        value: symbol === EDGE_TYPE && edge?.type !== undefined ? f.constant(edge.type) : symbol.of(values),
      };
    });
  }

  private waysOfAll(values: readonly Value[]): { conditions: Formula[]; values: Value[] }[] | undefined {
    let all: { conditions: Formula[]; values: Value[] }[] = [{ conditions: [], values: [] }];
    for (const value of values) {
      const ways = this.waysOf(value);
      if (ways === undefined || ways.length * all.length > MAX_WAYS) return undefined;
      all = all.flatMap((sofar) =>
        ways.map((way) => ({
          conditions: [...sofar.conditions, ...way.conditions],
          values: [...sofar.values, way.value],
        })),
      );
    }
    return all;
  }

  private bounds(formula: Formula): Relation[] {
    return [false, true].map((isOver) => {
      [this.work, this.depth] = [0, 0];
      const relation = this.lowered(formula, isOver);
      // Where one formula is too large, those that are built on it will be too.
      if (this.work > this.limit) this.limit = Math.max(MIN_WORK, this.limit / 2);
      return relation;
    });
  }

  /** A relation that holds wherever the formula does, or with `isOver` false, only where it does. */
  private lowered(formula: Formula, isOver: boolean): Relation {
    if (formula === f.TRUE || formula === f.FALSE) return constantly(formula === f.TRUE);
    if (++this.work > this.limit || this.depth > MAX_DEPTH) return constantly(isOver);
    this.depth++;
    const relation = this.loweredParts(formula, isOver);
    this.depth--;
    return relation;
  }

  private loweredParts(formula: Formula, isOver: boolean): Relation {
    switch (formula.kind) {
      case 'not':
        return denied(this.lowered(formula.operand, !isOver));
      case 'and':
      case 'or': {
        const parts: Relation[] = [];
        for (const operand of formula.operands)
          if (isConstantly(parts[parts.push(this.lowered(operand, isOver)) - 1], formula.kind === 'or'))
            break;
        return combined(formula.kind, parts);
      }
      case 'exists':
        return formula.count > 1
          ? this.counted(formula, isOver)
          : this.quantified(formula.variables, [], formula.body, isOver);
      default: {
        if (formula.kind === 'holds' && formula.symbol !== EQUAL && testOf(formula.symbol) === undefined) {
          const { parameters, theory } = formula.symbol;
          if (theory.definition !== undefined)
            return this.lowered(
              f.substitution(parameters, formula.operands).formula(theory.definition),
              isOver,
            );
        }
        const ways = this.waysOfAll(f.partsOf(formula) as Value[]);
        if (ways === undefined) return constantly(isOver);
        const each = ways.map(({ conditions, values }) => {
          const atom = formula.kind === 'same' ? f.same(values[0], values[1]) : formula.symbol.of(values);
          const isChosen = this.lowered(f.and(conditions), isOver);
          return isConstantly(isChosen, false)
            ? NOTHING
            : combined('and', [isChosen, this.atom(atom, isOver)]);
        });
        return combined('or', each);
      }
    }
  }

  private counted({ variables: [each], body, count }: f.Exists, isOver: boolean): Relation {
    const relation = each.range === NODE && !each.mayBeNull ? this.lowered(body, isOver) : undefined;
    const [from, ...others] = relation === undefined ? [] : nodesOf(relation).filter((node) => node !== each);
    if (relation === undefined || others.length > 0)
      return isOver ? this.quantified([each], [], body, true) : NOTHING;
    return inSet(from, s.atleast(count, roleOf(relation, from ?? f.variable('x'), each), t.ANY));
  }

  /** Takes each variable by cases, until only nodes are left. */
  private quantified(
    variables: readonly Variable[],
    nodes: readonly Variable[],
    body: Formula,
    isOver: boolean,
  ): Relation {
    const [first, ...rest] = variables;
    if (variables.length === 0 || body === f.FALSE) {
      const relation = this.lowered(body, isOver);
      return forSome(nodes, relation) ?? constantly(isOver);
    }
    if ((this.work += f.conjunctsOf(body).length) > this.limit) return constantly(isOver);
    const given = (value: Value, more: readonly Variable[] = [], also = f.TRUE): Relation =>
      this.quantified(
        rest,
        [...nodes, ...more],
        f.and([also, f.substitution([first], [value]).formula(body)]),
        isOver,
      );
    const ways = first.mayBeNull ? [given(f.NULL)] : [];
    const own = f.variable(first.name, first.range);
    if (first.range === NODE) ways.push(given(own, [own]));
    else if (first.range === POSITION) {
      const positions = constantsComparedIn(
        body,
        (value) => value.kind === 'variable' && value.range === POSITION,
      );
      for (const each of new Set([FIRST.value, ...positions]))
        if (typeof each === 'bigint' && each >= 0n) ways.push(given(f.constant(each)));
      this.otherPositions.set(own, [FIRST.value, ...positions]);
      if (isOver) ways.push(given(own));
    } else {
      const ofCase = (edge: EdgeCase): Relation => {
        const known = this.edges.standingFor(edge, first.name);
        if (this.isRuledOut(f.substitution([first], [known]).formula(body), known)) return NOTHING;
        const relation = given(
          known,
          edge.besides?.isParallel === true ? [] : [edge.from, edge.to],
          this.edges.isThere(edge),
        );
        const finer = this.edges.split(edge);
        return finer === undefined ? relation : combined('or', finer.map(ofCase));
      };
      for (const each of this.edges.casesFor(first, body))
        ways.push('kind' in each ? given(each) : ofCase(each));
    }
    return combined('or', ways);
  }

  /** Whether the body is false for this kind of edge, whatever the rest is. */
  private isRuledOut(body: Formula, edge: Variable, depth = 0): boolean {
    if (++this.work > this.limit || !body.free.includes(edge) || depth > 8) return body === f.FALSE;
    if (body.kind === 'and') return body.operands.some((part) => this.isRuledOut(part, edge, depth));
    if (body.kind === 'or') return body.operands.every((part) => this.isRuledOut(part, edge, depth));
    if (body.kind === 'not' || body.kind === 'exists') return false;
    if (body.kind === 'same')
      return (
        body.left.kind === 'apply' &&
        body.left.symbol === EDGE_TYPE &&
        body.left.operands[0] === edge &&
        body.right.kind === 'constant' &&
        isConstantly(this.lowered(body, true), false)
      );
    const known = this.edges.holds(body.symbol, body.operands[0]);
    const { definition, atMost = definition } = body.symbol.theory;
    if (known !== undefined || atMost === undefined) return known === false;
    return this.isRuledOut(
      f.substitution(body.symbol.parameters, body.operands).formula(atMost),
      edge,
      depth + 1,
    );
  }

  private isNode(value: Value): value is Variable {
    return value.kind === 'variable' && value.range === NODE;
  }

  /** Its operands have no choices and no defined symbols. */
  private atom(atom: Formula, isOver: boolean): Relation {
    if (atom.kind !== 'same' && atom.kind !== 'holds') return this.lowered(atom, isOver);
    const known =
      atom.kind === 'same'
        ? (this.equation(atom.left, atom.right, isOver) ?? this.equation(atom.right, atom.left, isOver))
        : this.predicate(atom.symbol, atom.operands, isOver);
    if (known !== undefined) return known;
    const open = this.unknownAtom(atom, isOver);
    if (atom.kind === 'same' || this.bounding.has(atom.symbol)) return open;
    const { parameters, theory } = atom.symbol;
    if (!['rows', 'labelled'].includes(meanings.get(atom.symbol)?.kind ?? '')) return open;
    this.bounding.add(atom.symbol);
    const placed = f.substitution(parameters, atom.operands);
    const [must, may] = [theory.atLeast ?? f.FALSE, theory.atMost ?? f.TRUE].map((bound) =>
      this.lowered(placed.formula(bound), isOver),
    );
    this.bounding.delete(atom.symbol);
    return areAlike(must, may) ? must : combined('or', [must, combined('and', [may, open])]);
  }

  private unknownAtom(atom: Formula, isOver: boolean): Relation {
    const nodes = atom.free;
    if (nodes.length > 2 || !nodes.every((each) => this.isNode(each))) return constantly(isOver);
    const name = this.unknown({ nodes, formula: atom }, spelling(atom, nodes));
    if (nodes.length === 2) return inPairs(nodes[0], t.edge(name), nodes[1]);
    return nodes.length === 1
      ? inSet(nodes[0], t.label(name))
      : inSet(undefined, s.some(t.ANYWHERE, t.label(name)));
  }

  private tested(value: Value, test: PropertyTest): Relation | undefined {
    // Storing changes only the items of a list, which these tests do not see.
    const read = readOf(value.kind === 'apply' && value.symbol === STORED ? value.operands[0] : value);
    return read && this.passing(read.owner, t.property(read.key, test));
  }

  private passing(owner: Value, test: Concept): Relation | undefined {
    if (this.isNode(owner)) return inSet(owner, test);
    const edge = this.edges.get(owner);
    const holds = edge && this.edges.passes(edge, test);
    return holds === undefined ? undefined : constantly(holds);
  }

  /** Of two properties of one node or edge. */
  private compared(left: Value, relation: Comparator, right: Value): Relation | undefined {
    const [one, other] = [readOf(left), readOf(right)];
    if (!this.edges.isDetailed || one === undefined || one.owner !== other?.owner) return undefined;
    return this.passing(one.owner, t.compared(one.key, relation, { kind: 'key', name: other.key }));
  }

  private equation(left: Value, right: Value, isOver: boolean): Relation | undefined {
    const [one, other] = [this.edges.get(left), this.edges.get(right)];
    if (one !== undefined && other !== undefined) {
      return this.edges.areDistinct(one, other) || !isOver
        ? NOTHING
        : combined('and', [inPairs(one.from, t.IDENTITY, other.from), inPairs(one.to, t.IDENTITY, other.to)]);
    }
    if (this.isNode(left) && this.isNode(right)) return inPairs(left, t.IDENTITY, right);
    if (one !== undefined && this.isNode(right)) return NOTHING;
    if (right.kind !== 'constant') return undefined;
    const { value } = right;
    if (one !== undefined || this.isNode(left) || this.otherPositions.get(left)?.includes(value) === true)
      return NOTHING;
    if (value === null) {
      const present = this.tested(left, { kind: 'present' });
      return present && denied(present);
    }
    if (left.kind !== 'apply') return undefined;
    const [operand] = left.operands;
    if (left.symbol === EDGE_TYPE)
      return this.edges.get(operand)?.except.includes(value as string) === true ? NOTHING : undefined;
    const meaning = meanings.get(left.symbol);
    if (
      meaning?.kind === 'operator' &&
      (meaning.operator === '<' || meaning.operator === '<=') &&
      value === true
    )
      return this.compared(operand, meaning.operator, left.operands[1]);
    if (left.symbol === CANONICAL) return this.tested(operand, { kind: 'oneOf', values: [value] });
    const type = typeNamed(value);
    if (left.symbol === TYPE)
      return this.isNode(operand) || this.edges.get(operand) !== undefined
        ? NOTHING
        : type && this.tested(operand, { kind: 'type', type });
    return typeof value === 'string' || typeof value === 'boolean'
      ? this.tested(left, { kind: 'oneOf', values: [value] })
      : undefined;
  }

  private predicate(symbol: Predicate, operands: readonly Value[], isOver: boolean): Relation | undefined {
    const [first, second] = operands;
    const known = this.edges.holds(symbol, first);
    if (known !== undefined) return constantly(known);
    if (
      symbol === POSITION &&
      (this.otherPositions.has(first) ||
        (first.kind === 'constant' && typeof first.value === 'bigint' && first.value >= 0n))
    )
      return ALL;
    const test = testOf(symbol);
    if (test !== undefined) return this.tested(first, test);
    if (symbol === EQUAL)
      return (
        this.equality(first, second) ?? this.equality(second, first) ?? this.compared(first, '=', second)
      );
    if (operands.length === 0 || !operands.every((each) => this.isNode(each))) return undefined;
    const [node, end] = operands;
    const [meaning, role, closure] = [meanings.get(symbol), this.edges.roleOf(symbol), closures.get(symbol)];
    if (symbol === NODE || symbol === EDGE || symbol === OLD_EDGE) return constantly(symbol === NODE);
    if (symbol === OLD_NODE) return this.hasSpareNodes ? inSet(node, t.not(SPARE)) : ALL;
    if (meaning?.kind === 'label') return inSet(node, t.label(meaning.name));
    if (role !== undefined) return inPairs(node, role, end);
    if (closure === undefined || operands.length !== 2 || closure.target.kind !== 'same') return undefined;
    return inPairs(node, r.star(roleOf(this.lowered(closure.step, isOver), closure.from, closure.to)), end);
  }

  private equality(left: Value, right: Value): Relation | undefined {
    const [one, other] = [this.propertyIn(left), this.propertyIn(right)];
    if (one !== undefined && other !== undefined)
      return inPairs(one.node, t.same(one.key, other.key), other.node);
    if (right.kind === 'constant')
      return right.value === null ? NOTHING : this.tested(left, { kind: 'oneOf', values: [right.value] });
    const parameter = parameterIn(right);
    if (one === undefined || parameter === undefined) return undefined;
    const formula = EQUAL.of([left, right]);
    const name = this.unknown({ nodes: [one.node], formula }, spelling(formula, [one.node]));
    this.lookUps.set(name, { key: one.key, parameter });
    return inSet(one.node, t.label(name));
  }
}
