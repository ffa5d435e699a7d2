/** The weakest precondition of a constraint under a script, as a query whose rows are the reasons not to run it. */
import { bindNodes, queryParameterOf } from '../cypher/emit/bindings.js';
import { Conditions } from '../cypher/emit/conditions.js';
import { word } from '../cypher/emit/create-statement.js';
import { AS_WRITTEN, NotCompilable, QueryBuilder } from '../cypher/emit/query.js';
import { comment } from '../cypher/emit/syntax.js';
import { isScratch } from '../cypher/translate/steps/lowering.js';
import { isCovered } from '../cypher/translate/translate.js';
import { getOrCreate } from '../logic/collections.js';
import { Regression } from '../logic/regress.js';
import type { Constraint } from '../logic/script.js';
import * as s from '../logic/simplify.js';
import { normalize } from '../logic/symbolic-state.js';
import * as t from '../logic/terms.js';
import type { Term } from '../logic/terms.js';
import { isValueTest, keysOf } from '../logic/traverse.js';
import type { Precondition } from '../report/types.js';
import { isAction, type Program } from '../verify/verifier.js';
import { byPolarity, extreme } from './concepts.js';

/** Nobody reads a longer query, and one that may raise a false alarm is not worth running unread. */
const MAX_INEXACT_LENGTH = 2000;

function isUnknown(term: Term): boolean {
  if (term.kind === 'label' || term.kind === 'edge') return isScratch(term.name);
  if (term.kind === 'wildcard') return term.except.some(isScratch);
  if (term.kind === 'same') return isScratch(term.startKey) || isScratch(term.endKey);
  return isValueTest(term) && keysOf(term).some(isScratch);
}

export class Preconditions {
  private regression: Regression | undefined;

  constructor(private readonly program: Program) {}

  /**
   * Exact for an action. A translation's unknowns are each given the value that makes most rows, so the query can
   * only warn too often. Spare nodes are not in the database, so no query speaks for a run that creates any.
   */
  of(goal: Constraint): Precondition | undefined {
    const { program } = this;
    const translated = isAction(program) ? undefined : program.translated;
    if (translated?.hasStepsFor(goal.statement) === false) return undefined;
    const [translation, steps] = [translated?.translation, translated?.stepsFor(goal.statement)];
    if (steps?.lowering.hasSpareNodes === true || (translation !== undefined && !isCovered(translation)))
      return undefined;
    const { completes, after, blamed } = isAction(program)
      ? (this.regression ??= new Regression(program))
      : new Regression({ steps: steps?.all ?? [] });
    const lookUps = steps?.lowering.lookUps ?? new Map<string, never>();
    let isExact = translation?.hazards.some(({ aborts }) => aborts) !== true;
    const known = byPolarity((term, positive) => {
      if (term.kind === 'label' && lookUps.has(term.name)) return t.nominal(term.name);
      if (!isUnknown(term)) return undefined;
      isExact = false;
      return extreme(term, positive);
    });
    const breaks = known(
      s.conjunction([translation === undefined ? completes : t.TRUE, s.negation(after(goal.statement))]),
    );
    if (!isExact && normalize(breaks) === t.TRUE) return undefined;

    const query = new QueryBuilder(AS_WRITTEN);
    const lists = new Map<string, string>();
    const byElementId: string[] = [];
    const conditions = new Conditions(query, (name) =>
      getOrCreate(lists, name, () => {
        const lookUp = lookUps.get(name);
        if (lookUp === undefined) {
          const parameter = queryParameterOf(name, isAction(program) ? program.parameters : []);
          byElementId.push(`$${word(parameter)}`);
          return bindNodes(query, undefined, parameter);
        }
        const [node, value] = [query.fresh('n'), lookUp.parameter.map(word).join('.')];
        return query.bind(
          'nodes',
          `COLLECT { MATCH (${node}) WHERE ${node}.${word(lookUp.key)} = $${value} RETURN ${node} }`,
        );
      }),
    );
    try {
      const holds = conditions.holds(breaks);
      const nodes = conditions.listOf(conditions.prepare(known(blamed(goal.statement))));
      // A constraint can fail as a whole, or at a node that the script creates.
      query.add(
        `UNWIND CASE WHEN NOT ${holds} THEN [] WHEN size(${nodes}) = 0 THEN [null] ELSE ${nodes} END AS node`,
      );
      query.add('RETURN node');
    } catch (error) {
      if (error instanceof NotCompilable) return undefined;
      throw error;
    }
    if (!isExact && query.text.length > MAX_INEXACT_LENGTH) return undefined;
    const notes = [
      `no rows: the script keeps ${goal.name} on this data${isExact ? '' : '; a row may be a false alarm'}`,
      ...(byElementId.length === 0 ? [] : [`give the element id of a node for ${byElementId.join(', ')}`]),
    ];
    return { cypher: [...notes.map(comment), query.text].join('\n') };
  }
}
