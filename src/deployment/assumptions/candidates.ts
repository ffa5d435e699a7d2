/** The assumptions that could be made for a job. */
import type { CypherStatement } from '../../cypher/parse/ast.js';
import { declarationOf } from '../../cypher/parse/constraints.js';
import { endsIn, sketchOf } from '../../cypher/parse/sketch.js';
import { wordsExpectedBy } from '../../cypher/parse/words.js';
import { statementOf } from '../../cypher/server/declaration.js';
import { Evaluator } from '../../graph/evaluate.js';
import { printTerm } from '../../language/print.js';
import { writeWord } from '../../language/words.js';
import { cached, getOrCreate } from '../../logic/collections.js';
import { everyEdge, noEdge } from '../../logic/edge-rules.js';
import { hasType } from '../../verify/cypher/declared-arguments.js';
import { allSteps, type Constraint, termsOf } from '../../logic/script.js';
import * as t from '../../logic/terms.js';
import type { Statement } from '../../logic/terms.js';
import { edgeKeysOf, subterms } from '../../logic/traverse.js';
import { edgeKeySymbol, symbol, symbolOf, vocabularyOf } from '../../logic/vocabulary.js';
import type { Assumption, AssumptionName } from '../../verify/assumption.js';
import type { Counterexample } from '../../verify/confirm.js';
import { isAction } from '../../verify/verifier.js';
import type { Job } from '../job.js';
import type { Script } from '../scripts.js';
import { LabelOverlaps, labelsIn } from './labels.js';
import { introducedBy } from './new-words.js';
import { printType, writtenTypes } from './parameters.js';

/** With more labels than this, a pair is only assumed once a counterexample has it. */
const MAX_PAIRED = 16;

const sketched = cached(sketchOf);
const code = (word: string): string => `\`${word}\``;
const premise = (name: AssumptionName, statement: Statement, oddity: string): Assumption => ({
  name,
  statement,
  text: printTerm(statement),
  oddity,
});
const statementsOf = (scripts: readonly Script[]): CypherStatement[] =>
  scripts.flatMap((script) => (isAction(script) ? [] : script.statements));

/** The labels that each step of the actions speaks of, and those that each node of the Cypher has. */
const labelGroupsOf = (scripts: readonly Script[]): Iterable<string>[] => [
  ...scripts
    .flatMap((script) => (isAction(script) ? allSteps(script.steps) : []))
    .map((step) => [...labelsIn(termsOf(step)), ...(step.kind === 'label' ? [step.name] : [])]),
  ...statementsOf(scripts).flatMap((statement) => sketched(statement).nodes.map(({ names }) => names)),
];

export class Candidates {
  private readonly overlaps: LabelOverlaps;
  private readonly pairs = new Map<Statement, Assumption>();
  /** All but the pairs of labels. */
  private readonly listed: readonly Assumption[];
  /** For a constraint, that its command took effect. For a question, that the command meets no data. */
  private readonly ofCommands: { readonly taken: Assumption[]; readonly unused: Assumption[] };
  private readonly ownLabels: readonly string[];
  private readonly old: readonly Statement[];

  constructor(private readonly job: Job) {
    const { scripts, premises, goals } = job.terms;
    const all = [...scripts, ...job.surroundings.scripts()];
    const sketches = statementsOf(all).map(sketched);
    this.old = premises.constraints.map(({ statement }) => statement);
    const rules = [...new Set([...this.old, ...goals.map(({ statement }) => statement)])];
    const roaming = [
      ...sketches.flatMap((sketch) => sketch.roaming),
      ...all
        .flatMap((script) => (isAction(script) ? allSteps(script.steps) : []))
        .flatMap((step) =>
          step.kind === 'label' && step.change === 'add' && labelsIn([step.nodes]).length === 0
            ? step.name
            : [],
        ),
    ];
    this.overlaps = new LabelOverlaps(rules, labelGroupsOf(all), new Set(roaming));

    const own = new Map(statementsOf(scripts).map((statement) => [statement, sketched(statement)]));
    const given = new Set(
      [...subterms(rules)].flatMap((term) =>
        term.kind === 'endpoints' ? [...vocabularyOf(term.role).symbols] : [],
      ),
    );
    const ends = [...endsIn(sketches)].filter(
      ([type, sides]) => !given.has(symbol('edge', type)) && sides.flat().length > 0,
    );
    const typed = [...writtenTypes(own, rules, (labels) => this.overlaps.implied(labels))];
    this.ofCommands = {
      taken: this.declaredIfAbsent(statementsOf(scripts)),
      unused: this.newlyConstrained(statementsOf(scripts)),
    };
    this.listed = [
      ...this.newWords(goals),
      ...ends.map(([type, sides]) => {
        const [from, to] = sides.map((labels) => (labels.length === 0 ? t.ANY : t.or(labels.map(t.label))));
        const way = sides.flatMap((labels, side) =>
          labels.length === 0 ? [] : `${['from', 'to'][side]} ${labels.map(code).join(' or ')}`,
        );
        return premise(
          'edge-ends',
          t.endpoints(t.edge(type), from, to),
          `a ${code(type)} edge that does not lead ${way.join(' ')}`,
        );
      }),
      ...typed.flatMap(([parameter, type]): Assumption | [] => {
        if (job.declares(parameter)) return [];
        const text = `parameter $${writeWord(parameter)} :: ${printType(type)}`;
        return {
          name: 'typed-parameters',
          parameter,
          type,
          text,
          oddity: `a ${code(`$${parameter}`)} that is not of the type ${code(printType(type))}`,
        };
      }),
    ];
    const reached = ends.filter(([type]) =>
      [...own.values()].some(({ edges }) => edges.some((edge) => edge.type === type)),
    );
    this.ownLabels = [
      ...new Set([
        ...labelGroupsOf(scripts).flatMap((group) => [...group]),
        ...reached.flatMap(([, sides]) => sides.flat()),
      ]),
    ];
  }

  /** Those that are likely to matter to the goal. */
  near(goal: Constraint): Assumption[] {
    const { statement } = goal;
    const labels = [...new Set([...this.ownLabels, ...labelsIn([statement])])];
    return [...this.listedFor(goal), ...(labels.length > MAX_PAIRED ? [] : this.separating(labels))];
  }

  brokenBy(goal: Constraint, { before, arguments: given }: Counterexample): Assumption[] {
    const then = new Evaluator(before);
    return [
      ...this.listedFor(goal).filter((each) =>
        'statement' in each
          ? !then.holds(each.statement)
          : !hasType(each.type, given?.get(each.parameter) ?? null),
      ),
      ...[...before.nodes].flatMap((node) =>
        this.separating([...before.labels].flatMap(([label, nodes]) => (nodes.has(node) ? label : []))),
      ),
    ];
  }

  private listedFor({ question }: Constraint): Assumption[] {
    return [...this.listed, ...this.ofCommands[question === undefined ? 'taken' : 'unused']];
  }

  /** A label is new only to a project whose constraints name others, and that has earlier migrations. */
  private newlyConstrained(statements: readonly CypherStatement[]): Assumption[] {
    const { terms, surroundings } = this.job;
    const known = [...labelsIn(this.old)];
    if (known.length === 0 || terms.scripts.length === 0 || surroundings.before(terms.scripts).length === 0)
      return [];
    const expected = statements
      .filter(({ kind }) => kind === 'query')
      .flatMap((statement) => wordsExpectedBy(statement).map(({ name }) => name));
    const labels = statements.flatMap((each) =>
      each.kind === 'schema' && each.constrains?.isOnEdges !== true
        ? (each.constrains?.labelOrType ?? [])
        : [],
    );
    return [...new Set(labels)]
      .filter(
        (label) =>
          ![...known, ...expected].includes(label) && !surroundings.mentionedEarlier(label, terms.scripts),
      )
      .map((label) =>
        premise('new-words', t.negation(t.exists(t.label(label))), `a node that is ${code(label)} already`),
      );
  }

  private separating(labels: readonly string[]): Assumption[] {
    const declared = this.old.flatMap((rule) => (rule.kind === 'disjoint' ? [rule.concepts] : []));
    return labels.flatMap((one) =>
      labels.flatMap((other) => {
        if (one >= other || this.overlaps.areTogether(one, other)) return [];
        const pair = [one, other].map(t.label);
        if (declared.some((concepts) => pair.every((each) => concepts.includes(each)))) return [];
        const statement = t.disjoint(pair);
        return getOrCreate(this.pairs, statement, () =>
          premise('separate-labels', statement, `a node that is both ${code(one)} and ${code(other)}`),
        );
      }),
    );
  }

  /** With IF NOT EXISTS, the command does nothing if its name is taken. That matters only to data which breaks its rule. */
  private declaredIfAbsent(statements: readonly CypherStatement[]): Assumption[] {
    const { terms, surroundings } = this.job;
    return statements.flatMap((command) => {
      const { name, ifNotExists, ...constraint } = (command.kind === 'schema' && command.constrains) || {};
      const declaration = declarationOf(constraint);
      const statement = declaration && statementOf(declaration);
      if (
        name === undefined ||
        ifNotExists !== true ||
        statement === undefined ||
        terms.premises.holdsAtStart(statement)
      )
        return [];
      const isTaken =
        statements.some(
          (other) =>
            other !== command &&
            other.kind === 'schema' &&
            [other.constrains, ...(typeof other.graphType === 'object' ? other.graphType.elements : [])].some(
              (each) => each?.name === name,
            ),
        ) ||
        surroundings.mentionedEarlier(name, terms.scripts) ||
        terms.premises.constraints.some((rule) => rule.name === name);
      return isTaken
        ? []
        : premise(
            'new-words',
            statement,
            `a server that has another constraint called ${code(name)}, and data that breaks this one`,
          );
    });
  }

  private newWords(goals: readonly Constraint[]): Assumption[] {
    const { premises, scripts } = this.job.terms;
    const added = goals.flatMap(({ statement }) => (premises.holdsAtStart(statement) ? [] : statement));
    if (added.length === 0 || scripts.length === 0) return [];
    const known = new Set(this.old.flatMap((statement) => [...vocabularyOf(statement).symbols]));
    const introduced = introducedBy(this.job.program);
    const isNew = (word: string, name: string): boolean =>
      introduced.has(word) && !known.has(word) && !this.job.surroundings.mentionedEarlier(name, scripts);
    const absent = new Map<Statement, string>();
    for (const term of subterms(added)) {
      if (term.kind === 'label' && isNew(symbolOf(term), term.name))
        absent.set(t.negation(t.exists(term)), `a node that is ${code(term.name)} already`);
      if ((term.kind === 'edge' || term.kind === 'tested') && isNew(symbol('edge', term.name), term.name))
        absent.set(noEdge(t.edge(term.name)), `a ${code(term.name)} edge that is there already`);
      const keys =
        term.kind === 'unique'
          ? term.keys
          : term.kind === 'property' || term.kind === 'compared'
            ? [term.key]
            : [];
      for (const key of keys.filter((each) => isNew(symbol('key', each), each)))
        absent.set(t.negation(t.exists(t.has(key))), `a node that has ${code(key)} already`);
      if (term.kind === 'tested')
        for (const key of edgeKeysOf(term).filter((each) => isNew(edgeKeySymbol(each), each)))
          absent.set(
            everyEdge(term.name, t.ANY, t.not(t.has(key))),
            `a ${code(term.name)} edge that has ${code(key)} already`,
          );
    }
    return [...absent].map(([statement, oddity]) => premise('new-words', statement, oddity));
  }
}
