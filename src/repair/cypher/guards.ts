/** Candidates that drop rows before a statement writes anything. */
import { word } from '../../cypher/emit/create-statement.js';
import type { Clause, Expression } from '../../cypher/parse/ast.js';
import { isUpdating } from '../../cypher/parse/children.js';
import { tokenize } from '../../cypher/parse/tokens.js';
import { conjunctsOf, syntaxIn } from '../../cypher/parse/walk.js';
import { textOf } from '../../logic/position.js';
import type { Constraint, Span } from '../../logic/script.js';
import * as r from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import { normalizeConcept } from '../../logic/symbolic-state.js';
import * as t from '../../logic/terms.js';
import { ANY, type Concept, NONE } from '../../logic/terms.js';
import { passes } from '../../logic/values.js';
import { atNode, byPolarity, extreme } from '../concepts.js';
import type { Mend, Splice } from '../mend.js';
import { guardsFrom, OTHER_END, type Risk, risksOf } from '../risks.js';
import { insertBefore, insertion, separatorAt, spliced } from '../text.js';
import { code, risksWords } from '../wording.js';
import {
  type ClausePosition,
  type ClauseSite,
  isCreated,
  nameIn,
  type SiteNode,
  type SiteScope,
} from './sites.js';
import {
  clash,
  type ConditionText,
  ConditionWriter,
  type NodeText,
  unlessBeyond,
  variableNode,
} from './writer.js';

const variablesIn = (syntax: unknown): (Expression & { kind: 'variable' })[] =>
  syntaxIn(syntax).filter((part) => part.kind === 'variable');

/** Where rows can be dropped, so that either all the writes of a row happen or none. */
function gatesOf({ positions }: ClauseSite): ClausePosition[] {
  const gates: ClausePosition[] = [];
  for (const position of positions) {
    const { clauses, scopes, isInLoop } = position;
    const firstWrite = clauses.findIndex(isUpdating);
    if (isInLoop) break;
    // An OPTIONAL MATCH drops no row, so the clause before it is a better place, if that has the variables.
    let index = firstWrite;
    while (index > 1 && isOptional(clauses[index - 1])) index--;
    for (const at of new Set([index, firstWrite])) gates.push({ clauses, scopes, index: at, isInLoop });
    if (firstWrite < position.index) break;
  }
  return gates;
}

const isOptional = (clause: Clause): boolean => clause.kind === 'match' && clause.optional;

const isOr = (test: Expression): boolean => test.kind === 'binary' && ['or', 'xor'].includes(test.operator);

function endsInBracketedWhere(clause: Span): boolean {
  const tokens = tokenize(textOf(clause), () => clause);
  const last = tokens.findLastIndex(({ kind }) => kind !== 'end');
  return tokens.some(({ closer }, index) => closer === last && tokens[index - 1].key === 'WHERE');
}

function filtered(
  { clauses, index }: ClausePosition,
  condition: ConditionText,
  writer: ConditionWriter,
  isNested: boolean,
): Splice[] {
  const { cypher } = writer;
  const [previous, next] = [index > 0 ? clauses[index - 1] : undefined, clauses[index].span];
  // The WITH by which a subquery imports its variables cannot have a WHERE.
  const takesWhere =
    previous?.kind === 'match'
      ? !previous.optional
      : previous?.kind === 'with' && /^with/i.test(textOf(previous.span)) && !(isNested && index === 1);
  if (
    !takesWhere ||
    (previous?.kind !== 'match' && previous?.kind !== 'with') ||
    clash(textOf(previous.span), condition.text)
  )
    return [insertBefore(next, cypher`WITH * WHERE ${condition.text}`)];
  const { where, span } = previous;
  if (where === undefined) return [insertion(span.end, separatorAt(next) + cypher`WHERE ${condition.text}`)];
  const added = writer.all([{ text: '' }, condition]).text;
  const isLoose = isOr(where) && !endsInBracketedWhere(span);
  const gap = separatorAt(next) === ' ' ? '' : `${separatorAt(next)} `;
  return isLoose
    ? [insertion(where.span.start, '('), insertion(span.end, `)${gap}${added}`)]
    : [insertion(span.end, gap + added)];
}

/** A name of the constraints cannot be written in Cypher, so any node may be the one. */
const withoutNames = byPolarity((term, positive) =>
  term.kind === 'nominal' ? extreme(term, positive) : undefined,
);

/** Without what the statement itself settles. */
function givenNode(concept: Concept, node: SiteNode | undefined): Concept {
  if (node === undefined) return concept;
  return atNode(normalizeConcept(withoutNames(concept)), (part) => {
    const value = part.kind === 'property' ? node.values.get(part.key) : undefined;
    if (part.kind === 'property' && value?.kind === 'literal')
      return passes(part.test, value.value ?? undefined) ? ANY : NONE;
    const has = part.kind === 'label' ? node.labels.get(part.name) : undefined;
    if (has !== undefined) return has ? ANY : NONE;
    const isByValue = value !== undefined || (part.kind === 'some' && part.role.kind === 'difference');
    return isCreated(node) && !isByValue ? NONE : undefined;
  });
}

function subjectIn(scope: SiteScope, node: SiteNode | undefined): NodeText {
  const name = nameIn(scope, node);
  const values = [...(node?.values ?? [])].map(([key, value]): [string, string] => [
    key,
    value.kind === 'binary' || value.kind === 'unary' ? `(${textOf(value.span)})` : textOf(value.span),
  ]);
  return { variable: name === undefined ? undefined : word(name), values: new Map(values) };
}

function safeAt(
  { start, end, link }: Risk,
  from: NodeText,
  to: NodeText,
  writer: ConditionWriter,
): ConditionText {
  const options = [
    ...(start === ANY ? [] : [writer.condition(start, from, false)]),
    ...(end === ANY ? [] : [writer.condition(end, to, false)]),
  ];
  if (link !== undefined) {
    const isBackward = (link.role.kind === 'star' ? link.role.operand : link.role).kind === 'inverse';
    const [near, role, far] = isBackward ? [to, r.inverse(link.role), from] : [from, link.role, to];
    const target = far.variable === undefined ? t.nominal('') : variableNode(far.variable);
    options.push(writer.condition(s.some(role, target), near, !link.holds));
  }
  return writer.either(options);
}

export function* guards(site: ClauseSite, goal: Constraint): Generator<Mend> {
  const { span, effect, statement, labels } = site;
  const peers = labels.length === 0 || isCreated(site.start) ? NONE : s.and(labels.map(t.label));
  const risks = risksOf(goal.statement, effect, peers)
    .map((risk) => ({
      ...risk,
      start: givenNode(risk.start, site.start),
      end: givenNode(risk.end, site.end),
    }))
    .filter(
      ({ start, end, link }) => start !== NONE && end !== NONE && (start !== ANY || end !== ANY || link),
    );
  for (const chosen of guardsFrom(risks)) {
    for (const gate of gatesOf(site)) {
      const [from, to] = [site.start, site.end].map((node) => subjectIn(gate.scopes[gate.index], node));
      const writer = new ConditionWriter(statement);
      const condition = unlessBeyond(() => writer.all(chosen.map((risk) => safeAt(risk, from, to, writer))));
      if (condition === undefined) continue;
      const [near, far] = [from, to].map(({ variable }) =>
        variable === undefined ? 'the node' : code(variable),
      );
      yield {
        kind: 'guard',
        description: `skip the rows where ${risksWords(chosen, near, far, from.values)}`,
        source: span.source,
        splices: filtered(gate, condition, writer, gate.clauses !== site.positions[0].clauses),
        site,
      };
    }
  }
}

/** Rows that are each harmless can be harmful together: a node gets two edges, or two moves close a cycle. */
export function* unambiguous(site: ClauseSite, goal: Constraint): Generator<Mend> {
  if (site.effect.kind !== 'edge' || site.effect.change !== 'add') return;
  const sides = risksOf(goal.statement, site.effect).flatMap(({ limited, link }) =>
    limited !== undefined ? [OTHER_END[limited]] : link?.holds === true ? (['end', 'start'] as const) : [],
  );
  for (const side of new Set(sides)) {
    for (const gate of gatesOf(site)) {
      const [node, owner] = [site[side], site[OTHER_END[side]]];
      const [name, ownerName] = [node, owner].map((each) => nameIn(gate.scopes[gate.index], each));
      if (node === undefined || name === undefined) continue;
      const common = { kind: 'guard', source: site.span.source, site } as const;
      const writer = new ConditionWriter(site.statement);
      const alone = withoutRival(node, word(name), writer);
      // A copy of the user's pattern may be in another style than the subquery that it goes into.
      const [outer] = site.positions;
      const isNested = gate.clauses !== outer.clauses;
      if (alone !== undefined && !(isNested && clash(textOf(outer.clauses[outer.index].span), alone.text))) {
        const splices = filtered(gate, alone, writer, isNested);
        yield {
          ...common,
          description: `skip the rows where more than one node matches ${code(name)}`,
          splices,
        };
      }
      if (ownerName === undefined) continue;
      const [one, each, matches, count] = [
        word(name),
        word(ownerName),
        writer.fresh('matches'),
        writer.fresh('found'),
      ];
      const { span } = gate.clauses[gate.index];
      const clauses = [
        writer.cypher`WITH ${each}, collect(DISTINCT ${one}) AS ${matches}, count(DISTINCT ${one}) AS ${count}`,
        writer.cypher`WHERE ${count} = 1`,
        writer.cypher`UNWIND ${matches} AS ${one}`,
      ];
      yield {
        ...common,
        description: `skip each ${code(ownerName)} that is matched with more than one ${code(name)}`,
        splices: [insertBefore(span, clauses.join(separatorAt(span)))],
      };
    }
  }
}

/** That no other node passes the tests by which this one was looked up. */
function withoutRival(
  { origin }: SiteNode,
  variable: string,
  writer: ConditionWriter,
): ConditionText | undefined {
  if (origin?.clause.kind !== 'match' || origin.element.variable === undefined) return undefined;
  const { element, clause } = origin;
  const isOwn = ({ name }: { name: string }): boolean => name === element.variable;
  const tests = conjunctsOf(clause.where).filter(
    (test) => variablesIn(test).length > 0 && variablesIn(test).every(isOwn),
  );
  if ((element.properties ?? element.where ?? tests.at(0)) === undefined) return undefined;
  if (!variablesIn([element.properties, element.where]).every(isOwn)) return undefined;
  const other = writer.fresh('other');
  const renamed = (span: Span, syntax: unknown): string =>
    spliced(
      textOf(span),
      variablesIn(syntax)
        .map((each) => ({
          start: each.span.start - span.start,
          end: each.span.end - span.start,
          text: other,
        }))
        .sort((a, b) => a.start - b.start),
    );
  const pattern = renamed(element.span, element).replace(/^\(\s*(`[^`]*`|[^\s:{)]+)/, `(${other}`);
  const conditions = [
    ...tests.map((test) => ({
      text: renamed(test.span, test),
      isOr: isOr(test),
    })),
    { text: `${other} <> ${variable}` },
  ];
  return { text: writer.cypher`NOT EXISTS { ${writer.match({ pattern, conditions }).join(' ')} }` };
}

/** `DELETE old WITH a MATCH (b) MERGE …` has deleted by the time that it can drop a row. */
export function* matchingFirst(site: ClauseSite): Generator<Mend> {
  const position = site.positions.at(-1);
  if (position === undefined) return;
  const before = position.clauses.slice(0, position.index);
  const [first, last] = [before.findIndex(isUpdating), before.findLastIndex(isUpdating)];
  const [passing, ...matches] = before.slice(last + 1);
  if (first < 0 || matches.length === 0 || !matches.every(({ kind }) => kind === 'match')) return;
  const isPlain =
    passing.kind === 'with' &&
    (passing.where ?? passing.limit ?? passing.skip) === undefined &&
    passing.items.every(({ name, expression }) => expression.kind === 'variable' && expression.name === name);
  const late = matches.flatMap((clause) => (clause.kind === 'match' ? clause.patterns : []));
  // A pattern with an edge may be there to see what the earlier clauses have left.
  if (!isPlain || late.some(({ relationships }) => relationships.length > 0)) return;
  const { span } = before[first];
  const end = matches[matches.length - 1].span.end;
  const next = position.clauses[position.index].span.start;
  const moved = span.source.text.slice(matches[0].span.start, end);
  const isBlank = span.source.text.slice(end, next).trim() === '';
  yield {
    kind: 'guard',
    description: 'match every node before changing anything, so that a row without a match changes nothing',
    source: span.source,
    splices: [
      insertBefore(span, moved),
      // The WITH stays if it removes duplicates.
      { start: (passing.distinct ? matches[0] : passing).span.start, end: isBlank ? next : end, text: '' },
    ],
    site,
    isPreparation: true,
  };
}
