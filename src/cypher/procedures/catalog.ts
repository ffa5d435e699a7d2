/** What each call of a procedure does. Names are case sensitive, as on the server. */
import { ATOMIC } from './atomic.js';
import type { Behaviour } from './behaviour.js';
import { BRANCHING } from './branches.js';
import { CREATING } from './create.js';
import { MERGING } from './merge.js';
import { periodic } from './periodic.js';
import { ELSEWHERE, GIVING, VOID } from './read-only.js';
import { REFACTORING } from './refactor.js';
import { RENAMING } from './rename.js';
import { unknown, type Procedure, type Call } from './syntax.js';

const validate: Procedure = {
  takes: [3, 3],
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
    ...periodic((call) => ({ behaviour: behaviourOf(call), fields: PROCEDURES.get(call.name)?.fields })),
    'apoc.util.validate': validate,
  }),
);

const known = new WeakMap<Call, Behaviour>();

/** The same objects each time, since a trace and the facts about it name the syntax that they are about. */
export function behaviourOf(call: Call): Behaviour {
  let behaviour = known.get(call);
  if (behaviour === undefined) known.set(call, (behaviour = describe(call)));
  return behaviour;
}

function describe(call: Call): Behaviour {
  const { name, arguments: operands } = call;
  const procedure = PROCEDURES.get(name);
  if (procedure === undefined) {
    const isVoid = VOID.has(name) || (GIVING.has(name) ? false : ELSEWHERE.get(name));
    return isVoid === undefined
      ? { kind: 'unknown', what: `the procedure \`${name}\`` }
      : { kind: 'reads', isVoid };
  }
  // A call that stands alone without parentheses takes its arguments from parameters, and has none here.
  const [least, most] = procedure.takes;
  if (operands.length < least || operands.length > most) return unknown(call, `${operands.length} arguments`);
  const stray = call.yields.find(({ field }) => !procedure.fields.includes(field));
  return stray === undefined ? procedure.describe(call) : unknown(call, `a field \`${stray.field}\``);
}
