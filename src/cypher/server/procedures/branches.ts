/** The APOC procedures that run one of the queries that they are given, in the same transaction. */
import type { Expression, Query } from '../../parse/ast.js';
import { stringOf } from '../../parse/expressions.js';
import type { Behaviour } from './behaviour.js';
import { type Call, entriesIn, type Procedure, unknown } from './syntax.js';

interface Choice {
  readonly condition?: Expression;
  readonly text?: Expression;
  /** Whether an empty string means that there is nothing to do. Elsewhere it is an error. */
  readonly mayBeEmpty: boolean;
}

function queryIn({ text, mayBeEmpty }: Choice, call: Call): Query | undefined {
  if (text === undefined) return { parts: [], distinct: false };
  const query = call.nested.get(text);
  if (query?.parts.length === 0) return mayBeEmpty && stringOf(text) === '' ? query : undefined;
  // A call that stands alone returns its fields without a RETURN.
  const last = query?.parts.at(0)?.at(-1);
  return last?.kind === 'call' && query?.parts[0].length === 1 && last.name !== 'apoc.util.validate'
    ? undefined
    : query;
}

function choose(call: Call, choices: readonly Choice[], map: Expression | undefined): Behaviour {
  const entries = entriesIn(map);
  // Each key becomes a variable, so an unknown key could bind any variable of a pattern.
  if (entries === undefined || [...entries.keys()].some((key) => /[`\\]/.test(key)))
    return unknown(call, 'parameters that are not written out');
  const branches = [];
  for (const choice of choices) {
    const query = queryIn(choice, call);
    if (query === undefined) return unknown(call, 'a query that is not written out in full');
    if (query.parts.flat().some((clause) => clause.kind === 'subquery' && clause.batches !== undefined))
      return unknown(call, '`IN TRANSACTIONS`, which the server refuses there');
    branches.push({
      condition: choice.condition,
      body: { query, variables: [...entries], parameters: [...entries] },
    });
  }
  return { kind: 'branches', branches, rowsWithoutColumns: 0 };
}

function when(call: Call): Behaviour {
  const { arguments: operands } = call;
  const choices = [
    { condition: operands[0], text: operands[1], mayBeEmpty: true },
    { text: operands.at(2), mayBeEmpty: true },
  ];
  return choose(call, choices, operands.at(3));
}

function firstCase(call: Call): Behaviour {
  const [pairs] = call.arguments;
  if (pairs.kind !== 'list' || pairs.items.length % 2 === 1)
    return unknown(call, 'cases that are not written out in pairs');
  const choices = pairs.items.flatMap((condition, index): Choice[] =>
    index % 2 === 0 ? [{ condition, text: pairs.items[index + 1], mayBeEmpty: false }] : [],
  );
  return choose(call, [...choices, { text: call.arguments.at(1), mayBeEmpty: true }], call.arguments.at(2));
}

const always: Procedure = {
  takes: 'STRING, MAP',
  fields: ['value'],
  describe: (call) => choose(call, [{ text: call.arguments[0], mayBeEmpty: false }], call.arguments[1]),
};

export const BRANCHING: Readonly<Record<string, Procedure>> = {
  'apoc.do.when': { takes: 'BOOLEAN, STRING, STRING, MAP=', fields: ['value'], describe: when },
  'apoc.do.case': { takes: 'LIST<ANY>, STRING=, MAP=', fields: ['value'], describe: firstCase },
  'apoc.cypher.doIt': always,
  'apoc.cypher.runWrite': always,
};
