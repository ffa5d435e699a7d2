/** Finds path constraints that start at a declared type and do not fit the declarations. */
import { InputProblem, type Problem, reject } from '../logic/errors.js';
import type { Constraint, Span } from '../logic/script.js';
import type { Concept, Statement, TermOf } from '../logic/terms.js';
import { type EdgeWord, leadingSteps, originOf } from './path-constraint.js';
import type { Mention } from './syntax.js';
import { membershipOf, type Types } from './types.js';

const MAX_LISTED_FIELDS = 20;

export class TypeCheck {
  private readonly typeOfName = new Map<string, string>();

  /** `facts` may give names their types, as in `root is Library`. */
  constructor(
    private readonly types: Types,
    facts: readonly Constraint[],
    private readonly mentions: readonly Mention[],
  ) {
    for (const part of facts.flatMap(({ statement }) => partsOf(statement))) {
      const member = membershipOf(part);
      if (member !== undefined && types.has(member.label)) this.typeOfName.set(member.name, member.label);
    }
  }

  firstProblem(constraints: Iterable<Constraint>): Problem | undefined {
    try {
      for (const { statement, span } of constraints)
        for (const part of partsOf(statement)) if (part.kind === 'within') this.check(part, span);
      return undefined;
    } catch (error) {
      if (error instanceof InputProblem) return error.problem;
      throw error;
    }
  }

  private check({ left, right, from }: TermOf<'within'>, span: Span): void {
    const start = (from.kind === 'and' ? from.operands : [from])
      .map((nodes) => this.typeOf(nodes, span))
      .find((type) => type !== undefined);
    if (start === undefined) return;
    const [there, also, back] = [leadingSteps(left), leadingSteps(right), leadingSteps(right, true)];
    const [leftEnd, rightEnd] = [there, also].map(({ word }) => this.follow(start, word, span));
    if (!there.isWhole) return;
    if (also.isWhole && leftEnd !== rightEnd) {
      reject(
        `the two paths end in different types, \`${leftEnd}\` and \`${rightEnd}\``,
        span,
        `no node has two types, so end both in the same one; ${this.fieldsOf(start)}`,
      );
    }
    if (also.isWhole || !back.isWhole) return;
    const end = this.follow(leftEnd, back.word, span);
    if (end === start) return;
    reject(
      `the path back from \`${leftEnd}\` ends in \`${end}\`, not in \`${start}\``,
      span,
      `no node has two types, so end it in \`${start}\`; ${this.fieldsOf(leftEnd)}`,
    );
  }

  private typeOf(nodes: Concept, span: Span): string | undefined {
    const origin = originOf(nodes);
    if (origin === undefined) return undefined;
    const { kind, name } = origin.start;
    const type = kind === 'label' ? name : this.typeOfName.get(name);
    return type !== undefined && this.types.has(type) ? this.follow(type, origin.prefix, span) : undefined;
  }

  private follow(start: string, word: EdgeWord, span: Span): string {
    return word.reduce(
      (type, name) =>
        this.types.get(type)?.fields.get(name)?.target.name ??
        reject(
          `the type \`${type}\` has no field \`${name}\``,
          this.placeOf(name, span),
          this.fieldsOf(type),
        ),
      start,
    );
  }

  /** Terms have no places, so an edge type that the constraint has twice is shown by all of the constraint. */
  private placeOf(edge: string, whole: Span): Span {
    const places = this.mentions.filter(
      ({ kind, name, span }) =>
        kind === 'edge' &&
        name === edge &&
        span.source === whole.source &&
        span.start >= whole.start &&
        span.end <= whole.end,
    );
    return places.length === 1 ? places[0].span : whole;
  }

  private fieldsOf(type: string): string {
    const names = [...(this.types.get(type)?.fields.keys() ?? [])].map((name) => `\`${name}\``);
    if (names.length === 0) return `\`${type}\` is declared without fields`;
    if (names.length > MAX_LISTED_FIELDS) names.splice(MAX_LISTED_FIELDS, Infinity, '…');
    return `\`${type}\` has ${names.join(', ')}`;
  }
}

const partsOf = (statement: Statement): readonly Statement[] =>
  statement.kind === 'conjunction' ? statement.operands : [statement];
