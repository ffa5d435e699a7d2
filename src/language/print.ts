/** Terms to text. Parsing the text gives the same term. */
import { argumentsOf, type AtomArgument, type AtomPattern, type PatternQuery } from '../logic/pattern.js';
import { memoize } from '../logic/recursion.js';
import * as t from '../logic/terms.js';
import type { Comparand, Concept, Role, Statement, Term, TermOf } from '../logic/terms.js';
import { literalText, testText } from '../logic/values.js';
import type { Use } from './query-uses.js';
import { writeName, writeTerm, writeWord } from './words.js';

/** How tightly a piece of text binds. Each sort of term uses the levels that it needs. */
const [IMPLIES, OR, AND, SEQUENCE, PREFIX, ATOM] = [0, 1, 2, 3, 4, 5];

type Printed = readonly [text: string, level: number];

const writeKey = (key: string): string => `.${writeWord(key)}`;

export const printTerm = (term: Term): string => new Printer().print(term);

export const printEdges = (name: string, test: Concept = t.ANY): string =>
  writeName(name) + (test === t.ANY ? '' : `{${printTerm(test)}}`);

function writeComparand(other: Comparand): string {
  if (other.kind !== 'value')
    return other.kind === 'key' ? writeKey(other.name) : `$${writeWord(other.name)}`;
  return typeof other.value === 'object' ? '…' : literalText(other.value);
}

/** Whether a file can say it. Regression makes twins that differ from their edge, and those print for messages alone. */
export const isWritable = ({ test, twin }: TermOf<'tested'>): boolean =>
  twin === undefined ||
  (twin.test === test &&
    twin.keys.every(([key, twinKey]) => key === twinKey) &&
    twin.apart?.some((role) => role !== t.ANYWHERE) !== true);

function printTwins(role: TermOf<'tested'>): string {
  const keys = role.twin?.keys.map(([key]) => writeKey(key)) ?? [];
  const other = isWritable(role) ? '' : ` with ${printEdges(role.name, role.twin?.test)}`;
  return printEdges(role.name, role.test) + other + (keys.length === 0 ? '' : ` by ${keys.join(', ')}`);
}

/** `no C` in the form that it has if it is about single edges. */
function edgeRule(nodes: Concept): string | undefined {
  if (nodes.kind !== 'some' || nodes.target !== t.ANY || nodes.role.kind !== 'tested') return undefined;
  const { name, test, twin } = nodes.role;
  if (twin !== undefined) return `${twin.apart ? 'unique edge' : 'no parallel'} ${printTwins(nodes.role)}`;
  const [among, failed] = test.kind === 'and' && test.operands.length === 2 ? test.operands : [t.ANY, test];
  return failed.kind === 'not'
    ? `every edge ${printEdges(name, among)} is ${printTerm(failed.operand)}`
    : undefined;
}

const writeVariable = (name: string): string => `?${writeWord(name)}`;
const writeArgument = ({ kind, name }: AtomArgument): string =>
  kind === 'name' ? writeTerm(name) : writeVariable(name);

export function printQuery({
  name,
  head,
  atoms,
  uses = [],
}: Omit<PatternQuery, 'span'> & { uses?: readonly Use[] }): string {
  const items = uses.map((use) => `${writeName(use.name)}(${use.arguments.map(writeArgument).join(', ')})`);
  if (atoms.length > 0) items.push(new Printer().pattern(atoms));
  return `query ${writeName(name)}(${head.map(writeVariable).join(', ')}): ${items.join(', ')}`;
}

export class Printer {
  private readonly printed = memoize((term: Term): Printed => {
    const abbreviation = this.abbreviations.get(term);
    return abbreviation === undefined ? this.render(term) : [writeName(abbreviation), ATOM];
  });

  /** Subterms that have an abbreviation are printed as that name. */
  constructor(private readonly abbreviations: ReadonlyMap<Term, string> = new Map()) {}

  /** Writes out the term itself even if it has an abbreviation. */
  print(term: Term): string {
    return this.render(term)[0];
  }

  pattern(atoms: AtomPattern): string {
    const texts = atoms.map((atom) => {
      const [first, second] = argumentsOf(atom).map(writeArgument);
      if (atom.kind === 'is') return `${first} is ${this.free(atom.concept)}`;
      return `${first} ${atom.kind === 'path' ? `-[${this.free(atom.role)}]->` : '='} ${second}`;
    });
    return texts.join(', ');
  }

  private at(level: number, term: Term): string {
    const [text, actual] = this.printed(term);
    return actual >= level ? text : `(${text})`;
  }

  private free(term: Term): string {
    return this.at(IMPLIES, term);
  }

  private chain(operands: readonly Term[], operator: string, level: number): Printed {
    return [operands.map((operand) => this.at(level + 1, operand)).join(` ${operator} `), level];
  }

  private render(term: Term): Printed {
    if (t.isConcept(term)) return this.concept(term);
    return t.isRole(term) ? this.role(term) : this.statement(term);
  }

  private concept(concept: Concept): Printed {
    switch (concept.kind) {
      case 'label':
        return [writeName(concept.name), ATOM];
      case 'nominal':
        return [`{${writeTerm(concept.name)}}`, ATOM];
      case 'property':
        if (concept.test.kind === 'present') return [`has(${writeKey(concept.key)})`, ATOM];
        return [`${writeKey(concept.key)} ${testText(concept.test)}`, ATOM];
      case 'compared':
        return [`${writeKey(concept.key)} ${concept.relation} ${writeComparand(concept.other)}`, ATOM];
      case 'not':
        return this.complement(concept.operand);
      case 'and': {
        if (concept === t.ANY) return ['any', ATOM];
        const [least, most] = concept.operands;
        const isExact =
          concept.operands.length === 2 &&
          least.kind === 'atleast' &&
          most === t.not(t.atleast(least.count + 1, least.role, least.target));
        return isExact
          ? this.call(`exactly(${least.count}, `, least)
          : this.chain(concept.operands, '&', AND);
      }
      case 'or': {
        if (concept === t.NONE) return ['none', ATOM];
        const names = concept.operands.map(nameOf);
        return names.includes(undefined)
          ? this.chain(concept.operands, '|', OR)
          : [`{${names.join(', ')}}`, ATOM];
      }
      case 'some':
        return this.call('some(', concept);
      case 'atleast':
        return this.call(`atleast(${concept.count}, `, concept);
      // For messages alone: `regress` removes these first.
      case 'provided':
        return [`(any if ${this.free(concept.statement)})`, ATOM];
      case 'loop':
        return [`loop(${this.free(concept.role)})`, ATOM];
    }
  }

  private complement(operand: Concept): Printed {
    if (!this.abbreviations.has(operand)) {
      if (operand.kind === 'atleast' && operand.count > 0)
        return this.call(`atmost(${operand.count - 1}, `, operand);
      if (operand.kind === 'some' && operand.target.kind === 'not') {
        return [`only(${this.free(operand.role)}, ${this.free(operand.target.operand)})`, ATOM];
      }
    }
    return [`!${this.at(PREFIX, operand)}`, PREFIX];
  }

  private call(head: string, { role, target }: TermOf<'some' | 'atleast'>): Printed {
    return [`${head}${this.free(role)}${target === t.ANY ? '' : `, ${this.free(target)}`})`, ATOM];
  }

  private role(role: Role): Printed {
    switch (role.kind) {
      case 'edge':
        return [writeName(role.name), ATOM];
      case 'tested':
        if (role.twin === undefined) return [printEdges(role.name, role.test), ATOM];
        return [`${role.twin.apart ? 'repeated' : 'parallel'}(${printTwins(role)})`, ATOM];
      case 'wildcard':
        return [role === t.WILDCARD ? '_' : `_ except(${role.except.map(writeName).join(', ')})`, ATOM];
      case 'anywhere':
        return ['anywhere', ATOM];
      case 'same': {
        const keys = new Set([role.startKey, role.endKey]);
        return [`same(${[...keys].map(writeKey).join(', ')})`, ATOM];
      }
      case 'test':
        return [`[${this.free(role.concept)}]`, ATOM];
      case 'inverse':
        return [`^${this.at(PREFIX, role.operand)}`, PREFIX];
      case 'star':
        return [`${this.at(ATOM, role.operand)}*`, ATOM];
      case 'sequence': {
        const repeated = t.repeatedRole(role);
        if (repeated !== undefined) return [`${this.at(ATOM, repeated)}+`, ATOM];
        const pair = pairOf(role);
        return pair === undefined ? this.chain(role.operands, '/', SEQUENCE) : [`{${pair}}`, ATOM];
      }
      case 'union': {
        const { operands } = role;
        if (operands.length === 2 && operands[0] === t.IDENTITY)
          return [`${this.at(ATOM, operands[1])}?`, ATOM];
        const pairs = operands.map(pairOf);
        return pairs.includes(undefined) ? this.chain(operands, '|', OR) : [`{${pairs.join(', ')}}`, ATOM];
      }
      case 'intersection':
      case 'difference': {
        const operator = role.kind === 'intersection' ? '&' : '\\';
        return [`${this.at(AND, role.left)} ${operator} ${this.at(SEQUENCE, role.right)}`, AND];
      }
    }
  }

  private statement(statement: Statement): Printed {
    switch (statement.kind) {
      case 'exists':
        return [this.assertion(statement.concept, '=') ?? `exists ${this.free(statement.concept)}`, ATOM];
      case 'negation': {
        const { operand } = statement;
        if (operand.kind !== 'exists') return [`not ${this.at(PREFIX, operand)}`, PREFIX];
        return [
          this.assertion(operand.concept, '!=') ??
            edgeRule(operand.concept) ??
            `no ${this.free(operand.concept)}`,
          ATOM,
        ];
      }
      case 'conjunction':
        return statement === t.TRUE ? ['no none', ATOM] : this.chain(statement.operands, 'and', AND);
      case 'disjunction': {
        if (statement === t.FALSE) return ['exists none', ATOM];
        const [premise, conclusion] = statement.operands;
        const isEdgeRule =
          premise.kind === 'negation' &&
          premise.operand.kind === 'exists' &&
          edgeRule(premise.operand.concept) !== undefined;
        if (statement.operands.length > 2 || premise.kind !== 'negation' || isEdgeRule)
          return this.chain(statement.operands, 'or', OR);
        return [`${this.at(OR, premise.operand)} implies ${this.free(conclusion)}`, IMPLIES];
      }
      case 'every':
        return [`every ${this.free(statement.subject)} is ${this.free(statement.predicate)}`, ATOM];
      case 'disjoint':
        return [`disjoint(${statement.concepts.map((concept) => this.free(concept)).join(', ')})`, ATOM];
      case 'endpoints':
        return [
          `edge ${this.free(statement.role)}: ${this.free(statement.start)} -> ${this.free(statement.end)}`,
          ATOM,
        ];
      case 'within': {
        const from = statement.from === t.ANY ? '' : ` from ${this.free(statement.from)}`;
        return [`path ${this.free(statement.left)} within ${this.free(statement.right)}${from}`, ATOM];
      }
      case 'match': {
        const alternatives = statement.conclusions.map((atoms) => this.pattern(atoms)).join(' || ');
        return [`match ${this.pattern(statement.premise)} then ${alternatives || '?x is none'}`, ATOM];
      }
      case 'keep': {
        const { kept, key } = statement;
        return [
          `keep ${t.isRole(kept) ? 'edge ' : key === undefined ? '' : `${writeKey(key)} on `}${this.free(kept)}`,
          ATOM,
        ];
      }
      case 'acyclic':
        return [`acyclic ${this.free(statement.role)}`, ATOM];
      case 'unique':
        return [`unique ${this.free(statement.concept)} by ${statement.keys.map(writeKey).join(', ')}`, ATOM];
    }
  }

  /** `exists {a} & C` in one of its short forms, or with `!=` its negation. */
  private assertion(concept: Concept, equality: '=' | '!='): string | undefined {
    if (concept.kind !== 'and' || concept.operands.length !== 2) return undefined;
    const [subject, other] = concept.operands.map(nameOf);
    const predicate = concept.operands[1];
    if (subject === undefined) return undefined;
    if (other !== undefined) return `${subject} ${equality} ${other}`;
    const prefix = equality === '=' ? subject : `not ${subject}`;
    if (predicate.kind === 'some' && predicate.target.kind === 'nominal') {
      return `${prefix} -[${this.free(predicate.role)}]-> ${writeTerm(predicate.target.name)}`;
    }
    return `${prefix} is ${this.free(predicate)}`;
  }
}

const nameOf = (concept: Concept): string | undefined =>
  concept.kind === 'nominal' ? writeTerm(concept.name) : undefined;

function pairOf(role: Role): string | undefined {
  if (role.kind !== 'sequence' || role.operands.length !== 3 || role.operands[1] !== t.ANYWHERE)
    return undefined;
  const [start, , end] = role.operands.map((part) =>
    part.kind === 'test' ? nameOf(part.concept) : undefined,
  );
  return start === undefined || end === undefined ? undefined : `${start} -> ${end}`;
}
