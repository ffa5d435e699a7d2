/** Says what is wrong with a JSON file that fails its schema, and where. */
import type { ErrorObject } from 'ajv';
import { reject } from '../logic/errors.js';
import type { Source } from '../logic/script.js';
import { type JSONPath, locate } from './json.js';

export function pathText(path: JSONPath): string {
  const text = path
    .map((segment) => (/^\d+$/.test(String(segment)) ? `[${segment}]` : `.${segment}`))
    .join('');
  return text === '' ? 'the file' : `\`${text.replace(/^\./, '')}\``;
}

/** The errors must come from a validator with `verbose` set. `helpAt` says what belongs at a place. */
export function rejectInvalid(
  source: Source,
  errors: readonly ErrorObject[],
  helpAt: (path: JSONPath) => string,
  pace?: (work: number) => void,
): never {
  // Where no choice of an `anyOf` fits, the last error is the one about the value as a whole.
  const error = errors[errors.length - 1];
  const path = error.instancePath
    .split('/')
    .slice(1)
    .map((segment) => segment.replaceAll('~1', '/').replaceAll('~0', '~'));
  const { additionalProperty, missingProperty, type } = error.params as Partial<Record<string, string>>;
  const here = pathText(path);
  if (additionalProperty !== undefined) {
    const fields = Object.keys((error.parentSchema?.properties ?? {}) as object).filter(
      (name) => name !== '$schema',
    );
    const help = `the fields here are ${fields.map((name) => `\`${name}\``).join(', ')}`;
    reject(
      `unknown field \`${additionalProperty}\` in ${here}`,
      locate(source, [...path, additionalProperty], 'field', pace),
      help,
    );
  }
  const span = locate(source, path, 'value', pace);
  if (missingProperty !== undefined)
    reject(`${here} has no field \`${missingProperty}\``, span, helpAt(path));
  if (path.join() === 'version' && !(typeof error.data === 'number' && error.data > 1))
    reject('`version` must be the number 1', span, 'write `"version": 1`, without quotes around the number');
  if (type !== undefined)
    reject(`${here} must be ${/^[aeiou]/.test(type) ? 'an' : 'a'} ${type}`, span, helpAt(path));
  if (error.keyword === 'pattern' || error.keyword === 'propertyNames') {
    reject(`${here} has a name that is empty or contains NUL`, span, helpAt(path));
  }
  if (path.join() === 'version')
    reject('this version of the format is not supported', span, 'upgrade verify-action');
  return reject(`${here} is not valid`, span, helpAt(path));
}
