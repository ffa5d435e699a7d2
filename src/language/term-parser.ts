/** The grammar of node sets, paths and statements. Chains of operators are loops, so only brackets nest. */
import { EmbeddedActionsParser, type IOrAlt, type IToken } from 'chevrotain';
import { parameterName } from '../logic/names.js';
import type { Source, Span } from '../logic/script.js';
import * as t from '../logic/terms.js';
import type { Concept, Role, Statement } from '../logic/terms.js';
import type { Comparison, Literal, PropertyTest } from '../logic/values.js';
import { type Fixed, fixed, Key, Name, Numeral, Parameter, spanOf, Text, TOKEN_TYPES } from './lexer.js';
import { readCount, readNumber, readString, readType } from './literals.js';
import { type Expectation, expectations } from './syntax-errors.js';
import type { Mention } from './syntax.js';
import { readWord } from './words.js';

/**
 * Chevrotain runs each rule once with placeholders to learn the grammar, so whatever looks at a parsed value
 * is wrapped in `ACTION`. The numbers tell apart calls of one kind within a rule.
 */
export abstract class TermParser extends EmbeddedActionsParser {
  protected source: Source = { name: '', text: '' };
  protected mentions: Mention[] = [];

  constructor() {
    super(TOKEN_TYPES, { maxLookahead: 1, errorMessageProvider: expectations, skipValidations: true });
  }

  protected word(text: Fixed, index = 0): IToken {
    return this.consume(index, fixed(text));
  }

  protected choose<Result>(index: number, expected: Expectation, choices: (() => Result)[]): Result {
    const alternatives: IOrAlt<Result>[] = choices.map((choice) => ({ ALT: choice }));
    return this.or(index, { DEF: alternatives, ERR_MSG: expected }) as Result;
  }

  /** One or more items with a separator between them. */
  protected list<Item>(index: number, separator: Fixed, item: (index: number) => Item): Item[] {
    const items = [item(2 * index + 10)];
    this.many(index + 10, () => {
      this.word(separator, index + 10);
      items.push(item(2 * index + 11));
    });
    return items;
  }

  protected spanFrom(first: IToken): Span {
    return spanOf(this.source, first, this.LA(0));
  }

  protected mention(kind: Mention['kind'], token: IToken, written = false): string {
    return this.ACTION(() => {
      const name = readWord(kind === 'key' || kind === 'parameter' ? token.image.slice(1) : token.image);
      this.mentions.push({ kind, name, span: spanOf(this.source, token), written });
      return name;
    });
  }

  protected read<Result>(token: IToken, reader: (span: Span) => Result): Result {
    return this.ACTION(() => reader(spanOf(this.source, token)));
  }

  protected readonly literal = this.RULE('literal', (): Literal =>
    this.choose<Literal>(0, 'a value', [
      () => this.read(this.CONSUME(Text), readString),
      () => this.read(this.CONSUME(Numeral), readNumber),
      () => this.word('true').image === 'true',
      () => this.word('false').image === 'true',
    ]),
  );

  private readonly node = this.RULE('node', (): Concept => {
    const name = this.choose(0, 'a name or a parameter', [
      () => this.mention('name', this.CONSUME(Name)),
      () => {
        const parameter = this.mention('parameter', this.CONSUME(Parameter));
        return this.ACTION(() => parameterName(parameter));
      },
    ]);
    return this.ACTION(() => t.nominal(name));
  });

  protected readonly concept = this.RULE('concept', (): Concept => {
    const groups = this.list(0, '|', (outer) =>
      this.list(outer, '&', (inner) => this.subrule(inner, this.conceptAtom)),
    );
    return this.ACTION(() => t.or(groups.map(t.and)));
  });

  private readonly conceptChoices: IOrAlt<Concept>[] = [
    (): Concept => {
      const name = this.mention('label', this.CONSUME(Name));
      return this.ACTION(() => t.label(name));
    },
    (): Concept => (this.word('any'), t.ANY),
    (): Concept => (this.word('none'), t.NONE),
    (): Concept => this.enclosed('(', () => this.SUBRULE(this.concept), ')'),
    (): Concept => {
      const nodes = this.enclosed(
        '{',
        () => this.optionalList((index) => this.subrule(index, this.node)),
        '}',
      );
      return this.ACTION(() => t.or(nodes));
    },
    (): Concept => this.SUBRULE(this.quantified),
    (): Concept => {
      this.word('loop');
      const role = this.enclosed('(', () => this.SUBRULE(this.role), ')', 1);
      return this.ACTION(() => t.loop(role));
    },
    (): Concept => {
      this.word('has');
      const key = this.enclosed('(', () => this.mention('key', this.CONSUME(Key)), ')', 2);
      return this.ACTION(() => t.property(key, { kind: 'present' }));
    },
    (): Concept => {
      const key = this.mention('key', this.CONSUME1(Key));
      const test = this.SUBRULE(this.propertyTest);
      return this.ACTION(() => t.property(key, test));
    },
  ].map((choice) => ({ ALT: choice }));

  private readonly conceptAtom = this.RULE('conceptAtom', (): Concept => {
    const negations = this.count('!');
    const atom = this.OR({ DEF: this.conceptChoices, ERR_MSG: 'a node set' satisfies Expectation });
    return this.ACTION(() => repeat(negations, t.not, atom));
  });

  private readonly quantified = this.RULE('quantified', (): Concept => {
    const counted = (word: Fixed, index: number) => (): [string, number] => {
      this.word(word);
      this.word('(', index);
      const count = this.read(this.consume(index, Numeral), readCount);
      this.word(',', index);
      return [word, count];
    };
    const plain = (word: Fixed, index: number) => (): [string, number] => {
      this.word(word);
      this.word('(', index);
      return [word, 0];
    };
    const head = this.choose(0, 'a node set', [
      plain('some', 1),
      plain('only', 2),
      counted('atleast', 3),
      counted('atmost', 4),
      counted('exactly', 5),
    ]);
    const role = this.SUBRULE(this.role);
    // `only(R)` would hold everywhere, so it is surely a slip.
    this.ACTION(() => head[0] === 'only' && this.LA(1).image !== ',' && this.word(',', 6));
    const target = this.OPTION(() => (this.word(','), this.SUBRULE(this.concept)));
    this.word(')');
    return this.ACTION(() => quantify(head[0], head[1], role, target ?? t.ANY));
  });

  private readonly propertyTest = this.RULE('propertyTest', (): PropertyTest => {
    const comparison = (operator: Comparison, index: number) => (): PropertyTest => {
      this.word(operator);
      return { kind: 'compare', operator, bound: this.read(this.consume(index, Numeral), readNumber) };
    };
    return this.choose<PropertyTest>(0, 'a property test', [
      () => (this.word('='), { kind: 'oneOf', values: [this.SUBRULE(this.literal)] }),
      () => {
        this.word('in');
        const values = this.enclosed(
          '[',
          () => this.optionalList((index) => this.subrule(index, this.literal)),
          ']',
        );
        return { kind: 'oneOf', values };
      },
      () => (this.word('::'), { kind: 'type', type: this.read(this.CONSUME(Name), readType) }),
      ...(['<', '<=', '>', '>='] as const).map(comparison),
    ]);
  });

  protected readonly role = this.RULE('role', (): Role => {
    const operands = this.list(0, '|', (index) => this.subrule(index, this.combinedRole));
    return this.ACTION(() => t.union(operands));
  });

  private readonly combinedRole = this.RULE('combinedRole', (): Role => {
    const sequence = (index: number): Role => {
      const parts = this.list(index, '/', (inner) => this.subrule(inner, this.roleAtom));
      return this.ACTION(() => t.sequence(parts));
    };
    let left = sequence(0);
    this.MANY(() => {
      const combine = this.choose(0, 'a path', [
        () => (this.word('&'), t.intersection),
        () => (this.word('\\'), t.difference),
      ]);
      const right = sequence(1);
      left = this.ACTION(() => combine(left, right));
    });
    return left;
  });

  private readonly roleChoices: IOrAlt<Role>[] = [
    (): Role => {
      const name = this.mention('edge', this.CONSUME(Name));
      return this.ACTION(() => t.edge(name));
    },
    (): Role => (this.word('anywhere'), t.ANYWHERE),
    (): Role => this.enclosed('(', () => this.SUBRULE(this.role), ')'),
    (): Role => {
      const concept = this.enclosed('[', () => this.SUBRULE(this.concept), ']');
      return this.ACTION(() => t.test(concept));
    },
    (): Role => {
      const pairs = this.enclosed(
        '{',
        () => this.optionalList((index) => this.subrule(index, this.pair)),
        '}',
      );
      return this.ACTION(() => t.union(pairs));
    },
    (): Role => {
      this.word('same');
      this.word('(', 1);
      const startKey = this.mention('key', this.CONSUME(Key));
      const endKey = this.OPTION1(() => (this.word(','), this.mention('key', this.CONSUME1(Key))));
      this.word(')', 1);
      return this.ACTION(() => t.same(startKey, endKey ?? startKey));
    },
  ].map((choice) => ({ ALT: choice }));

  private readonly roleAtom = this.RULE('roleAtom', (): Role => {
    const inversions = this.count('^');
    let role = this.OR({ DEF: this.roleChoices, ERR_MSG: 'a path' satisfies Expectation });
    this.MANY1(() => {
      const suffix = this.choose(1, 'a path', [
        () => (this.word('*'), t.star),
        () => (this.word('+'), t.plus),
        () => (this.word('?'), (operand: Role): Role => t.union([t.IDENTITY, operand])),
      ]);
      role = this.ACTION(() => suffix(role));
    });
    return this.ACTION(() => repeat(inversions, t.inverse, role));
  });

  private readonly pair = this.RULE('pair', (): Role => {
    const start = this.SUBRULE(this.node);
    this.word('->');
    const end = this.SUBRULE1(this.node);
    return this.ACTION(() => t.sequence([t.test(start), t.ANYWHERE, t.test(end)]));
  });

  protected readonly statement = this.RULE('statement', (): Statement => {
    const chain = this.list(0, 'implies', (index) => this.subrule(index, this.alternatives));
    return this.ACTION(() =>
      chain.reduceRight((conclusion, premise) => t.disjunction([t.negation(premise), conclusion])),
    );
  });

  private readonly alternatives = this.RULE('alternatives', (): Statement => {
    const groups = this.list(0, 'or', (outer) =>
      this.list(outer, 'and', (inner) => this.subrule(inner, this.statementAtom)),
    );
    return this.ACTION(() => t.disjunction(groups.map(t.conjunction)));
  });

  private readonly statementChoices: IOrAlt<Statement>[] = [
    (): Statement => {
      this.word('every');
      const subject = this.SUBRULE(this.concept);
      this.word('is');
      const predicate = this.SUBRULE1(this.concept);
      return this.ACTION(() => t.every(subject, predicate));
    },
    (): Statement => {
      this.word('exists');
      const concept = this.SUBRULE2(this.concept);
      return this.ACTION(() => t.exists(concept));
    },
    (): Statement => {
      this.word('no');
      const concept = this.SUBRULE3(this.concept);
      return this.ACTION(() => t.negation(t.exists(concept)));
    },
    (): Statement => {
      this.word('disjoint');
      this.word('(');
      const first = this.SUBRULE4(this.concept);
      this.word(',');
      const others = this.list(0, ',', (index) => this.subrule(index, this.concept));
      this.word(')');
      return this.ACTION(() => t.disjoint([first, ...others]));
    },
    (): Statement => {
      this.word('edge');
      const role = this.SUBRULE(this.role);
      this.word(':');
      const start = this.SUBRULE5(this.concept);
      this.word('->');
      const end = this.SUBRULE6(this.concept);
      return this.ACTION(() => t.endpoints(role, start, end));
    },
    (): Statement => {
      this.word('path');
      const left = this.SUBRULE1(this.role);
      this.word('within');
      const right = this.SUBRULE2(this.role);
      const from = this.OPTION(() => (this.word('from'), this.SUBRULE7(this.concept)));
      return this.ACTION(() => t.within(left, right, from ?? t.ANY));
    },
    (): Statement => {
      this.word('acyclic');
      const role = this.SUBRULE3(this.role);
      return this.ACTION(() => t.acyclic(role));
    },
    (): Statement => {
      this.word('unique');
      const concept = this.SUBRULE8(this.concept);
      this.word('by');
      const keys = this.list(1, ',', (index) => this.mention('key', this.consume(index, Key)));
      return this.ACTION(() => t.unique(concept, keys));
    },
    (): Statement => this.enclosed('(', () => this.SUBRULE(this.statement), ')', 1),
    (): Statement => this.SUBRULE(this.assertion),
  ].map((choice) => ({ ALT: choice }));

  private readonly statementAtom = this.RULE('statementAtom', (): Statement => {
    const negations = this.count('not');
    const atom = this.OR({ DEF: this.statementChoices, ERR_MSG: 'a statement' satisfies Expectation });
    return this.ACTION(() => repeat(negations, t.negation, atom));
  });

  private readonly assertion = this.RULE('assertion', (): Statement => {
    const subject = this.SUBRULE(this.node);
    const is = (concept: Concept): Statement => this.ACTION(() => t.exists(t.and([subject, concept])));
    return this.choose(0, '`is`, `=`, `!=` or `-[`', [
      () => (this.word('is'), is(this.SUBRULE(this.concept))),
      () => (this.word('='), is(this.SUBRULE1(this.node))),
      () => {
        this.word('!=');
        const equal = is(this.SUBRULE2(this.node));
        return this.ACTION(() => t.negation(equal));
      },
      () => {
        const role = this.enclosed('-[', () => this.SUBRULE(this.role), ']');
        this.word('->');
        const end = this.SUBRULE3(this.node);
        return is(this.ACTION(() => t.some(role, end)));
      },
    ]);
  });

  protected enclosed<Inner>(open: Fixed, inner: () => Inner, close: Fixed, index = 0): Inner {
    this.word(open, index);
    const result = inner();
    this.word(close, index);
    return result;
  }

  protected optionalList<Item>(item: (index: number) => Item): Item[] {
    return this.OPTION(() => this.list(5, ',', item)) ?? [];
  }

  private count(prefix: Fixed): number {
    let count = 0;
    this.MANY(() => (this.word(prefix), count++));
    return count;
  }
}

function repeat<Sort>(times: number, wrap: (term: Sort) => Sort, term: Sort): Sort {
  let wrapped = term;
  for (let done = 0; done < times; done++) wrapped = wrap(wrapped);
  return wrapped;
}

function quantify(word: string, count: number, role: Role, target: Concept): Concept {
  if (word === 'some') return t.some(role, target);
  if (word === 'only') return t.not(t.some(role, t.not(target)));
  const atleast = t.atleast(count, role, target);
  if (word === 'atleast') return atleast;
  const atmost = t.not(t.atleast(count + 1, role, target));
  return word === 'atmost' ? atmost : t.and([atleast, atmost]);
}
