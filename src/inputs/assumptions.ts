import { reject } from '../logic/errors.js';
import { ASSUMPTION_NAMES, type AssumptionName } from '../verify/assumption.js';

/** Each entry is a name, or several with commas between them. */
export function readAssumptions(given: readonly string[] = []): AssumptionName[] {
  const names = given.flatMap((entry) => entry.split(',')).map((name) => name.trim());
  const known = [...ASSUMPTION_NAMES, 'all', 'none'];
  const other = names.find((name) => !known.includes(name));
  if (other !== undefined)
    reject(`there is no assumption \`${other}\``, undefined, `choose among ${known.join(', ')}`);
  return ASSUMPTION_NAMES.filter((name) => names.includes(name) || names.includes('all'));
}
