/**
 * Node sets as the conditions that a person would write: patterns and plain comparisons, of which the translation
 * knows the meaning. (`cypher/conditions.ts` covers every term, and writes for the server's planner.)
 */
import { word } from '../../cypher/emit/create-statement.js';
import { NotCompilable } from '../../cypher/emit/query.js';
import { asHop, keysCompared } from '../../cypher/emit/rewrite.js';
import { valueText } from '../../cypher/emit/syntax.js';
import { typeText } from '../../cypher/emit/value-tests.js';
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { tokenize } from '../../cypher/parse/tokens.js';
import { textOf } from '../../logic/position.js';
import * as r from '../../logic/simplify-roles.js';
import * as s from '../../logic/simplify.js';
import * as t from '../../logic/terms.js';
import { ANY, type Concept, type Role, type TermOf } from '../../logic/terms.js';
import { conjunctsOf, subterms } from '../../logic/traverse.js';
import { labelsIn } from '../concepts.js';

/** A node in a condition. One that is yet to be created has no variable. */
export interface NodeText {
  readonly variable?: string;
  /** The text of the values that it is about to get. */
  readonly values?: ReadonlyMap<string, string>;
}

export interface ConditionText {
  readonly text: string;
  /** It needs brackets beside AND. */
  readonly isOr?: boolean;
}

interface Path {
  readonly pattern: string;
  readonly conditions: readonly ConditionText[];
}

function beyond(): never {
  throw new NotCompilable('it has no short form in Cypher');
}

export function unlessBeyond<Result>(write: () => Result): Result | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof NotCompilable) return undefined;
    throw error;
  }
}

/** A variable stands in a term as a name that no file can have. */
export const variableNode = (variable: string): Concept => t.nominal(`\0${variable}`);

/** Writes in the manner of one statement. */
export class ConditionWriter {
  private readonly isLowerCase: boolean;
  private readonly taken: Set<string>;
  /** The server refuses `:A:B` and `:A|B` in one clause, even in different subqueries of it. */
  private readonly mayJoinLabels: boolean;

  constructor({ span }: CypherStatement) {
    this.isLowerCase = /^[a-z]/.test(textOf(span));
    this.mayJoinLabels = !stylesOf(textOf(span)).has('labelSymbols');
    this.taken = new Set(textOf(span).match(/(?<![$.\w])\w+/g));
  }

  /** A template whose fixed parts are keywords. */
  readonly cypher = (parts: TemplateStringsArray, ...values: string[]): string =>
    parts
      .map((part, index) => (this.isLowerCase ? part.toLowerCase() : part) + (values.at(index) ?? ''))
      .join('');

  fresh(wish: string): string {
    const stem = /^[A-Za-z]\w*$/.test(wish) ? wish[0].toLowerCase() + wish.slice(1) : 'n';
    let name = stem;
    for (let number = 2; this.taken.has(name); number++) name = `${stem}${number}`;
    this.taken.add(name);
    return name;
  }

  variableFor(nodes: Concept): string {
    return this.fresh(labelsIn(nodes).at(0)?.[0] ?? 'n');
  }

  all(parts: readonly ConditionText[]): ConditionText {
    if (parts.length === 1) return parts[0];
    return {
      text: parts.map(({ text, isOr }) => (isOr === true ? `(${text})` : text)).join(this.cypher` AND `),
    };
  }

  either(parts: readonly ConditionText[]): ConditionText {
    return parts.length === 1
      ? parts[0]
      : { text: parts.map(({ text }) => text).join(this.cypher` OR `), isOr: true };
  }

  /** The clauses that match a path, as far as there are conditions with a WHERE. */
  match({ pattern, conditions }: Path): string[] {
    const { cypher } = this;
    return [
      cypher`MATCH ${pattern}`,
      ...(conditions.length === 0 ? [] : [cypher`WHERE ${this.all(conditions).text}`]),
    ];
  }

  node(nodes: Concept, variable: string): Path {
    const [labels, rest] = this.split(nodes);
    return {
      pattern: `(${variable}${labels.map((name) => `:${word(name)}`).join('')})`,
      conditions: rest === ANY ? [] : [this.condition(rest, { variable })],
    };
  }

  /** One relationship pattern, of any length. */
  relationship(role: Role, variable = ''): string {
    const repeated = role.kind === 'star' ? role.operand : r.repeatedStep(role);
    const { types, direction } = asHop(repeated ?? role) ?? beyond();
    const length = repeated === undefined ? '' : role.kind === 'star' ? '*0..' : '*';
    const inside = `[${variable}${types.length === 0 ? '' : ':'}${types.map(word).join('|')}${length}]`;
    return `${direction === 'backward' ? '<' : ''}-${inside}-${direction === 'forward' ? '>' : ''}`;
  }

  /** True where the node is in the set, or with `holds` false where it is not; elsewhere false or null. */
  condition(concept: Concept, subject: NodeText, holds = true): ConditionText {
    const { cypher } = this;
    const own = (): string => subject.variable ?? beyond();
    const orNot = (text: string): ConditionText => ({ text: holds ? text : cypher`NOT ${text}` });
    switch (concept.kind) {
      case 'not':
        return this.condition(concept.operand, subject, !holds);
      case 'and':
      case 'or': {
        if (concept.operands.length === 0) beyond();
        const parts = concept.operands.map((operand) => this.condition(operand, subject, holds));
        return (concept.kind === 'and') === holds ? this.all(parts) : this.either(parts);
      }
      case 'label':
        return orNot(`${own()}:${word(concept.name)}`);
      case 'nominal':
        return { text: `${own()} ${holds ? '=' : '<>'} ${variableOf(concept) ?? beyond()}` };
      case 'property':
        return this.test(concept, valueOf(subject, concept.key), holds);
      case 'compared': {
        const { key, relation, other } = concept;
        const right =
          other.kind === 'value'
            ? valueText(other.value)
            : other.kind === 'key'
              ? valueOf(subject, other.name)
              : `$${word(other.name)}`;
        const text = `${valueOf(subject, key)} ${relation} ${right}`;
        return { text: holds ? text : cypher`NOT coalesce(${text}, false)` };
      }
      case 'provided':
        return beyond();
      case 'loop':
        return this.condition(s.some(concept.role, variableNode(own())), subject, holds);
      case 'atleast': {
        const path = this.path(concept.role, concept.target, subject);
        const counted = path.conditions.length === 0 ? path.pattern : this.match(path).join(' ');
        return { text: cypher`COUNT { ${counted} } ${holds ? '>=' : '<'} ${String(concept.count)}` };
      }
      case 'some': {
        const { role, target } = concept;
        if (role.kind === 'union' && asHop(role) === undefined)
          return this.condition(
            s.or(role.operands.map((operand) => s.some(operand, target))),
            subject,
            holds,
          );
        const path = this.path(role, target, subject);
        const isPlain = path.conditions.length === 0 && role !== t.ANYWHERE;
        return orNot(isPlain ? path.pattern : cypher`EXISTS { ${this.match(path).join(' ')} }`);
      }
    }
  }

  /** The labels that go into a node's pattern, and what is left for a condition. */
  private split(nodes: Concept): [labels: string[], rest: Concept] {
    const labels = labelsIn(nodes).slice(0, this.mayJoinLabels ? undefined : 1);
    return [
      labels,
      s.and(conjunctsOf(nodes).filter((part) => part.kind !== 'label' || !labels.includes(part.name))),
    ];
  }

  private test({ test }: TermOf<'property'>, value: string, holds: boolean): ConditionText {
    const { cypher } = this;
    if (test.kind === 'present')
      return { text: holds ? cypher`${value} IS NOT NULL` : cypher`${value} IS NULL` };
    if (test.kind === 'type') {
      const typed = cypher`${value} IS :: ${typeText(test.type)}`;
      return { text: holds ? typed : cypher`NOT ${typed}` };
    }
    if (test.kind === 'items' || test.kind === 'matches') return beyond();
    const text =
      test.kind === 'compare'
        ? `${value} ${test.operator} ${valueText(test.bound)}`
        : test.values.length === 1
          ? `${value} = ${valueText(test.values[0])}`
          : cypher`${value} IN ${valueText([...test.values])}`;
    return holds ? { text } : { text: cypher`${value} IS NULL OR NOT ${text}`, isOr: true };
  }

  private path(role: Role, target: Concept, subject: NodeText): Path {
    if (role === t.ANYWHERE) return this.end(target, []);
    const keys =
      role.kind === 'difference' && role.right === t.IDENTITY ? keysCompared(role.left) : undefined;
    if (keys === undefined) {
      const { pattern, conditions } = this.steps(role, target, []);
      return { pattern: `(${subject.variable ?? beyond()})${pattern}`, conditions };
    }
    const other = this.fresh('other');
    const { pattern, conditions } = this.node(target, other);
    const equal = keys.map(
      ({ startKey, endKey }) => `${other}.${word(endKey)} = ${valueOf(subject, startKey)}`,
    );
    const differs = subject.variable === undefined ? [] : [`${other} <> ${subject.variable}`];
    return { pattern, conditions: [...conditions, ...[...equal, ...differs].map((text) => ({ text }))] };
  }

  /** The pattern after its first node. `used` are the edge types before. */
  private steps(role: Role, target: Concept, used: readonly string[]): Path {
    const [first, ...rest] = role.kind === 'sequence' ? role.operands : [role];
    let [step, next] = [first, s.some(r.sequence(rest), target)];
    if (next.kind === 'some') {
      const [second, ...later] = next.role.kind === 'sequence' ? next.role.operands : [next.role];
      const repeated = first.kind === 'star' ? first.operand : first;
      if (second !== first && [first, second].every((part) => part === repeated || part === r.star(repeated)))
        [step, next] = [r.sequence([repeated, r.star(repeated)]), s.some(r.sequence(later), next.target)];
    }
    const { pattern, conditions } = this.end(next, [...used, ...typesIn(step)]);
    return { pattern: this.relationship(step) + pattern, conditions };
  }

  private end(nodes: Concept, used: readonly string[]): Path {
    const variable = conjunctsOf(nodes)
      .map(variableOf)
      .find((name) => name !== undefined);
    if (variable !== undefined)
      return this.node(s.and(conjunctsOf(nodes).filter((part) => part !== variableNode(variable))), variable);
    const [labels, rest] = this.split(nodes);
    const bare = this.node(s.and(labels.map(t.label)), '');
    if (rest === ANY) return bare;
    // One pattern never uses an edge twice, and a path of a constraint may.
    const types = rest.kind === 'some' ? typesIn(rest.role) : [];
    const goesOn = rest.kind === 'some' && types.length > 0 && !types.some((type) => used.includes(type));
    const onward = goesOn ? unlessBeyond(() => this.steps(rest.role, rest.target, used)) : undefined;
    return onward === undefined
      ? this.node(nodes, this.variableFor(nodes))
      : { pattern: bare.pattern + onward.pattern, conditions: onward.conditions };
  }
}

const typesIn = (role: Role): string[] =>
  [...subterms([role])].flatMap((term) => (term.kind === 'edge' ? [term.name] : []));

const variableOf = (concept: Concept): string | undefined =>
  concept.kind === 'nominal' && concept.name.startsWith('\0') ? concept.name.slice(1) : undefined;

const valueOf = ({ variable, values }: NodeText, key: string): string =>
  values?.get(key) ?? `${variable ?? beyond()}.${word(key)}`;

// The older and newer forms of patterns that the server refuses to find together in one clause.

type Style = 'labelColons' | 'labelSymbols' | 'variableLength' | 'quantified';

/** On the tokens of a text, with `w` for each name. A style may be found where it is not, but none is missed. */
const SIGNS: readonly (readonly [Style, RegExp])[] = [
  ['labelColons', /: (?:w|\$ \([^:]*\)) : /],
  ['labelSymbols', /[&!] |[:|(] %|IS |(?<!- \[ (?:w )?): (?:\( )*(?:w|\$ \(.*\))(?: \))* \|/],
  ['variableLength', /- \[ [^\]]*\*/],
  ['quantified', /[->)] (?:[+*]|\{ [0,])|SHORTEST|(?:ANY|ALL) [0(]/],
];

function stylesOf(text: string): Set<Style> {
  const tokens = tokenize(text, (start, end) => ({ source: { name: '', text }, start, end }));
  const signs = tokens.map(({ kind, key }, index) => {
    if (kind !== 'name') return kind === 'symbol' ? key : '0';
    const isLabelTest = key === 'IS' && !/^(?:NULL|NOT|::|TYPED)$/.test(tokens[index + 1].key);
    return isLabelTest || /^(?:SHORTEST|ANY|ALL)$/.test(key) ? key : 'w';
  });
  // A label may be spelled like one of the keywords.
  const outline = `${signs.join(' ')} `.replace(/(?<=: )(?:SHORTEST|ANY|ALL) /g, 'w ');
  return new Set(SIGNS.flatMap(([style, sign]) => (sign.test(outline) ? [style] : [])));
}

export function clash(first: string, second: string): boolean {
  const [own, other] = [stylesOf(first), stylesOf(second)];
  const meet = (one: Style, another: Style): boolean =>
    (own.has(one) && other.has(another)) || (own.has(another) && other.has(one));
  return meet('labelColons', 'labelSymbols') || meet('variableLength', 'quantified');
}
