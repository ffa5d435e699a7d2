/** The comments `// assume …` and `// assert …`. */
import { textOf } from '../../../logic/position.js';
import type { Span } from '../../../logic/script.js';
import { openCondition, queryCondition } from '../cypher-text.js';
import { readVersion } from '../names.js';
import type { RunCondition } from '../runner.js';

const PRECONDITION = /^\s*\/\/ *(assume|assert)(?: in (schema|target))? (?:that (.*)|q'(.*))$/is;

/** Without a `condition`, the line only looks like one. */
export function preconditionIn(
  line: Span,
): { keyword: 'assume' | 'assert'; condition: RunCondition | undefined } | undefined {
  const match = PRECONDITION.exec(textOf(line));
  if (match === null) return undefined;
  return {
    keyword: match[1].toLowerCase() === 'assume' ? 'assume' : 'assert',
    condition: conditionOf(match, line),
  };
}

function conditionOf(match: RegExpExecArray, span: Span): RunCondition | undefined {
  const [, , database = 'target', claim = '', query = ''] = match as (string | undefined)[];
  if (query.trim() !== '') {
    const inQuery = { source: span.source, start: span.end - query.length, end: span.end };
    return database.toLowerCase() === 'schema'
      ? openCondition(inQuery, query.trim())
      : queryCondition(inQuery, true);
  }
  const edition = /^edition is *(enterprise|community)\s*;?$/i.exec(claim)?.[1];
  if (edition !== undefined) return { kind: 'edition', isEnterprise: /^e/i.test(edition), span };
  const [, word = 'is', list = ''] = /^version is *(?:(lt|ge) )?(\d.*)$/i.exec(claim) ?? [];
  const versions = (list.match(/\d+(?:\.\d+)*/g) ?? []).map((text) => readVersion(text) ?? []);
  const relation = word.toLowerCase() as 'is' | 'lt' | 'ge';
  return versions.length === 0 ? undefined : { kind: 'version', relation, versions, span };
}
