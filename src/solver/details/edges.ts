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
import { everywhere } from '../../logic/simplify.js';
import { normalize } from '../../logic/symbolic-state.js';
import * as t from '../../logic/terms.js';
import type { Role, Statement, Term, TermOf } from '../../logic/terms.js';
import { childOccurrences, type Occurrence, substitution } from '../../logic/traverse.js';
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
  /** The subterms of the hidden statements. More pairs can only help where one is positive, and only harm where it is negative. */
  private readonly uses = { positive: new Set<Term>(), negative: new Set<Term>() };
  /** The paths whose pairs the statements themselves may need, or other paths do. */
  private readonly sought = new Set<Term>();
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
    if (!hasDetails(statement)) return [statement];
    noteUses(statement, { positive: this.sought, negative: new Set() });
    const hidden = this.rewrite(statement);
    noteUses(hidden, this.uses);
    return [hidden, ...this.newLemmas()];
  }

  /** The model must satisfy what `hide` gave. Without a graph or a lemma, there is no way on from this model. */
  realize(model: Graph): EdgeOutcome {
    if (this.symbols.size === 0) return { graph: model };
    const graph = model.clone();
    const local = [...this.symbols].filter(([{ twin }]) => twin?.apart === undefined);
    const claimsAt = (edge: Edge): PairClaim[] => [
      { role: t.edge(edge.type), test: t.ANY, holds: true },
      ...local.flatMap(([role, symbol]) => {
        const holds = model.hasEdge({ ...edge, type: symbol.name });
        const matters = role.name === edge.type && this.uses[holds ? 'positive' : 'negative'].has(symbol);
        return matters ? { role, test: role.test, twin: role.twin, holds } : [];
      }),
    ];
    for (const edge of [...new Set(local.map(([{ name }]) => name))].flatMap((type) => model.edgesOf(type))) {
      const claims = claimsAt(edge);
      const key = claims.map(({ role, holds }) => `${role.id} ${holds}`).join();
      const found = getOrCreate(this.known, key, () => realize('pair', claims, this.budget));
      if ('conflict' in found)
        return {
          lemmas: [this.hidden(excluding(edge.type, found.conflict))],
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
    return {
      lemmas: [...this.relyingOn(this.twins.lemmasAgainst(graph, roles)), ...this.newLemmas()],
      isSure: true,
    };
  }

  /** The paths that are known must stay the terms that they are, so they are hidden before the lemma is normalized. */
  private hidden(lemma: Statement): Statement {
    const known = substitution((term) => (term.kind === 'tested' ? this.symbols.get(term) : undefined));
    return this.rewrite(normalize(known(lemma)));
  }

  private untold(lemmas: readonly Statement[]): Statement[] {
    return lemmas
      .filter((lemma) => this.told.size < this.told.add(lemma).size)
      .map((lemma) => this.hidden(lemma));
  }

  /** The real edges must satisfy these lemmas too. */
  private relyingOn(lemmas: readonly Statement[]): Statement[] {
    const hidden = this.untold(lemmas);
    for (const lemma of hidden) noteUses(lemma, this.uses);
    return hidden;
  }

  private newLemmas(): Statement[] {
    const lemmas: Statement[] = [];
    for (let size = -1; size < this.symbols.size;) {
      size = this.symbols.size;
      const roles = [...this.symbols.keys()];
      lemmas.push(
        ...this.untold(roles.map((role) => noEdge(t.difference(role, t.edge(role.name))))),
        ...this.relyingOn(this.twins.lemmasAbout(roles, this.sought)),
      );
    }
    return lemmas;
  }
}

/** The statement must be normalized. Inside a `match`, and among the pairs of a twin, everything counts both ways. */
function noteUses(statement: Statement, uses: Record<'positive' | 'negative', Set<Term>>): void {
  const open: Occurrence[] = [{ term: everywhere(statement), positive: true }];
  for (const each of open) {
    const seen = uses[each.positive ? 'positive' : 'negative'];
    if (seen.size === seen.add(each.term).size) continue;
    for (const child of childOccurrences(each)) {
      open.push(child);
      if (each.term.kind === 'match' || each.term.kind === 'tested')
        open.push({ ...child, positive: !child.positive });
    }
  }
}

const excluding = (type: string, conflict: readonly PairClaim[]): Statement =>
  noEdge(
    conflict.reduce(
      (pairs, { role, holds }) => (holds ? t.intersection : t.difference)(pairs, role),
      t.edge(type),
    ),
  );
