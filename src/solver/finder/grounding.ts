/** Statements about graphs with exactly `size` nodes, as a propositional formula with the same models. */
import { Graph } from '../../graph/graph.js';
import { getOrCreate, range } from '../../logic/collections.js';
import { endsOf, type Link, ruleOf } from '../../logic/links.js';
import { memoize } from '../../logic/recursion.js';
import { everywhere } from '../../logic/simplify.js';
import type { Concept, Role, Statement, TermOf } from '../../logic/terms.js';
import { thresholds } from '../../logic/thresholds.js';
import { subterms } from '../../logic/traverse.js';
import { type Budget, Interrupted } from '../budget.js';
import { Circuit } from '../sat/circuit.js';
import { FALSE, negate, type SatLiteral, TRUE } from '../sat/literal.js';
import { SatSolver } from '../sat/solver.js';
import { GroundValues } from './ground-values.js';

/** By node. */
type Vector = readonly SatLiteral[];
/** By start and end. */
type Matrix = readonly Vector[];

export class Grounding {
  private readonly solver: SatSolver;
  private readonly circuit: Circuit;
  private readonly values: GroundValues;
  private readonly nodes: readonly number[];
  private maxEdges = Infinity;
  private readonly labels = new Map<string, Vector>();
  private readonly edges = new Map<string, Matrix>();
  private readonly names = new Map<string, Vector>();
  private readonly vector = memoize((concept: Concept): Vector => this.groundConcept(concept));
  private readonly matrix = memoize((role: Role): Matrix => this.groundRole(role));

  /** The statements must be normalized, and `size` positive. */
  constructor(statements: readonly Statement[], size: number, maxEdges: number, budget: Budget) {
    this.solver = new SatSolver(budget);
    this.circuit = new Circuit(this.solver);
    this.nodes = range(size);
    const concepts = statements.map(everywhere);
    this.values = new GroundValues(this.circuit, subterms(concepts), size);
    for (const concept of concepts) this.solver.addClause([this.vector(concept)[0]]);
    this.limitEdges(maxEdges);
  }

  /** False if the statement needs a new grounding, as the classes of values depend on all the tests, and a `match` may be too large. */
  add(statement: Statement): boolean {
    const concept = everywhere(statement);
    if (
      [...subterms([concept])].some(({ kind }) => ['property', 'compared', 'same', 'provided'].includes(kind))
    )
      return false;
    const { size } = this.edges;
    this.solver.addClause([this.vector(concept)[0]]);
    if (this.edges.size > size) this.limitEdges(this.maxEdges);
    return true;
  }

  limitEdges(maxEdges: number): void {
    this.maxEdges = maxEdges;
    if (maxEdges >= this.edges.size * this.nodes.length ** 2) return;
    const edges = [...this.edges.values()].flat(2);
    this.solver.addClause([negate(thresholds(edges, maxEdges + 1, this.circuit)[maxEdges + 1])]);
  }

  solve(): Graph | undefined {
    const present = [...this.edges.values(), [...this.labels.values()]].flat(2);
    this.solver.preferences = [...present.map(negate), ...this.values.preferences];
    if (!this.solver.solve()) return undefined;
    const graph = Graph.withNodes(this.nodes.length);
    const members = (vector: Vector): number[] =>
      this.nodes.filter((node) => this.solver.isTrue(vector[node]));
    for (const [name, vector] of this.names) graph.names.set(name, members(vector)[0]);
    for (const [name, vector] of this.labels) for (const node of members(vector)) graph.addLabel(node, name);
    for (const [type, matrix] of this.edges) {
      for (const from of this.nodes)
        for (const to of members(matrix[from])) graph.addEdge({ from, type, to });
    }
    this.values.writeTo(graph);
    return graph;
  }

  private newVector(): Vector {
    return this.nodes.map(() => this.solver.newLiteral());
  }

  private tabulate(entry: (from: number, to: number) => SatLiteral): Matrix {
    this.solver.budget.charge(this.nodes.length ** 2);
    return this.nodes.map((from) => this.nodes.map((to) => entry(from, to)));
  }

  private groundConcept(concept: Concept): Vector {
    const { nodes, circuit } = this;
    switch (concept.kind) {
      case 'label':
        return getOrCreate(this.labels, concept.name, () => this.newVector());
      case 'nominal':
        return getOrCreate(this.names, concept.name, () => {
          // Nodes are interchangeable, so each name needs only one more than the names before it.
          const choices = circuit.oneOf(Math.min(this.names.size + 1, nodes.length));
          return nodes.map((node) => choices.at(node) ?? FALSE);
        });
      case 'property':
      case 'compared':
        return this.values.passing(concept);
      case 'not':
        return this.vector(concept.operand).map(negate);
      case 'and':
      case 'or': {
        const operands = concept.operands.map(this.vector);
        return nodes.map((node) => circuit[concept.kind](operands.map((operand) => operand[node])));
      }
      case 'some': {
        const parts = concept.role.kind === 'sequence' ? concept.role.operands : [concept.role];
        return parts
          .map(this.matrix)
          .reduceRight(
            (targets: Vector, matrix) => this.sources(matrix, targets),
            this.vector(concept.target),
          );
      }
      case 'atleast': {
        if (concept.count > nodes.length) return nodes.map(() => FALSE);
        const targets = this.vector(concept.target);
        return this.matrix(concept.role).map(
          (row) => thresholds(this.both(row, targets), concept.count, circuit)[concept.count],
        );
      }
      case 'provided': {
        const holds = groundMatch(concept.statement, nodes, this.matrix, circuit, this.solver.budget);
        return nodes.map(() => holds);
      }
      case 'loop':
        return this.matrix(concept.role).map((row, node) => row[node]);
    }
  }

  private both(left: Vector, right: Vector): SatLiteral[] {
    return left.map((literal, node) => this.circuit.both(literal, right[node]));
  }

  private sources(matrix: Matrix, targets: Vector): Vector {
    return matrix.map((row) => this.circuit.or(this.both(row, targets)));
  }

  private groundRole(role: Role): Matrix {
    const { and, or } = this.circuit;
    switch (role.kind) {
      case 'edge':
        return getOrCreate(this.edges, role.name, () => this.nodes.map(() => this.newVector()));
      case 'wildcard':
      case 'tested':
        throw new Error(`\`${role.kind}\` was not replaced by plain edge types`);
      case 'anywhere':
        return this.tabulate(() => TRUE);
      case 'same':
        return this.values.agreeing(role);
      case 'test': {
        const members = this.vector(role.concept);
        return this.tabulate((from, to) => (from === to ? members[from] : FALSE));
      }
      case 'inverse': {
        const forward = this.matrix(role.operand);
        return this.tabulate((from, to) => forward[to][from]);
      }
      case 'star': {
        // Warshall: allow each node in turn as a stop on the way.
        const step = this.matrix(role.operand);
        return this.nodes.reduce(
          (paths: Matrix, via) =>
            this.tabulate((from, to) =>
              from === via || to === via
                ? paths[from][to]
                : or([paths[from][to], and([paths[from][via], paths[via][to]])]),
            ),
          this.tabulate((from, to) => (from === to ? TRUE : step[from][to])),
        );
      }
      case 'sequence':
        return role.operands
          .map(this.matrix)
          .reduce((first, second) =>
            this.tabulate((from, to) =>
              or(this.nodes.map((via) => and([first[from][via], second[via][to]]))),
            ),
          );
      case 'union': {
        const operands = role.operands.map(this.matrix);
        return this.tabulate((from, to) => or(operands.map((operand) => operand[from][to])));
      }
      case 'intersection':
      case 'difference': {
        const [left, right] = [role.left, role.right].map(this.matrix);
        const keep = role.kind === 'intersection' ? (literal: SatLiteral): SatLiteral => literal : negate;
        return this.tabulate((from, to) => and([left[from][to], keep(right[from][to])]));
      }
    }
  }
}

// A `match` on a graph of one size: a gate for each way to give nodes to its variables.

const MAX_ASSIGNMENTS = 300_000;

type Assignment = Map<string, number>;

function groundMatch(
  statement: TermOf<'match'>,
  nodes: readonly number[],
  matrixOf: (role: Role) => readonly (readonly SatLiteral[])[],
  circuit: Circuit,
  budget: Budget,
): SatLiteral {
  const { premise, conclusions } = ruleOf(statement);
  const widest = conclusions.reduce(
    (most, links) => Math.max(most, endsOf([...premise, ...links]).length),
    endsOf(premise).length,
  );
  if (nodes.length ** widest > MAX_ASSIGNMENTS) throw new Interrupted('memory');
  const matrices = new Map([premise, ...conclusions].flat().map((link) => [link, matrixOf(link.role)]));

  /** Some extension of the assignment satisfies the links and then `last`. */
  function extended(
    links: readonly Link[],
    given: Assignment,
    last: (all: Assignment) => SatLiteral,
  ): SatLiteral {
    budget.charge(1 + links.length);
    const open: Link[] = [];
    const settled: SatLiteral[] = [];
    for (const link of links) {
      const [from, to] = [given.get(link.from), given.get(link.to)];
      if (from === undefined || to === undefined) open.push(link);
      else settled.push(matrices.get(link)?.[from][to] ?? FALSE);
    }
    if (settled.includes(FALSE)) return FALSE;
    const next = endsOf(open).find((end) => !given.has(end));
    const rest =
      next === undefined
        ? last(given)
        : circuit.or(nodes.map((node) => extended(open, new Map(given).set(next, node), last)));
    return circuit.and([...settled, rest]);
  }

  const fails = (all: Assignment): SatLiteral =>
    negate(circuit.or(conclusions.map((links) => extended(links, all, () => TRUE))));
  return negate(extended(premise, new Map(), fails));
}
