/** What a colleague would say first. Each needs a sign that the script is a slip, as many edits that are proved would change its meaning. */
import { word } from '../../cypher/emit/create-statement.js';
import type { Clause, CypherFile, CypherStatement, Element } from '../../cypher/parse/ast.js';
import { sketchOf } from '../../cypher/parse/sketch.js';
import { partsOf, syntaxIn } from '../../cypher/parse/walk.js';
import { namesIn, wordsExpectedBy, wordsOf } from '../../cypher/parse/words.js';
import { mayBeSlipFor } from '../../language/typos.js';
import { textOf } from '../../logic/position.js';
import type { Constraint, Span } from '../../logic/script.js';
import type { Concept } from '../../logic/terms.js';
import { subterms, valueTestsIn } from '../../logic/traverse.js';
import { edgeKeySymbol, symbol, vocabularyOf } from '../../logic/vocabulary.js';
import type { Mend, Splice } from '../mend.js';
import { insertBefore, insertion, separatorAt } from '../text.js';
import { code } from '../wording.js';
import type { ClauseSite } from './sites.js';
import { ConditionWriter } from './writer.js';

const correction = ({ source }: Span, description: string, ...splices: Splice[]): Mend => ({
  kind: 'clean-up',
  isCorrection: true,
  description,
  source,
  splices,
  site: undefined,
});

/** `sites` are the writes that bear on the goal. */
export function* corrections(
  file: CypherFile,
  sites: readonly ClauseSite[],
  goal: Constraint,
  rules: readonly Constraint[],
): Generator<Mend> {
  for (const statement of file.statements) yield* respellings(file, statement, goal, rules);
  for (const statement of file.statements) yield* reversals(statement, goal, rules);
  const seen = new Set<Clause>();
  for (const site of sites) {
    const position = site.positions.at(-1);
    const clause = position?.clauses[position.index];
    if (clause === undefined || seen.has(clause) || (clause.kind !== 'create' && clause.kind !== 'merge'))
      continue;
    seen.add(clause);
    yield* copies(site.statement, clause, goal);
    yield* deduplications(site);
    for (const mend of merges(site.statement, clause, goal))
      yield { ...mend, isChoice: writesMore(site.statement, clause) };
  }
}

const deletes = (syntax: unknown): boolean =>
  syntaxIn(syntax).some(
    (part) => part.kind === 'delete' || (part.kind === 'call' && /delete/i.test(part.name)),
  );

function* respellings(
  file: CypherFile,
  statement: CypherStatement,
  goal: Constraint,
  rules: readonly Constraint[],
): Generator<Mend> {
  const uses = wordsOf(file);
  const updates = syntaxIn(statement).flatMap((part) => (part.kind === 'update' ? part.updates : []));
  const removals = updates.filter((each) =>
    each.kind === 'labels'
      ? each.change === 'remove'
      : each.value.kind === 'literal' && each.value.value === null,
  );
  // Another word in what chooses the nodes, or in a REMOVE, would take other data away.
  const risky = new Set(
    [...(deletes(statement) || removals.length > 0 ? wordsExpectedBy(statement) : []), ...removals].map(
      ({ span }) => span,
    ),
  );
  const known = new Set(rules.flatMap(({ statement }) => [...vocabularyOf(statement).symbols]));
  for (const { kind, name, span } of wordsOf({ statements: [statement] })) {
    if (risky.has(span)) continue;
    const prefixes = [symbol(kind, ''), ...(kind === 'key' ? [edgeKeySymbol('')] : [])];
    if (
      prefixes.some((prefix) => known.has(prefix + name)) ||
      uses.filter((use) => use.name === name).length > 1
    )
      continue;
    const wanted = [...vocabularyOf(goal.statement).symbols].flatMap((each) =>
      prefixes.flatMap((prefix) => (each.startsWith(prefix) ? each.slice(prefix.length) : [])),
    );
    const text = textOf(span);
    const place = [...text.matchAll(/[\p{ID_Continue}]+/gu)].find(
      ({ 0: found, index }) =>
        found === name && (kind === 'key' ? /[.{,]\s*$/ : /[:&|!]\s*$/).test(text.slice(0, index)),
    );
    for (const meant of wanted.filter((each) => mayBeSlipFor(name, each)))
      if (place !== undefined) {
        const start = span.start + place.index;
        yield correction(span, `write ${code(meant)}, as the constraints do, in the place of ${code(name)}`, {
          start,
          end: start + name.length,
          text: word(meant),
        });
      }
  }
}

function* reversals(
  statement: CypherStatement,
  goal: Constraint,
  rules: readonly Constraint[],
): Generator<Mend> {
  const written = new Set(
    partsOf(syntaxIn(statement).filter(({ kind }) => kind === 'create' || kind === 'merge')),
  );
  const has = (concept: Concept, labels: ReadonlySet<string>): number =>
    Number([...subterms([concept])].some((term) => term.kind === 'label' && labels.has(term.name)));
  for (const { type, from, to, element } of written.size === 0 ? [] : sketchOf(statement).edges) {
    if (!written.has(element) || !vocabularyOf(goal.statement).symbols.has(symbol('edge', type))) continue;
    const isBackward = rules.some(
      ({ statement: rule }) =>
        rule.kind === 'endpoints' &&
        rule.role.kind === 'edge' &&
        rule.role.name === type &&
        has(rule.start, to.names) + has(rule.end, from.names) >
          has(rule.start, from.names) + has(rule.end, to.names),
    );
    const { span, direction } = element;
    if (!isBackward || direction === 'either') continue;
    const text =
      direction === 'right'
        ? `<${textOf(span).replace(/\s*>$/, '')}`
        : `${textOf(span).replace(/^<\s*/, '')}>`;
    yield correction(
      span,
      `turn the ${code(type)} arrow round, so that it leads the way that the constraints say`,
      { start: span.start, end: span.end, text },
    );
  }
}

type Creating = Clause & { kind: 'create' | 'merge' };

const patternsOf = (clause: Creating): Extract<Creating, { kind: 'create' }>['patterns'] =>
  clause.kind === 'create' ? clause.patterns : [clause.pattern];
const entriesOf = ({ properties }: Element): Extract<Element['properties'], { kind: 'map' }>['entries'] =>
  properties?.kind === 'map' ? properties.entries : [];

/** A new node or edge gets some properties of an old one, or takes its place, but not the one that the goal asks for. */
function* copies(statement: CypherStatement, clause: Creating, goal: Constraint): Generator<Mend> {
  if (clause.kind !== 'create') return;
  const { symbols } = vocabularyOf(goal.statement);
  const deleted = syntaxIn(statement).flatMap((part) => (part.kind === 'delete' ? part.targets : []));
  for (const element of clause.patterns.flatMap(({ nodes, relationships }) => [...nodes, ...relationships])) {
    const kind = 'direction' in element ? 'edge' : 'label';
    if (!namesIn(element.labels).some((name) => symbols.has(symbol(kind, name)))) continue;
    const entries = entriesOf(element);
    const originals = [
      ...entries.flatMap(([key, value]) =>
        value.kind === 'property' && value.key === key ? value.target : [],
      ),
      ...deleted,
    ];
    const missing = new Set(
      valueTestsIn([goal.statement])
        .map(({ key }) => key)
        .filter((key) => entries.every(([given]) => given !== key)),
    );
    const closing = element.span.start + textOf(element.span).search(/[\])][^\])]*$/);
    for (const original of new Set(
      originals.flatMap((each) => (each.kind === 'variable' ? each.name : [])),
    )) {
      if (missing.size === 0 || (element.properties !== undefined && entries.length === 0)) continue;
      const added = [...missing].map((key) => `${word(key)}: ${word(original)}.${word(key)}`).join(', ');
      const splice =
        element.properties === undefined
          ? insertion(closing, ` {${added}}`)
          : insertion(
              element.properties.span.start + textOf(element.properties.span).search(/\s*}$/),
              `, ${added}`,
            );
      yield correction(
        element.span,
        `also copy ${[...missing].map(code).join(' and ')} from ${code(original)}`,
        splice,
      );
    }
  }
}

/** A CREATE runs once for each row, and a MATCH may give several rows with the same nodes. */
function* deduplications({ positions, statement }: ClauseSite): Generator<Mend> {
  const { clauses, scopes, index, isInLoop } = positions[positions.length - 1];
  const { span, kind } = clauses[index];
  if (kind !== 'create' || isInLoop) return;
  const { cypher } = new ConditionWriter(statement);
  const previous = clauses[index - 1] as Clause | undefined;
  if (previous?.kind === 'with' && !previous.distinct)
    yield correction(
      span,
      'add DISTINCT, so that equal rows create only once',
      insertion(previous.span.start + 'WITH'.length, cypher` DISTINCT`),
    );
  const mentioned = new Set(
    partsOf(clauses.slice(index)).flatMap((part) =>
      'variable' in part ? part.variable : 'name' in part ? part.name : [],
    ),
  );
  const used = [...scopes[index].keys()].filter((name) => mentioned.has(name));
  if (used.length > 0 && previous?.kind === 'match')
    yield correction(
      span,
      `create once for each ${used.map(code).join(' and ')}, however many rows there are`,
      insertBefore(span, cypher`WITH DISTINCT ${used.map(word).join(', ')}`),
    );
}

/** What a MERGE finds was there before, so these writes would overwrite or delete old data. */
const writesMore = (statement: CypherStatement, clause: Creating): boolean =>
  syntaxIn(statement).some(
    (part) =>
      (part.kind === 'merge' && part.onMatch.length > 0) ||
      ((part.kind === 'update' || part.kind === 'delete' || part.kind === 'call') &&
        part.span.start > clause.span.start),
  );

function* merges(statement: CypherStatement, clause: Creating, goal: Constraint): Generator<Mend> {
  const [pattern, ...others] = patternsOf(clause);
  const { nodes, relationships } = pattern;
  const writer = new ConditionWriter(statement);
  const { cypher } = writer;
  const element = relationships.at(0) ?? nodes[0];
  const isBetweenBound =
    relationships.length === 1 &&
    nodes.every(
      ({ labels, properties, variable }) => (labels ?? properties) === undefined && variable !== undefined,
    );
  if (others.length > 0 || (relationships.length > 0 && !isBetweenBound)) return;

  const rule = [...subterms([goal.statement])].find((term) =>
    relationships.length === 0 ? term.kind === 'unique' : term.kind === 'tested' && term.twin !== undefined,
  );
  const keys =
    rule?.kind === 'unique'
      ? rule.keys
      : rule?.kind === 'tested'
        ? rule.twin?.keys.map(([key]) => key)
        : undefined;
  const entries = entriesOf(element);
  if (keys?.every((key) => entries.some(([given]) => given === key)) !== true) return;
  const [kept, moved] = [true, false].map((isKey) => entries.filter(([key]) => keys.includes(key) === isKey));
  const { span } = clause;
  const keyword =
    clause.kind === 'create'
      ? [{ start: span.start, end: span.start + 'CREATE'.length, text: cypher`MERGE` }]
      : [];
  const { properties } = element;
  if (moved.length === 0 || properties === undefined) {
    if (keyword.length > 0) yield correction(span, 'use MERGE in the place of CREATE', ...keyword);
    return;
  }
  const variable =
    element.variable === undefined
      ? writer.fresh(relationships.length === 0 ? 'n' : 'r')
      : word(element.variable);
  const naming =
    element.variable === undefined
      ? [insertion(element.span.start + textOf(element.span).search(/[([]/) + 1, variable)]
      : [];
  const map =
    kept.length === 0
      ? ''
      : ` {${kept.map(([key, value]) => `${word(key)}: ${textOf(value.span)}`).join(', ')}}`;
  const start =
    element.span.start + span.source.text.slice(element.span.start, properties.span.start).trimEnd().length;
  const assignments = moved
    .map(([key, value]) => `${variable}.${word(key)} = ${textOf(value.span)}`)
    .join(', ');
  const [by, rest] = [kept, moved].map((some) => some.map(([key]) => code(key)).join(' and '));
  yield correction(
    span,
    `MERGE ${by === '' ? 'the edge alone' : `by ${by} alone`}, and set ${rest} with ON CREATE`,
    ...keyword,
    ...naming,
    { start, end: properties.span.end, text: map },
    insertion(pattern.span.end, separatorAt(span) + cypher`ON CREATE SET ${assignments}`),
  );
}
