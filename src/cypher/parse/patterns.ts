/** Paths of nodes and relationships. */
import { reject } from '../../logic/errors.js';
import type { Element, Expression, PathPart, Pattern, RelationshipElement } from './ast.js';
import { parseAtom } from './atoms.js';
import type { Cursor } from './cursor.js';
import { parseWhere } from './expressions.js';
import { parseLabels } from './labels.js';

type Length = RelationshipElement['length'];

const BESIDE_GROUP = 'put `()` between a relationship and a quantified group';

interface Chain {
  nodes: Element[];
  relationships: RelationshipElement[];
  opaque?: boolean;
  parts?: PathPart[];
}

/** Tells `(a)-->(b)` from arithmetic in parentheses. */
export function atRelationshipPattern(cursor: Cursor, from: number): boolean {
  if (!cursor.atAny(['('], from)) return false;
  const afterVariable = from + (cursor.peek(from + 1).kind === 'name' ? 2 : 1);
  if (!cursor.atAny([')', ':', '{', '$', 'WHERE', 'IS'], afterVariable)) return false;
  let ahead = cursor.past(from);
  const skip = (key: string): boolean => {
    if (!cursor.atAny([key], ahead)) return false;
    ahead = cursor.past(ahead);
    return true;
  };
  skip('<');
  if (!skip('-')) return false;
  skip('[');
  if (!skip('-')) return false;
  skip('>');
  return skip('(');
}

export function parsePattern(cursor: Cursor): Pattern {
  const first = cursor.index;
  const variable = parsePathVariable(cursor);
  const shortest = cursor.acceptAny('SHORTESTPATH', 'ALLSHORTESTPATHS');
  if (shortest === undefined) {
    const { hasMode, ...selector } = parseSelector(cursor);
    return { variable, ...selector, ...parseChain(cursor, hasMode), span: cursor.spanFrom(first) };
  }
  cursor.expect('(');
  const chain = parseChain(cursor, false);
  cursor.expect(')');
  const selector = shortest === 'SHORTESTPATH' ? 'shortest' : 'allShortest';
  // Without a `*`, its relationship is still a list.
  const relationships = chain.relationships.map((step) => ({
    ...step,
    length: step.length ?? { min: 1, max: 1 },
  }));
  return { variable, selector, ...chain, relationships, span: cursor.spanFrom(first) };
}

function parsePathVariable(cursor: Cursor): string | undefined {
  if (!cursor.atAny(['='], 1)) return undefined;
  const variable = cursor.name('a variable');
  cursor.next();
  return variable;
}

function parseSelector(cursor: Cursor): Pick<Pattern, 'selector' | 'selection'> & { hasMode: boolean } {
  const quantity = cursor.acceptAny('ANY', 'ALL');
  const isShortest = cursor.accept('SHORTEST');
  const isSelected = quantity !== undefined || isShortest;
  const isGiven = isSelected && cursor.accept('$');
  if (isGiven) cursor.next();
  const count = (isSelected ? parseBound(cursor) : undefined) ?? 1;
  const hasMode = cursor.acceptAny('WALK', 'TRAIL', 'ACYCLIC') !== undefined;
  if (isSelected || hasMode) cursor.acceptAny('PATH', 'PATHS');
  if (!isSelected) return { hasMode };
  const inGroups = cursor.acceptAny('GROUP', 'GROUPS') !== undefined || quantity === 'ALL';
  if (quantity === 'ALL' && !isShortest) return { hasMode };
  const of = inGroups ? 'groups' : isShortest ? 'shortest' : 'any';
  return { hasMode, selector: 'other', selection: isGiven ? undefined : { of, count } };
}

function parseChain(cursor: Cursor, hasMode: boolean): Chain {
  const first = cursor.index;
  const chain: Chain = { nodes: [], relationships: [] };
  const parts = parseParts(cursor, chain, false);
  if (parts.every((part) => 'group' in part && part.repeats?.min === 0))
    reject('this pattern may match no node', cursor.spanFrom(first), 'put a node beside the group');
  return hasMode ? { ...chain, opaque: true } : chain.opaque ? { ...chain, parts } : chain;
}

/** Also adds the elements to the chain. */
function parseParts(cursor: Cursor, chain: Chain, isRepeated: boolean): PathPart[] {
  const { nodes, relationships } = chain;
  const parts: PathPart[] = [];
  const mark = isRepeated ? { isRepeated } : {};
  // Two nodes side by side get a relationship between them, to keep the lists in step.
  const addNode = (node: Element): Element => {
    if (nodes.length > relationships.length) {
      relationships.push({ direction: 'either', length: { min: 0, max: 0 }, span: node.span });
      chain.opaque = true;
    }
    nodes.push(node);
    return node;
  };
  for (;;) {
    if (cursor.at('(', '(') || (cursor.at('(') && cursor.atAny(['='], 2))) {
      const isQuantified = cursor.atAny(['+', '*', '{'], cursor.past(0));
      if (isQuantified && relationships.length === nodes.length && parts.length > 0)
        cursor.fail('a node', BESIDE_GROUP);
      const first = cursor.index++;
      const variable = parsePathVariable(cursor);
      const group = parseParts(cursor, chain, isRepeated || isQuantified);
      const where = parseWhere(cursor);
      cursor.expect(')');
      parts.push({ group, variable, where, repeats: parseQuantifier(cursor) });
      if (variable !== undefined || where !== undefined)
        addNode({ variable, where, isPath: true, span: cursor.spanFrom(first) });
      if (isQuantified) chain.opaque = true;
      if (isQuantified && cursor.atAny(['-', '<'])) cursor.fail('a node', BESIDE_GROUP);
    } else parts.push({ node: addNode({ ...parseNode(cursor), ...mark }) });
    if (cursor.at('-') || cursor.at('<', '-')) {
      const relationship = { ...parseRelationship(cursor), ...mark };
      relationships.push(relationship);
      parts.push({ relationship });
    } else if (!cursor.at('(')) return parts;
  }
}

function parseHead(cursor: Cursor): Pick<Element, 'variable' | 'labels'> {
  const isKeyword =
    (cursor.at('WHERE') && !cursor.atAny([')', ']', ':', '{', '*', 'WHERE'], 1)) ||
    (cursor.at('IS') && !cursor.atAny([')', ']', ':', '{', '*', 'IS'], 1));
  const variable = cursor.peek().kind === 'name' && !isKeyword ? cursor.name('a variable') : undefined;
  return { variable, labels: cursor.acceptAny(':', 'IS') ? parseLabels(cursor) : undefined };
}

function parseTail(cursor: Cursor): { properties?: Expression; where?: Expression } {
  return { properties: cursor.atAny(['{', '$']) ? parseAtom(cursor) : undefined, where: parseWhere(cursor) };
}

function parseNode(cursor: Cursor): Element {
  const first = cursor.index;
  if (!cursor.accept('(')) cursor.fail('a node', 'a node goes in parentheses, as in `(n:Label)`');
  const node = { ...parseHead(cursor), ...parseTail(cursor) };
  cursor.expect(')');
  return { ...node, span: cursor.spanFrom(first) };
}

function parseRelationship(cursor: Cursor): RelationshipElement {
  const first = cursor.index;
  const pointsLeft = cursor.accept('<');
  cursor.expect('-');
  let details: Omit<RelationshipElement, 'span' | 'direction'> = {};
  if (cursor.accept('[')) {
    details = { ...parseHead(cursor), length: parseLength(cursor), ...parseTail(cursor) };
    cursor.expect(']');
  }
  cursor.expect('-');
  const direction = cursor.accept('>') === pointsLeft ? 'either' : pointsLeft ? 'left' : 'right';
  const quantifier = parseQuantifier(cursor);
  const span = cursor.spanFrom(first);
  if (quantifier && details.length) reject('this relationship has two lengths', span, 'keep one of them');
  return { ...details, direction, length: details.length ?? quantifier, span };
}

function parseBound(cursor: Cursor): number | undefined {
  if (cursor.peek().kind !== 'number') return undefined;
  if (!/^[\d_]+$/.test(cursor.peek().text)) cursor.fail('a whole number', 'a length counts relationships');
  return Number(cursor.next().text.replaceAll('_', ''));
}

function parseLength(cursor: Cursor): Length {
  if (!cursor.accept('*')) return undefined;
  const min = parseBound(cursor);
  return { min: min ?? 1, max: (cursor.accept('..') ? parseBound(cursor) : min) ?? Infinity };
}

function parseQuantifier(cursor: Cursor): Length {
  if (cursor.accept('+')) return { min: 1, max: Infinity };
  if (cursor.accept('*')) return { min: 0, max: Infinity };
  if (!cursor.accept('{')) return undefined;
  const min = parseBound(cursor);
  const max = cursor.accept(',') ? parseBound(cursor) : (min ?? cursor.fail('a number'));
  cursor.expect('}');
  return { min: min ?? 0, max: max ?? Infinity };
}
