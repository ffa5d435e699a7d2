/**
 * The solvers know pairs of nodes, not single edges. For them each path that tests edges is a hidden edge type, and edges
 * that pass just those tests are found afterwards, pair by pair. Where there are none, a lemma excludes that combination
 * from every pair. There are finitely many combinations, so this decides whatever the solver decides.
 */
import { Evaluator } from '../../graph/evaluate.js';
import type { Edge, Graph } from '../../graph/graph.js';
import { somePasses } from '../../graph/value-tests.js';
import { getOrCreate } from '../../logic/collections.js';
import { noEdge } from '../../logic/edge-rules.js';
import { hasDetails } from '../../logic/fragment.js';
import { hiddenName } from '../../logic/names.js';
import { normalize } from '../../logic/symbolic-state.js';
import * as t from '../../logic/terms.js';
import type { Role, Statement, TermOf } from '../../logic/terms.js';
import { substitution } from '../../logic/traverse.js';
import type { Budget } from '../budget.js';
import { type Claim, type Realization, realize } from './claims.js';
import { DistantTwins } from './distant-twins.js';

type Tested = TermOf<'tested'>;
type PairClaim = Claim & { readonly role: Role };

/** A graph with real edges, or statements that the model breaks. Those that are not sure must not go into a proof. */
export type EdgeOutcome = Readonly<{ graph: Graph } | { lemmas: readonly Statement[]; isSure: boolean }>;

export class HiddenEdges {
  private readonly symbols = new Map<Tested, TermOf<'edge'>>();
  private readonly statements: Statement[] = [];
  private readonly told = new Set<Statement>();
  private readonly known = new Map<string, Realization<PairClaim>>();
  private readonly twins = new DistantTwins();
  private readonly rewrite = substitution((term) =>
    term.kind === 'tested'
      ? getOrCreate(
          this.symbols,
          term,
          () => t.edge(hiddenName(`tested ${this.symbols.size}`)) as TermOf<'edge'>,
        )
      : undefined,
  );

  constructor(private readonly budget: Budget) {}

  get isApproximate(): boolean {
    return [...this.symbols.keys()].some(({ twin }) => twin?.apart);
  }

  /** The normalized statement without tests of edges, and the lemmas about the hidden types that it brings. */
  hide(statement: Statement): Statement[] {
    this.statements.push(statement);
    return hasDetails(statement) ? this.withLemmas(statement) : [statement];
  }

  /** The model must satisfy what `hide` gave. Without a graph or a lemma, there is no way on from this model. */
  realize(model: Graph): EdgeOutcome {
    if (this.symbols.size === 0) return { graph: model };
    const graph = model.clone();
    const local = [...this.symbols.keys()].filter(({ twin }) => twin?.apart === undefined);
    const claimsAt = (edge: Edge): PairClaim[] => [
      { role: t.edge(edge.type), test: t.ANY, holds: true },
      ...local
        .filter(({ name }) => name === edge.type)
        .map((role) => ({
          role,
          test: role.test,
          twin: role.twin,
          holds: model.hasEdge({ ...edge, type: this.rewrite<Tested | TermOf<'edge'>>(role).name }),
        })),
    ];
    for (const edge of [...new Set(local.map(({ name }) => name))].flatMap((type) => model.edgesOf(type))) {
      const claims = claimsAt(edge);
      const key = claims.map(({ role, holds }) => `${role.id} ${holds}`).join();
      const found = getOrCreate(this.known, key, () => realize('pair', claims, this.budget));
      if ('conflict' in found)
        return {
          lemmas: this.withLemmas(this.normalized(excluding(edge.type, found.conflict))),
          isSure: found.isSure,
        };
      graph.setParallelEdges(edge, found.entities);
    }
    if (!this.isApproximate) return { graph };

    const roles = [...this.symbols.keys()];
    this.twins.chooseValues(
      graph,
      roles,
      (edge, all) => claimsAt(edge).every((claim) => somePasses(all, claim) === claim.holds),
      this.budget,
    );
    const now = new Evaluator(graph, this.budget.charge);
    if (this.statements.every(now.holds)) return { graph };
    const lemmas = this.twins.lemmasAgainst(graph, roles).filter((lemma) => this.isUntold(lemma));
    return { lemmas: lemmas.flatMap((lemma) => this.withLemmas(this.normalized(lemma))), isSure: true };
  }

  private isUntold(lemma: Statement): boolean {
    return this.told.size < this.told.add(lemma).size;
  }

  /** The paths that are known must stay the terms that they are, so they are hidden first. */
  private normalized(lemma: Statement): Statement {
    return normalize(
      substitution((term) => (term.kind === 'tested' ? this.symbols.get(term) : undefined))(lemma),
    );
  }

  private withLemmas(statement: Statement): Statement[] {
    const hidden = [this.rewrite(statement)];
    for (let size = -1; size < this.symbols.size;) {
      size = this.symbols.size;
      const roles = [...this.symbols.keys()];
      const lemmas = [
        ...roles.map((role) => noEdge(t.difference(role, t.edge(role.name)))),
        ...this.twins.lemmasAbout(roles),
      ];
      for (const lemma of lemmas) if (this.isUntold(lemma)) hidden.push(this.rewrite(this.normalized(lemma)));
    }
    return hidden;
  }
}

const excluding = (type: string, conflict: readonly PairClaim[]): Statement =>
  noEdge(
    conflict.reduce(
      (pairs, { role, holds }) => (holds ? t.intersection : t.difference)(pairs, role),
      t.edge(type),
    ),
  );
