/** For the tableau, a comparison of a node's properties is a hidden label. Values for it are found afterwards, node by node. */
import type { Graph } from '../../graph/graph.js';
import { passesTest } from '../../graph/value-tests.js';
import { getOrCreate } from '../../logic/collections.js';
import { hasDetails } from '../../logic/fragment.js';
import { hiddenName } from '../../logic/names.js';
import { not, or } from '../../logic/simplify.js';
import { type Concept, label, type Statement, type TermOf } from '../../logic/terms.js';
import { isValueTest, keysOf, substitution, subterms, type ValueTest } from '../../logic/traverse.js';
import type { Budget } from '../budget.js';
import { groupKeys } from '../values/key-groups.js';
import { type Claim, type Realization, realize } from './claims.js';

export class HiddenComparisons {
  private readonly labels = new Map<Concept, TermOf<'label'>>();
  private readonly statements: Statement[] = [];
  private readonly known = new Map<string, Realization<Claim>>();
  private readonly rewrite = substitution((term) =>
    term.kind === 'compared'
      ? getOrCreate(
          this.labels,
          term,
          () => label(hiddenName(`compared ${this.labels.size}`)) as TermOf<'label'>,
        )
      : undefined,
  );

  constructor(private readonly budget: Budget) {}

  hide(statement: Statement): Statement {
    this.statements.push(statement);
    return hasDetails(statement) ? this.rewrite(statement) : statement;
  }

  /** Gives the nodes values that agree with their hidden labels. Where one can have none, it returns why: a concept that all nodes are in. */
  realizeIn(graph: Graph): Concept | undefined {
    if (this.labels.size === 0) return undefined;
    const tests = [...subterms(this.statements)].filter(isValueTest);
    for (const { keys, compared } of new Set(groupKeys(tests).values())) {
      const own = compared ? tests.filter(({ key }) => keys.has(key)) : [];
      for (const node of graph.nodes) {
        const isTrue = (test: Concept): boolean => passesTest(test, graph.propertiesAt(node));
        const claims = own.map((test) => ({ test, holds: this.claimOf(test, graph, node) ?? isTrue(test) }));
        if (claims.every(({ test, holds }) => isTrue(test) === holds)) continue;
        const key = claims.map(({ test, holds }) => `${test.id} ${holds}`).join();
        const found = getOrCreate(this.known, key, () => realize<Claim>('node', claims, this.budget));
        if ('entities' in found)
          for (const each of own.flatMap(keysOf)) graph.setProperty(node, each, found.entities[0].get(each));
        else if (found.isSure)
          return or(found.conflict.map(({ test, holds }) => this.rewrite(holds ? not(test) : test)));
      }
    }
    return undefined;
  }

  private claimOf(test: ValueTest, graph: Graph, node: number): boolean | undefined {
    const hidden = this.labels.get(test);
    return hidden && (graph.labels.get(hidden.name)?.has(node) ?? false);
  }
}
