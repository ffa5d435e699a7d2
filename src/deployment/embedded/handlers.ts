/** What becomes of a run after an error that the program catches. */
import { type Code, codeIn } from './code.js';
import { type SendingCircumstance, perhaps } from './sending.js';

/** `exit()` with a status that says that all went well. */
export const endsQuietly = (code: Code): boolean =>
  code.kind === 'call' &&
  /^[eE]xit$/.test(code.name) &&
  code.arguments.every(({ value }) => value.kind === 'scalar' && value.text === '0');

/** Whether it ends the run with an error, whatever happens. */
function aborts(code: Code): boolean {
  if (code.kind === 'function') return aborts(code.body);
  if (code.kind === 'exit') return code.of === 'run' || (code.value !== undefined && aborts(code.value));
  if (code.kind === 'call') return /^([eE]xit|reject)$/.test(code.name) && !endsQuietly(code);
  if (code.kind === 'assign') return code.target.kind === 'member' && code.target.name === 'exitCode';
  if (code.kind !== 'group') return false;
  const last = code.items.findIndex(aborts);
  return (
    last >= 0 &&
    !code.items
      .slice(0, last)
      .flatMap(codeIn)
      .some((each) => each.kind === 'exit' && each.of !== 'run')
  );
}

export const isRollback = (code: Code): boolean => code.kind === 'call' && /^rollback$/i.test(code.name);

/** The circumstance of code whose errors go to these handlers. */
export function despite(handlers: readonly Code[], when: SendingCircumstance): SendingCircumstance {
  const swallowing = handlers.filter((handler) => !aborts(handler));
  if (swallowing.length === 0) return when;
  return swallowing.every((handler) => codeIn(handler).some(isRollback))
    ? perhaps(when)
    : { ...perhaps(when), isEachApart: true };
}
