/** Reads `--bind NAME=Label.key=VALUE`, and finds the nodes. */
import type { Binding, Bindings } from '../cypher/emit/bindings.js';
import type { Naming } from '../cypher/emit/query.js';
import { valueText } from '../cypher/emit/syntax.js';
import type { Inputs } from '../inputs/inputs.js';
import { readWord, writeTerm } from '../language/words.js';
import { reject } from '../logic/errors.js';
import { parameterName, parameterOf } from '../logic/names.js';
import { type Literal, parseNumber } from '../logic/values.js';
import { namesOfAction } from '../logic/vocabulary.js';
import type { Program } from '../verify/verifier.js';
import { findNodes } from './live-graph.js';
import type { RunQuery } from './session.js';

const WORD = '(`(?:[^`]|``)+`|[^`=.]+)';
const BINDING = new RegExp(`^(\\$?)${WORD}=${WORD}\\.${WORD}(?:=(.*))?$`, 's');

/** The parameters of a Cypher file are values, not nodes. */
export const termsOfAction = (action: Program): string[] =>
  !('steps' in action) ? [] : [...action.parameters.map(parameterName), ...namesOfAction(action)];

/** `names` are those that may be bound. A parameter needs its `$` only where a name is spelled like it. */
export function readBindings(written: readonly string[], names: readonly string[]): Bindings {
  const bindings = new Map<string, Binding>();
  for (const text of written) {
    const match = BINDING.exec(text);
    if (match === null)
      reject(
        `expected \`--bind NAME=Label.key=VALUE\`, found \`${text}\``,
        undefined,
        'for example, `--bind x=Course.code=CS451`',
      );
    const [word, label, key] = match.slice(2, 5).map(readWord);
    const name = match[1] === '' && names.includes(word) ? word : parameterName(word);
    if (!names.includes(name)) {
      const choices = [...new Set(names)].map((each) => `\`${writeTerm(each)}\``).join(', ');
      reject(
        `there is no name or parameter \`${word}\` to bind`,
        undefined,
        choices === '' ? 'the files have none' : `the files have ${choices}`,
      );
    }
    if (bindings.has(name))
      reject(`\`${writeTerm(name)}\` is bound twice`, undefined, 'keep one `--bind` for it');
    const value = match.at(5);
    bindings.set(name, { label, key, value: value === undefined ? undefined : readValue(value) });
  }
  return bindings;
}

/** Reads `--param NAME=VALUE`. */
export function readValues(written: readonly string[]): Map<string, Literal> {
  const values = new Map<string, Literal>();
  for (const text of written) {
    const [, name, value] = /^\$?([^=]+)=(.*)$/s.exec(text) ?? [];
    if (!name || values.has(name))
      reject(
        `expected \`--param NAME=VALUE\` once for each name, found \`${text}\``,
        undefined,
        'for example, `--param isbn=123`',
      );
    values.set(name, readValue(value));
  }
  return values;
}

/** A JSON literal, or else a string as it stands. */
function readValue(text: string): Literal {
  if (/^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/.test(text)) return parseNumber(text) ?? text;
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'string' || typeof value === 'boolean' ? value : text;
  } catch {
    return text;
  }
}

export const firstUnbound = (names: readonly string[], bindings: Bindings): string | undefined =>
  names.find((name) => bindings.get(name)?.value === undefined);

export const bindHelp = (name: string): string =>
  `say which node it is with \`--bind ${writeTerm(parameterOf(name) ?? name)}=Label.key=VALUE\``;

export function requireBound(names: readonly string[], bindings: Bindings, inputs: Inputs): void {
  const name = firstUnbound(names, bindings);
  if (name !== undefined)
    reject(
      `\`${writeTerm(name)}\` is not bound to a node of the database`,
      inputs.placeOfName(name),
      bindHelp(name),
    );
}

/** The element id of the one node that each binding matches. */
export async function resolveBindings(
  read: RunQuery,
  naming: Naming,
  bindings: Bindings,
): Promise<Map<string, string>> {
  const elementIds = new Map<string, string>();
  for (const [name, { label, key, value }] of bindings) {
    if (value === undefined) continue;
    const ids = await findNodes(read, naming, { label, key, value });
    if (ids.length !== 1) {
      const help =
        ids.length === 0 && typeof value !== 'string'
          ? 'if the value is a string, put it in double quotes'
          : 'bind it by a key that exactly one node has';
      const matching = `${ids.length === 0 ? 'no' : 'more than one'} \`${label}\` node has \`${key}\` = ${valueText(value)}`;
      reject(`cannot bind \`${writeTerm(name)}\`: ${matching}`, undefined, help);
    }
    elementIds.set(name, ids[0]);
  }
  return elementIds;
}
