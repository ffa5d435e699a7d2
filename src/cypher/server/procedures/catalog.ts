/** What each call of a procedure does. Names are case sensitive, as on the server. */
import { cached } from '../../../logic/collections.js';
import { LISTING } from '../../parse/ast.js';
import type { Describe } from './accepted-clauses.js';
import { ATOMIC } from './atomic.js';
import type { Behaviour } from './behaviour.js';
import { BRANCHING } from './branches.js';
import { CREATING } from './create.js';
import { MERGING } from './merge.js';
import { periodic } from './periodic.js';
import { ELSEWHERE, GIVING, VOID } from './read-only.js';
import { REFACTORING } from './refactor.js';
import { RENAMING } from './rename.js';
import { type Call, type Procedure, typesFor, unknown } from './syntax.js';

const validate: Procedure = {
  takes: 'BOOLEAN, STRING, LIST<ANY>',
  fields: [],
  describe: ({ arguments: [abortsIf] }) => ({ kind: 'reads', isVoid: true, abortsIf }),
};

export const PROCEDURES: ReadonlyMap<string, Procedure> = new Map(
  Object.entries({
    ...CREATING,
    ...MERGING,
    ...ATOMIC,
    ...REFACTORING,
    ...RENAMING,
    ...BRANCHING,
    ...periodic(describeCall),
    'apoc.util.validate': validate,
    'apoc.util.sleep': {
      takes: 'INTEGER',
      fields: [],
      describe: (): Behaviour => ({ kind: 'reads', isVoid: true }),
    },
  }),
);

/** The same objects each time, since a trace and the facts about it name the syntax that they are about. */
export const behaviourOf = cached(describe);

export function describeCall(call: Call): ReturnType<Describe> {
  return { behaviour: behaviourOf(call), procedure: PROCEDURES.get(call.name) };
}

function describe(call: Call): Behaviour {
  const { name, arguments: operands } = call;
  const procedure = PROCEDURES.get(name);
  if (procedure === undefined) {
    const isVoid = VOID.has(name) || (GIVING.has(name) || name === LISTING ? false : ELSEWHERE.get(name));
    return isVoid === undefined
      ? { kind: 'unknown', what: `the procedure \`${name}\`` }
      : { kind: 'reads', isVoid };
  }
  // APOC 4 had a default for the second query. A call without parentheses takes parameters, and has no arguments here.
  const count = name === 'apoc.do.when' && operands.length === 2 ? 3 : operands.length;
  if (typesFor(procedure, count) === undefined) return unknown(call, 'this number of arguments');
  const stray = call.yields.find(({ field }) => !procedure.fields.includes(field));
  return stray === undefined ? procedure.describe(call) : unknown(call, `a field \`${stray.field}\``);
}
