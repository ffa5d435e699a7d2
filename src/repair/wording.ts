/** Conditions and clean-ups in plain words. */
import { printTerm } from '../language/print.js';
import { writeTerm } from '../language/words.js';
import * as r from '../logic/simplify-roles.js';
import * as s from '../logic/simplify.js';
import { ANY, ANYWHERE, type Concept, IDENTITY, type Role, type TermOf } from '../logic/terms.js';
import { conjunctsOf } from '../logic/traverse.js';
import { literalText, type PropertyTest } from '../logic/values.js';
import type { CleanUp } from './clean-ups.js';
import { labelsIn, typeOf } from './concepts.js';
import type { Risk } from './risks.js';

export const code = (text: string): string => `\`${text}\``;

function testWords(test: PropertyTest): string {
  if (test.kind === 'present') return 'set';
  if (test.kind === 'type') return `${test.type === 'integer' ? 'an' : 'a'} ${test.type}`;
  if (test.kind === 'items') return `a list of ${test.type}s`;
  if (test.kind === 'matches') return `matched by ${literalText(test.pattern)}`;
  if (test.kind === 'compare') return `${test.operator} ${literalText(test.bound)}`;
  return `${test.values.length > 1 ? 'one of ' : ''}${test.values.map(literalText).join(', ')}`;
}

/** As in "`Invoice` node that has no `BILLED_TO` edge", without an article. */
function noun(concept: Concept): string {
  const labels = labelsIn(concept);
  const rest = s.and(conjunctsOf(concept).filter(({ kind }) => kind !== 'label'));
  return `${labels.length > 0 ? `${code(labels.join(':'))} ` : ''}node${rest === ANY ? '' : ` that ${predicate(rest)}`}`;
}

const anyOf = (concept: Concept): string =>
  concept.kind === 'nominal' ? code(writeTerm(concept.name)) : `any ${noun(concept)}`;

function pathWords(role: Role): string {
  const step = role.kind === 'star' ? role.operand : (r.repeatedStep(role) ?? role);
  const type = typeOf(step);
  if (type === undefined) return `the path ${code(printTerm(role))}`;
  return `${step.kind === 'inverse' ? 'incoming ' : ''}${code(type)} edges`;
}

function neighbours(concept: TermOf<'some' | 'atleast'>, holds: boolean): string {
  const { role, target } = concept;
  const type = typeOf(role);
  const count = concept.kind === 'atleast' ? concept.count : 1;
  if (role === ANYWHERE && count === 1) return `is in a graph ${holds ? 'with' : 'without'} ${anyOf(target)}`;
  if (role.kind === 'difference' && role.left.kind === 'same' && role.right === IDENTITY)
    return `${holds ? 'shares' : 'does not share'} its ${code(`.${role.left.startKey}`)} with any other ${noun(target)}`;
  if (type === undefined) {
    const whom = count === 1 ? anyOf(target) : `${count} times ${anyOf(target)}`;
    return `${holds ? 'reaches' : 'does not reach'} ${whom} along ${pathWords(role)}`;
  }
  const [direction, preposition] = role.kind === 'edge' ? ['outgoing', 'to'] : ['incoming', 'from'];
  const amount = count === 1 ? (holds ? 'an' : 'no') : `${holds ? 'at least' : 'fewer than'} ${count}`;
  const ends = target === ANY ? '' : ` ${preposition} ${anyOf(target)}`;
  return `has ${amount} ${direction} ${code(type)} edge${count === 1 ? '' : 's'}${ends}`;
}

/** What follows the name of a node. */
function predicate(concept: Concept, holds = true): string {
  const is = holds ? 'is' : 'is not';
  switch (concept.kind) {
    case 'not':
      return predicate(concept.operand, !holds);
    case 'and':
    case 'or':
      return concept.operands
        .map((operand) => predicate(operand, holds))
        .join((concept.kind === 'and') === holds ? ' and ' : ' or ');
    case 'label':
      return `${is} labelled ${code(concept.name)}`;
    case 'nominal':
      return `${is} ${code(writeTerm(concept.name))}`;
    case 'property': {
      const { key, test } = concept;
      return `has ${holds ? 'a' : 'no'} ${code(`.${key}`)}${test.kind === 'present' ? '' : ` that is ${testWords(test)}`}`;
    }
    case 'compared':
      return `${holds ? 'has' : 'does not have'} ${code(printTerm(concept))}`;
    case 'loop':
      return `${holds ? 'reaches' : 'does not reach'} itself along ${pathWords(concept.role)}`;
    case 'provided':
      return `is in a graph where ${code(printTerm(concept.statement))} ${holds ? 'holds' : 'fails'}`;
    default:
      return neighbours(concept, holds);
  }
}

/** The text of the values that a node is about to get, by key. */
type Values = ReadonlyMap<string, string>;

function clause(node: string, concept: Concept, values?: Values): string {
  const aboutValues: string[] = [];
  const rest = conjunctsOf(concept).filter((part) => {
    const tested = part.kind === 'not' ? part.operand : part;
    const value = tested.kind === 'property' ? values?.get(tested.key) : undefined;
    if (tested.kind !== 'property' || value === undefined) return true;
    aboutValues.push(`${code(value)} ${tested === part ? 'is' : 'is not'} ${testWords(tested.test)}`);
    return false;
  });
  return [...(rest.length === 0 ? [] : [`${node} ${predicate(s.and(rest))}`]), ...aboutValues].join(' and ');
}

/** What follows "where", given how to call the two ends. */
export function risksWords(risks: readonly Risk[], from: string, to: string, values?: Values): string {
  const linkWords = ({ role, holds }: NonNullable<Risk['link']>): string => {
    if (role.kind === 'test') return `${from} ${holds ? 'is' : 'is not'} ${to}`;
    const isBackward = (role.kind === 'star' ? role.operand : role).kind === 'inverse';
    const [near, far, path] = isBackward ? [to, from, r.inverse(role)] : [from, to, role];
    const verb = holds ? `${role.kind === 'star' ? 'is or ' : ''}already reaches` : 'does not reach';
    return `${near} ${verb} ${far} along ${pathWords(path)}`;
  };
  return risks
    .map(({ start, end, link }) =>
      [
        ...(start === ANY ? [] : [clause(from, start, values)]),
        ...(end === ANY ? [] : [clause(to, end)]),
        ...(link === undefined ? [] : [linkWords(link)]),
      ].join(' and '),
    )
    .join(', or where ');
}

export const replacementWords = (type: string, node: string): string =>
  `first delete the ${code(type)} edges that ${node} has, so that the new one replaces them`;

/** `whom` names the nodes, where it is not all of the clean-up's. */
export function cleanUpWords(cleanUp: CleanUp, whom?: string): string {
  if (cleanUp.kind === 'link')
    return `also add a ${code(cleanUp.name)} edge wherever one is missing along ${pathWords(cleanUp.along)}`;
  const nodes = whom ?? `each ${noun(cleanUp.nodes)}`;
  switch (cleanUp.kind) {
    case 'label':
      return cleanUp.change === 'add'
        ? `also add the label ${code(cleanUp.name)} to ${nodes}`
        : `also remove the label ${code(cleanUp.name)} from ${nodes}`;
    case 'delete':
      return `also delete ${nodes}, with its edges`;
    case 'unlink': {
      const { step, unless } = cleanUp;
      const kept = unless === undefined ? '' : `, unless it reaches the same node along ${pathWords(unless)}`;
      return `also delete the ${pathWords(step)} of ${nodes}${kept}`;
    }
    case 'default': {
      const { key, value, isMissing } = cleanUp;
      const given = value === undefined ? 'a random UUID' : `the default ${literalText(value)}`;
      const loss = isMissing ? '' : ', overwriting any other value';
      return `set ${code(`.${key}`)} to ${given} on ${nodes}${loss}`;
    }
  }
}

/** Neighbours that start alike, up to "where", share that start. */
export function together(descriptions: readonly string[]): string {
  const headOf = (text: string): string | undefined => /^.*? (?=where )/.exec(text)?.[0];
  return [...new Set(descriptions)]
    .map((text, index, all) => {
      const head = headOf(text);
      if (index === 0) return text;
      return head !== undefined && head === headOf(all[index - 1])
        ? `, or ${text.slice(head.length)}`
        : `; ${text}`;
    })
    .join('');
}
