/** The node types found so far, and which type meets which demand of which. */
import { Interrupted } from '../budget.js';
import type { SatLiteral } from '../sat/literal.js';
import type { GlobalDemand, Transition } from './encoding.js';
import {
  type Cube,
  type Demanding,
  isDemanding,
  type Oracle,
  type PairEdges,
  type Valuation,
} from './oracle.js';
import type { Waypoint } from './reachability.js';

export interface NodeType extends Valuation {
  readonly names: readonly string[];
  /** The demands that take a step. A star's link exists only while following the links meets the demand. */
  readonly demands: readonly Demanding[];
  readonly links: Map<Demanding, TypeLink>;
  readonly incoming: Set<TypeLink>;
}

export interface TypeLink {
  readonly from: NodeType;
  readonly demand: Demanding;
  readonly transition: Transition;
  readonly to: NodeType;
  /** Undefined if the node meets its own demand. */
  readonly edges: PairEdges | undefined;
}

/** Atoms times types. */
const MAX_CELLS = 60_000_000;

/** Valid for one value of the global atoms. It keeps the oracle's commitments in step with the named types. */
export class TypeGraph {
  readonly types = new Map<string, NodeType>();
  /** In the order in which they were committed. */
  readonly named = new Map<string, { readonly type: NodeType; readonly commitment: Cube }>();
  readonly witnesses = new Map<GlobalDemand, NodeType>();
  /** The types with unmet demands, nearest to a root first. Undefined after a type is dropped. */
  private agenda: NodeType[] | undefined;
  private inHand: NodeType | undefined;
  /** By atom: the unnamed types in which it does not have its default. Some may have been dropped. */
  private readonly byAtom: NodeType[][] = [];
  private readonly unnamed: NodeType[] = [];
  private reached = new Set<NodeType>();
  private readonly demanding: readonly Demanding[];

  constructor(
    private readonly oracle: Oracle,
    readonly globals: ReadonlySet<SatLiteral>,
  ) {
    this.demanding = oracle.encoding.modals.filter(isDemanding);
    this.recommit();
  }

  /** The valuation must be one that the solver gave under the present commitments. */
  add(valuation: Valuation): NodeType {
    const known = this.types.get(valuation.key);
    if (known !== undefined) return known;
    const { variables } = this.oracle;
    const { literals, facts } = valuation;
    if (this.types.size * literals.length > MAX_CELLS) throw new Interrupted('memory');
    const type: NodeType = {
      literals,
      marked: valuation.marked,
      key: valuation.key,
      facts,
      names: [...variables.names].filter(([, atom]) => literals[atom.index] === atom.x).map(([name]) => name),
      demands: this.demanding.filter(
        ({ atom, demand }) => literals[atom.index] === atom.x && !facts.has(demand.final.y),
      ),
      links: new Map(),
      incoming: new Set(),
    };
    this.types.set(type.key, type);
    for (const name of type.names) {
      const commitment = literals.map((literal) => variables.atName(name, literal));
      this.named.set(name, { type, commitment });
      this.oracle.commitments = this.oracle.commitments.concat(commitment);
    }
    if (type.names.length > 0) this.reach(type);
    else {
      this.unnamed.push(type);
      for (const index of valuation.marked) (this.byAtom[index] ??= []).push(type);
    }
    return type;
  }

  /** Unnamed types, oldest first, among which are all that differ from the defaults in these atoms. */
  candidatesWith(marked: readonly number[]): readonly NodeType[] {
    let fewest = this.unnamed;
    for (const index of marked) {
      const types = this.byAtom.at(index) ?? [];
      if (types.length < fewest.length) fewest = types;
    }
    return fewest;
  }

  addWitness(demand: GlobalDemand, type: NodeType): void {
    this.witnesses.set(demand, type);
    this.reach(type);
  }

  link(link: TypeLink): void {
    link.from.links.set(link.demand, link);
    link.to.incoming.add(link);
    this.reach(link.to);
  }

  isMet({ valuation, state }: Waypoint): boolean {
    return (
      valuation.facts.has(state.demand.final.y) || (this.types.get(valuation.key)?.links.has(state) ?? false)
    );
  }

  drop(type: NodeType): void {
    this.types.delete(type.key);
    for (const name of type.names) this.named.delete(name);
    if (type.names.length > 0) this.recommit();
    for (const [demand, witness] of this.witnesses) if (witness === type) this.witnesses.delete(demand);
    const broken = new Set([...type.incoming, ...type.links.values()]);
    for (const { from, demand } of broken) {
      for (const earlier of from.incoming) if (earlier.transition.next === demand) broken.add(earlier);
    }
    for (const link of broken) {
      link.from.links.delete(link.demand);
      link.to.incoming.delete(link);
    }
    this.agenda = undefined;
  }

  /**
   * An unmet demand of a type that the model needs. One type is finished before the next, and that is the deepest: a
   * contradiction far from the roots is then met before all the levels above it are filled.
   */
  nextDemand(): { type: NodeType; demand: Demanding } | undefined {
    const agenda = this.agenda ?? this.restartAgenda();
    for (let type = (this.inHand ??= agenda.pop()); type !== undefined; type = this.inHand = agenda.pop()) {
      const { links } = type;
      const demand = type.demands.find((each) => !links.has(each));
      if (demand !== undefined) return { type, demand };
    }
    return undefined;
  }

  /** The types that the named nodes and the witnesses lead to. The others are kept only for reuse. */
  needed(): ReadonlySet<NodeType> {
    this.restartAgenda();
    return this.reached;
  }

  private restartAgenda(): NodeType[] {
    const agenda: NodeType[] = (this.agenda = []);
    this.inHand = undefined;
    this.reached = new Set();
    this.reach(...this.witnesses.values(), ...[...this.named.values()].map((entry) => entry.type));
    this.oracle.variables.solver.budget.charge(this.reached.size);
    return agenda;
  }

  private reach(...roots: NodeType[]): void {
    if (this.agenda === undefined) return;
    for (const type of roots) {
      if (this.reached.has(type)) continue;
      this.reached.add(type);
      if (type.links.size < type.demands.length) this.agenda.push(type);
      for (const link of type.links.values()) roots.push(link.to);
    }
  }

  private recommit(): void {
    this.oracle.commitments = [...this.globals].concat(
      ...[...this.named.values()].map(({ commitment }) => commitment),
    );
  }
}
