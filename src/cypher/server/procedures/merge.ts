/** apoc.merge.*, each of which writes a MERGE and runs it. */
import type { Expression } from '../../parse/ast.js';
import { stringOf } from '../../parse/expressions.js';
import type { Behaviour } from './behaviour.js';
import { expanded, type Expansion } from './expansion.js';
import { entriesIn, isNull, type Procedure, quoted, unknown } from './syntax.js';

const isSpecial = (name: string | undefined): boolean => /[`\\]/.test(name ?? '');

/** APOC pastes the names into its query as they are, so a backtick in one is read as Cypher. */
function hasSpecialName(names: Expression, keys: Expression): boolean {
  const written = (names.kind === 'list' ? names.items : [names]).map(stringOf);
  return [...written, ...(entriesIn(keys)?.keys() ?? [])].some(isSpecial);
}

/** The map of the pattern, and the clause that must come before it. */
function identity(expansion: Expansion, keys: Expression): { map: string; before: string } {
  const entries = entriesIn(keys);
  if (entries === undefined)
    return { map: '$identity', before: `WITH *, coalesce(${expansion.bind(keys)}, {}) AS identity` };
  const items = [...entries].map(([key, value]) => `${quoted(key)}: ${expansion.bind(value)}`);
  return { map: items.length === 0 ? '' : `{${items.join(', ')}}`, before: '' };
}

function action(expansion: Expansion, event: string, target: 'node' | 'rel', map?: Expression): string {
  // For a relationship, APOC takes null for an empty map. For a node it is an error.
  const takesNull = target === 'rel';
  if (map === undefined || (map.kind === 'map' && map.entries.length === 0) || (takesNull && isNull(map)))
    return '';
  const given = expansion.bind(map);
  return `ON ${event} SET ${target} += ${takesNull && map.kind !== 'map' ? `coalesce(${given}, {})` : given}`;
}

function mergeNode(expansion: Expansion, isEager: boolean): Behaviour {
  const [labels, keys] = expansion.arguments;
  if (hasSpecialName(labels, keys)) return unknown(expansion.call, 'a backtick or backslash in a name');
  const { map, before } = identity(expansion, keys);
  if (map === '' || before !== '') expansion.refuse(`keys(coalesce(${expansion.bind(keys)}, {})) = []`);
  const text = `${before} MERGE (node${expansion.labels(labels)} ${map})
    ${action(expansion, 'CREATE', 'node', expansion.arguments.at(2))}
    ${action(expansion, 'MATCH', 'node', expansion.arguments.at(3))} RETURN node`;
  return expansion.query(text, { isEager });
}

function mergeRelationship(expansion: Expansion, isEager: boolean): Behaviour {
  const [from, type, keys, onCreate, to] = expansion.arguments;
  if (hasSpecialName(type, keys)) return unknown(expansion.call, 'a backtick or backslash in a name');
  const { map, before } = identity(expansion, keys);
  const text = `${before} MERGE (${expansion.bind(from)})-[rel${expansion.type(type)} ${map}]->(${expansion.bind(to)})
    ${action(expansion, 'CREATE', 'rel', onCreate)}
    ${action(expansion, 'MATCH', 'rel', expansion.arguments.at(5))} RETURN rel`;
  return expansion.query(text, { isEager });
}

export const MERGING: Readonly<Record<string, Procedure>> = Object.fromEntries(
  ['', '.eager', 'WithStats', 'WithStats.eager'].flatMap((form) => {
    const [isEager, stats] = [form.endsWith('.eager'), form.startsWith('WithStats') ? ['stats'] : []];
    return [
      [
        `apoc.merge.node${form}`,
        expanded('LIST<STRING>, MAP, MAP=, MAP=', [...stats, 'node'], (expansion) =>
          mergeNode(expansion, isEager),
        ),
      ],
      [
        `apoc.merge.relationship${form}`,
        expanded('NODE, STRING, MAP, MAP, NODE, MAP=', [...stats, 'rel'], (expansion) =>
          mergeRelationship(expansion, isEager),
        ),
      ],
    ];
  }),
);
