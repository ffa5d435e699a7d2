/** Reads a `.q` file. */
import { reject } from '../logic/errors.js';
import { mapTerms, type PatternQuery, variablesOf } from '../logic/pattern.js';
import type { Source } from '../logic/script.js';
import { TermCursor } from './cursor.js';
import { type Definitions, expansion } from './definitions.js';
import { until } from './parser.js';
import { placeOf } from './places.js';
import { withoutUses, type WrittenQuery } from './query-uses.js';
import type { Mention } from './syntax.js';
import { argument, pattern } from './term-parser.js';

export interface Queries {
  /** In the order of the file. Those with one name have heads of one length. */
  readonly queries: readonly PatternQuery[];
  readonly mentions: readonly Mention[];
}

export function readQueries(source: Source, definitions: Definitions): Queries {
  const cursor = new TermCursor(source);
  const written = until(cursor, 'End', query);
  if (written.length === 0) {
    const help = 'add one, such as `query Bosses(?y): ?x -[REPORTS_TO]-> ?y`';
    reject(`\`${source.name}\` has no queries`, { source, start: 0, end: 0 }, help);
  }
  const firsts = new Map(written.toReversed().map((each) => [each.name, each]));
  for (const { name, head, span } of written) {
    const first = firsts.get(name);
    if (first === undefined || first.head.length === head.length) continue;
    reject(
      `the parts of \`${name}\` return different numbers of variables`,
      span,
      `the first is at ${placeOf(first.span)}; queries with one name are a union, so rename one or make them agree`,
    );
  }
  const mentions = cursor.takeMentions();
  const parameter = mentions.find(({ kind }) => kind === 'parameter');
  if (parameter !== undefined) {
    const help = 'for one fixed node, write a name without `$`';
    reject(`a query file cannot use the parameter \`$${parameter.name}\``, parameter.span, help);
  }
  const expand = expansion(definitions, mentions);
  const queries = withoutUses(written).map((each) => ({
    ...each,
    atoms: each.atoms.map((atom) => mapTerms(atom, expand)),
  }));
  return { queries, mentions };
}

function query(cursor: TermCursor): WrittenQuery {
  const first = cursor.token;
  if (!cursor.accept('query')) cursor.fail('`query`');
  const { name } = cursor.closed(cursor.named('Name'), '(');
  const head = cursor.closed(cursor.at(')') ? [] : cursor.separated(() => cursor.variable(), ','), ')');
  cursor.expect(':');
  const uses: WrittenQuery['uses'][number][] = [];
  const atoms = pattern(cursor, () => cursor.atCall && uses.push(use(cursor)) > 0);
  const passed = uses.flatMap((each) => each.arguments).filter(({ kind }) => kind === 'variable');
  const variables = [...variablesOf(atoms), ...passed.map((each) => each.name)];
  for (const { name, span } of head) {
    if (variables.includes(name)) continue;
    const help = `use it in an atom; \`?${name} is any\` allows every node`;
    reject(`\`?${name}\` is returned, but the pattern does not have it`, span, help);
  }
  return { name, head: head.map((each) => each.name), atoms, uses, span: cursor.spanFrom(first) };
}

function use(cursor: TermCursor): WrittenQuery['uses'][number] {
  const first = cursor.token;
  const { name } = cursor.closed(cursor.named('Name'), '(');
  const given = cursor.listed(argument, ['?', 'Name', 'Parameter'], ')');
  return { name, arguments: given, span: cursor.spanFrom(first) };
}
