/**
 * Migrations do the same to many parts of a schema. If a file keeps a constraint, then so it does after any one-to-one
 * renaming of the words of the file, the constraint and the premises that the proof used. So one proof serves them all.
 */
import type { CypherFile } from '../../cypher/parse/ast.js';
import { type Template, templateOf } from '../../cypher/parse/template.js';
import { append, getOrCreate } from '../../logic/collections.js';
import type { Constraint } from '../../logic/script.js';
import { matched, shapeOf } from '../../logic/shape.js';
import type { Statement, Term } from '../../logic/terms.js';
import { valueTestsIn } from '../../logic/traverse.js';
import { hasWildcard } from '../../logic/vocabulary.js';
import type { Premises } from '../premises.js';

interface Proved {
  readonly names: readonly string[];
  readonly goal: Statement;
  readonly used: readonly Constraint[];
}

/** From the names of the proved file to those of the other. No two have one image. */
type Renaming = ReadonlyMap<string, string>;

const MAX_FOR_A_KEY = 6;
const MAX_USED = 12;
const NO_WORDS = new Map<Term, Term>();

const members = new WeakMap<Statement, ReadonlySet<string> | undefined>();

/** The labels of a `disjoint` of nothing but different labels. It says the same in whatever order they stand. */
const membersOf = (statement: Statement): ReadonlySet<string> | undefined =>
  getOrCreate(members, statement, () => {
    if (statement.kind !== 'disjoint') return undefined;
    const labels = new Set(statement.concepts.flatMap((each) => (each.kind === 'label' ? each.name : [])));
    return labels.size === statement.concepts.length ? labels : undefined;
  });

/** The renaming, extended so that it turns one statement into the other. */
function extended(renaming: Renaming, from: Statement, to: Statement): Renaming | undefined {
  const words = matched(from, to, NO_WORDS);
  if (words === undefined) return undefined;
  const result = new Map(renaming);
  for (const [word, image] of words) {
    if (word.kind === 'nominal' || (result.get(word.detail) ?? image.detail) !== image.detail)
      return undefined;
    result.set(word.detail, image.detail);
  }
  return new Set(result.values()).size === result.size ? result : undefined;
}

const byPremises = new WeakMap<Premises, LookAlikes>();

export class LookAlikes {
  private readonly proved = new Map<string, Proved[]>();
  private readonly templates = new WeakMap<CypherFile, { template: Template | undefined }>();
  /** The strings of the premises, which no renaming moves. */
  private readonly fixed = new Set<string>();
  /** Some premise can tell how a string is spelled. */
  private readonly readsText: boolean;

  private constructor(private readonly premises: Premises) {
    const tests = valueTestsIn(premises.constraints.map(({ statement }) => statement));
    this.readsText = tests.some((each) =>
      each.kind === 'compared' ? each.relation !== '=' : each.test.kind === 'matches',
    );
    for (const term of tests)
      for (const value of term.kind === 'property' && term.test.kind === 'oneOf' ? term.test.values : [])
        if (typeof value === 'string') this.fixed.add(value);
  }

  static under(premises: Premises): LookAlikes {
    return getOrCreate(byPremises, premises, () => new LookAlikes(premises));
  }

  remember(file: CypherFile, { statement: goal }: Constraint, used: readonly Constraint[]): void {
    const question = this.questionOf(file, goal);
    if (
      question === undefined ||
      used.length > MAX_USED ||
      used.some(({ statement }) => hasWildcard(statement))
    )
      return;
    const { key, names } = question;
    if ((this.proved.get(key)?.length ?? 0) < MAX_FOR_A_KEY) append(this.proved, key, { names, goal, used });
  }

  /** The premises from which the file keeps the goal, by the proof for another file. */
  recall(file: CypherFile, { statement: goal }: Constraint): Constraint[] | undefined {
    const question = this.proved.size > 0 ? this.questionOf(file, goal) : undefined;
    if (question === undefined) return undefined;
    for (const proved of this.proved.get(question.key) ?? []) {
      const used = this.counterparts(proved, question, goal);
      if (used !== undefined) return used;
    }
    return undefined;
  }

  /** A proof may rest on the node that a name stands for without saying so, and a new rule may have other strings. */
  private questionOf(file: CypherFile, goal: Statement): Template | undefined {
    const { premises, templates, fixed } = this;
    if (this.readsText || premises.names.size > 0 || premises.stating(goal) === undefined) return undefined;
    const { template } = getOrCreate(templates, file, () => ({
      template: templateOf(file.statements, fixed),
    }));
    const shape = template && shapeOf([goal]);
    return template && shape && { key: `${shape.key}${template.key}`, names: template.names };
  }

  private counterparts(proved: Proved, { names }: Template, goal: Statement): Constraint[] | undefined {
    let renaming: Renaming | undefined = new Map(proved.names.map((name, index) => [name, names[index]]));
    const unmoved: Statement[] = [];
    const counterparts: Constraint[] = [];
    if (goal === proved.goal && membersOf(goal) !== undefined) unmoved.push(goal);
    else renaming = extended(renaming, proved.goal, goal);
    for (const used of proved.used) {
      if (renaming === undefined) return undefined;
      if (membersOf(used.statement) !== undefined) {
        unmoved.push(used.statement);
        counterparts.push(used);
        continue;
      }
      const before: Renaming = renaming;
      const symbols = [...before.values()].flatMap((name) => [`label ${name}`, `edge ${name}`]);
      const found = this.premises
        .triggeredBy(symbols)
        .find(({ statement }) => (renaming = extended(before, used.statement, statement)) !== undefined);
      if (found === undefined) return undefined;
      counterparts.push(found);
    }
    // Then the renaming is part of one that takes the labels of each such `disjoint` to those labels again.
    const pairs = [...(renaming ?? [])];
    const staysWithin = (labels?: ReadonlySet<string>): boolean =>
      pairs.every(([name, image]) => labels?.has(name) === labels?.has(image));
    return renaming !== undefined && unmoved.map(membersOf).every(staysWithin) ? counterparts : undefined;
  }
}
