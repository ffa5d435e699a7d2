/** The grammar of node sets, paths and statements. Chains of operators are loops, so only brackets nest. */
import { everyEdge, noEdge, parallel, uniqueEdge } from '../logic/edge-rules.js';
import { reject } from '../logic/errors.js';
import { LIMITS } from '../logic/limits.js';
import { parameterName } from '../logic/names.js';
import { type Atom, type AtomArgument, type AtomPattern, named, variable } from '../logic/pattern.js';
import type { Source, Span } from '../logic/script.js';
import * as t from '../logic/terms.js';
import type { Concept, Role, Statement } from '../logic/terms.js';
import { TermCursor } from './cursor.js';
import { type Definitions, expansion } from './definitions.js';
import type { Fixed } from './lexer.js';
import { readCount } from './literals.js';
import type { Mention } from './syntax.js';
import { chosenEdges, edgeTest, startsBracedTest, valueTest } from './test-parser.js';

const STARTS_NODE = ['Name', 'Parameter'] as const;

const node = (cursor: TermCursor): Concept => t.nominal(nodeName(cursor));

function nodeName(cursor: TermCursor): string {
  if (cursor.at('Name')) return cursor.mention('name');
  if (!cursor.at('Parameter')) cursor.fail('a name or a parameter');
  return parameterName(cursor.mention('parameter'));
}

/** The operand, wrapped once for each of the marks before it. */
function prefixed<Sort>(
  cursor: TermCursor,
  mark: Fixed,
  wrap: (term: Sort) => Sort,
  operand: (cursor: TermCursor) => Sort,
): Sort {
  let marks = 0;
  while (cursor.accept(mark)) marks++;
  let term = operand(cursor);
  while (marks-- > 0) term = wrap(term);
  return term;
}

export const concept = (cursor: TermCursor): Concept => t.or(cursor.separated(conceptsInAll, '|'));
const conceptsInAll = (cursor: TermCursor): Concept => t.and(cursor.separated(negatedConcept, '&'));
const negatedConcept = (cursor: TermCursor): Concept => prefixed(cursor, '!', t.not, conceptAtom);

function conceptAtom(cursor: TermCursor): Concept {
  if (cursor.at('Name')) return t.label(cursor.mention('label'));
  if (cursor.at('Key') || cursor.at('has')) return valueTest(cursor);
  if (cursor.accept('(')) return cursor.closed(concept(cursor), ')');
  if (cursor.accept('{')) return t.or(cursor.listed(node, STARTS_NODE, '}'));
  if (cursor.accept('any')) return t.ANY;
  if (cursor.accept('none')) return t.NONE;
  const { kind } = cursor.token;
  if (!['some', 'only', 'atleast', 'atmost', 'exactly', 'loop'].includes(kind)) cursor.fail('a node set');
  cursor.next();
  cursor.expect('(');
  return cursor.closed(kind === 'loop' ? t.loop(role(cursor)) : quantified(cursor, kind), ')');
}

function quantified(cursor: TermCursor, word: string): Concept {
  const count =
    word === 'some' || word === 'only' ? 0 : cursor.closed(cursor.read('Numeral', readCount), ',');
  const path = role(cursor);
  // `only(R)` would hold everywhere, so it is surely a slip.
  if (word === 'only') cursor.expect(',');
  const target = word === 'only' || cursor.accept(',') ? concept(cursor) : t.ANY;
  if (word === 'some') return t.some(path, target);
  if (word === 'only') return t.not(t.some(path, t.not(target)));
  const atleast = t.atleast(count, path, target);
  if (word === 'atleast') return atleast;
  const atmost = t.not(t.atleast(count + 1, path, target));
  return word === 'atmost' ? atmost : t.and([atleast, atmost]);
}

export const role = (cursor: TermCursor): Role => t.union(cursor.separated(combinedRole, '|'));
const sequence = (cursor: TermCursor): Role => t.sequence(cursor.separated(invertedRole, '/'));
const invertedRole = (cursor: TermCursor): Role => prefixed(cursor, '^', t.inverse, repeatedRole);

function combinedRole(cursor: TermCursor): Role {
  for (let left = sequence(cursor); ;) {
    if (cursor.accept('&')) left = t.intersection(left, sequence(cursor));
    else if (cursor.accept('\\')) left = t.difference(left, sequence(cursor));
    else return left;
  }
}

function repeatedRole(cursor: TermCursor): Role {
  for (let path = roleAtom(cursor); ;) {
    if (cursor.accept('*')) path = t.star(path);
    else if (cursor.accept('+')) path = t.plus(path);
    else if (cursor.accept('?')) path = t.union([t.IDENTITY, path]);
    else return path;
  }
}

function roleAtom(cursor: TermCursor): Role {
  if (cursor.token.image === 'parallel' && cursor.atCall) {
    cursor.next();
    cursor.next();
    return cursor.closed(parallelEdges(cursor), ')');
  }
  if (cursor.at('Name') && startsBracedTest(cursor, 1)) {
    const { name, test } = chosenEdges(cursor);
    return t.tested(name, test);
  }
  if (cursor.at('Name')) return t.edge(cursor.mention('edge'));
  if (cursor.accept('[')) return cursor.closed(t.test(concept(cursor)), ']');
  if (cursor.accept('(')) return cursor.closed(role(cursor), ')');
  if (cursor.accept('{')) return t.union(cursor.listed(pair, STARTS_NODE, '}'));
  if (cursor.accept('anywhere')) return t.ANYWHERE;
  if (cursor.accept('_')) return wildcard(cursor);
  if (!cursor.accept('same')) cursor.fail('a path');
  cursor.expect('(');
  const startKey = cursor.mention('key');
  return cursor.closed(t.same(startKey, cursor.accept(',') ? cursor.mention('key') : startKey), ')');
}

const keys = (cursor: TermCursor): string[] => cursor.separated(() => cursor.mention('key'), ',');

function parallelEdges(cursor: TermCursor): Role {
  const { name, test } = chosenEdges(cursor);
  return parallel(name, test, cursor.accept('by') ? keys(cursor) : []);
}

/** No name can follow a path, so `except` need not be reserved. */
function wildcard(cursor: TermCursor): Role {
  if (cursor.token.image !== 'except') return t.WILDCARD;
  cursor.next();
  cursor.expect('(');
  return cursor.closed(t.wildcard(cursor.separated(() => cursor.plainType('excepted'), ',')), ')');
}

function pair(cursor: TermCursor): Role {
  const start = cursor.closed(node(cursor), '->');
  return t.sequence([t.test(start), t.ANYWHERE, t.test(node(cursor))]);
}

export const statement = (cursor: TermCursor): Statement =>
  cursor
    .separated(alternatives, 'implies')
    .reduceRight((conclusion, premise) => t.disjunction([t.negation(premise), conclusion]));
const alternatives = (cursor: TermCursor): Statement =>
  t.disjunction(cursor.separated(statementsInAll, 'or'));
const statementsInAll = (cursor: TermCursor): Statement =>
  t.conjunction(cursor.separated(negatedStatement, 'and'));
const negatedStatement = (cursor: TermCursor): Statement =>
  prefixed(cursor, 'not', t.negation, statementAtom);

/** `keep` is a name where an assertion goes on from it. */
const atKeep = (cursor: TermCursor): boolean =>
  cursor.token.image === 'keep' && !['is', '=', '!=', '-['].includes(cursor.peek(1).kind);

/** A statement, or what a run must keep. */
export function rule(cursor: TermCursor): Statement {
  if (!atKeep(cursor)) return statement(cursor);
  const first = cursor.next();
  const key =
    cursor.at('Key') && cursor.peek(1).kind === 'on' ? cursor.closed(cursor.mention('key'), 'on') : undefined;
  const kept = t.keep(key === undefined && cursor.accept('edge') ? role(cursor) : concept(cursor), key);
  return ['and', 'or', 'implies'].includes(cursor.token.kind)
    ? rejectInnerKeep(cursor.spanFrom(first))
    : kept;
}

const rejectInnerKeep = (span: Span): never =>
  reject('`keep` must be a whole constraint', span, 'write it as `constraint NAME: keep …`');

/** `parallel` is a label where the constraint ends after it, as it does before the two declarations that start with a name. */
function atParallel(cursor: TermCursor): boolean {
  const [word, second, third] = [1, 2, 3].map((distance) => cursor.peek(distance));
  const declares =
    (word.image === 'type' && second.kind === 'Name' && third.kind === '{') ||
    (word.image === 'parameter' && second.kind === 'Parameter');
  return cursor.token.image === 'parallel' && word.kind === 'Name' && !declares;
}

function edgeStatement(cursor: TermCursor): Statement {
  const { kind } = cursor.next();
  cursor.next();
  const { name, test } = chosenEdges(cursor);
  cursor.expect(kind === 'every' ? 'is' : 'by');
  return kind === 'every' ? everyEdge(name, test, edgeTest(cursor)) : uniqueEdge(name, test, keys(cursor));
}

function statementAtom(cursor: TermCursor): Statement {
  if (atKeep(cursor)) rejectInnerKeep(cursor.spanFrom(cursor.next()));
  if ((cursor.at('every') || cursor.at('unique')) && cursor.peek(1).kind === 'edge')
    return edgeStatement(cursor);
  if (cursor.accept('every')) return t.every(cursor.closed(concept(cursor), 'is'), concept(cursor));
  if (cursor.accept('edge'))
    return t.endpoints(
      cursor.closed(role(cursor), ':'),
      cursor.closed(concept(cursor), '->'),
      concept(cursor),
    );
  if (cursor.accept('path')) {
    const [left, right] = [cursor.closed(role(cursor), 'within'), role(cursor)];
    return t.within(left, right, cursor.accept('from') ? concept(cursor) : t.ANY);
  }
  if (cursor.accept('disjoint')) {
    cursor.expect('(');
    const first = cursor.closed(concept(cursor), ',');
    return cursor.closed(t.disjoint([first, ...cursor.separated(concept, ',')]), ')');
  }
  if (cursor.accept('exists')) return t.exists(concept(cursor));
  if (cursor.accept('no')) {
    if (!atParallel(cursor)) return t.negation(t.exists(concept(cursor)));
    cursor.next();
    return noEdge(parallelEdges(cursor));
  }
  if (cursor.accept('acyclic')) return t.acyclic(role(cursor));
  if (cursor.accept('unique')) return t.unique(cursor.closed(concept(cursor), 'by'), keys(cursor));
  if (cursor.accept('match')) return match(cursor);
  if (cursor.accept('(')) return cursor.closed(statement(cursor), ')');
  return cursor.at('Name') || cursor.at('Parameter') ? assertion(cursor) : cursor.fail('a statement');
}

function assertion(cursor: TermCursor): Statement {
  const subject = node(cursor);
  const is = (nodes: Concept): Statement => t.exists(t.and([subject, nodes]));
  if (cursor.accept('is')) return is(concept(cursor));
  if (cursor.accept('=')) return is(node(cursor));
  if (cursor.accept('!=')) return t.negation(is(node(cursor)));
  if (!cursor.accept('-[')) cursor.fail('`is`, `=`, `!=` or `-[`');
  return is(t.some(arrow(cursor), node(cursor)));
}

/** After `-[`. */
const arrow = (cursor: TermCursor): Role => cursor.closed(cursor.closed(role(cursor), ']'), '->');

function match(cursor: TermCursor): Statement {
  const premise = pattern(cursor);
  if (!cursor.accept('then')) cursor.fail('`,` or `then`');
  const conclusions = [pattern(cursor)];
  while (cursor.atDoubleBar) {
    cursor.next();
    cursor.next();
    conclusions.push(pattern(cursor));
  }
  return t.match(premise, conclusions);
}

/** `other` may read an item that is no atom, and then returns true. */
export function pattern(cursor: TermCursor, other?: () => boolean): AtomPattern {
  const first = cursor.token;
  const atoms = cursor.separated(() => (other?.() === true ? [] : atom(cursor)), ',').flat();
  if (atoms.length > LIMITS.atoms) {
    const help = 'join atoms into paths with `/`, and into node sets with `&`';
    reject(`a pattern can have at most ${LIMITS.atoms} atoms`, cursor.spanFrom(first), help);
  }
  return atoms;
}

function atom(cursor: TermCursor): Atom {
  if (!cursor.at('?') && !cursor.at('Name') && !cursor.at('Parameter')) cursor.fail('an atom');
  const subject = argument(cursor);
  if (cursor.accept('=')) return { kind: 'equal', left: subject, right: argument(cursor) };
  if (cursor.accept('-[')) return { kind: 'path', from: subject, role: arrow(cursor), to: argument(cursor) };
  if (!cursor.accept('is')) cursor.fail('`is`, `=` or `-[`');
  const operands = [conceptsInAll(cursor)];
  while (!cursor.atDoubleBar && cursor.accept('|')) operands.push(conceptsInAll(cursor));
  return { kind: 'is', node: subject, concept: t.or(operands) };
}

export const argument = (cursor: TermCursor): AtomArgument =>
  cursor.at('?') ? variable(cursor.variable().name) : named(nodeName(cursor));

/** Reads a path that stands alone, as on a command line. */
export function readPath(
  source: Source,
  definitions: Definitions,
): { path: Role; span: Span; mentions: Mention[] } {
  const cursor = new TermCursor(source);
  const first = cursor.token;
  const written = role(cursor);
  if (!cursor.at('End')) cursor.fail('the end of the path');
  const mentions = cursor.takeMentions();
  const parameter = mentions.find(({ kind }) => kind === 'parameter' || kind === 'value');
  if (parameter !== undefined)
    reject(
      `this path cannot use the parameter \`$${parameter.name}\``,
      parameter.span,
      'write a name without `$`',
    );
  return { path: expansion(definitions, mentions)(written), span: cursor.spanFrom(first), mentions };
}
