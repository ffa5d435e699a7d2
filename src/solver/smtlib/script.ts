/** One incremental SMT-LIB script that asks, for each action and each goal that it touches, for a counterexample. */
import { append } from '../../logic/collections.js';
import { reject } from '../../logic/errors.js';
import { Footprint } from '../../logic/footprint.js';
import { Regression } from '../../logic/regress.js';
import { type Action, allSteps, type Constraint, type Span, termsOf } from '../../logic/script.js';
import { holdsWhenEmpty } from '../../logic/simplify.js';
import type { Role, Term } from '../../logic/terms.js';
import { subterms } from '../../logic/traverse.js';
import { namesIn, namesOfAction, vocabularyOf } from '../../logic/vocabulary.js';
import { spellingOutWildcards } from '../../logic/wildcards.js';
import { Formulas, type Star, variablesOf } from './formulas.js';
import { and, assert, equal, escaped, forall, implies, or } from './syntax.js';
import { VALUE_DECLARATIONS } from './values.js';

/** A count takes a variable for each node. */
const MAX_COUNTED = 100;

const HEADER = `; Each check-sat asks for a graph that satisfies the constraints, and on which the action completes and breaks the goal.
; The echo before it names the action and the goal. A goal that is left out is assumed and untouched, and so preserved.
; unsat: the goal is preserved.
; sat: it is violated, unless the model is infinite, has a number that 64 bits cannot hold, or makes a star too large.
; In names, %xxxx is a UTF-16 code unit.
(set-info :smt-lib-version 2.6)`;

function rejectHugeCounts(terms: readonly Term[], span: Span): void {
  if ([...subterms(terms)].some((term) => term.kind === 'atleast' && term.count > MAX_COUNTED))
    reject(
      `a count that takes more than ${MAX_COUNTED} nodes to decide cannot be exported`,
      span,
      'SMT-LIB needs a variable for each node; use a smaller number',
    );
}

export function smtlibScript(
  actions: readonly Action[],
  before: readonly Constraint[],
  after: readonly Constraint[],
): string {
  const constraints = [...new Set([...before, ...after])];
  for (const { statement, span } of constraints) rejectHugeCounts([statement], span);
  for (const step of actions.flatMap(({ steps }) => allSteps(steps)))
    rejectHugeCounts(termsOf(step), step.span);

  const simplified = new Regression({ steps: [] }).after;
  const assumed = new Set(before.map(({ statement }) => statement));
  const allowsEmpty =
    namesIn(constraints).length === 0 &&
    before.every(({ statement }) => holdsWhenEmpty(simplified(statement)));
  const goals = actions.flatMap((action) => {
    const [regression, footprint] = [new Regression(action), Footprint.ofAction(action)];
    const mayStartEmpty = allowsEmpty && action.parameters.length + namesOfAction(action).length === 0;
    return after
      .filter(({ statement }) => footprint.touches(statement) || !assumed.has(statement))
      .map(({ name, statement }) => {
        const broken = regression.breaks(statement);
        const title = `${escaped(action.name)} ${escaped(name)}`;
        return { title, broken, failsWhenEmpty: mayStartEmpty && holdsWhenEmpty(broken) };
      });
  });

  // A sort is never empty. So where the empty graph is a counterexample, the constraints hold only if `inhabited`.
  const needsEmpty = goals.some(({ failsWhenEmpty }) => failsWhenEmpty);
  const spelledOut = spellingOutWildcards(() => [...assumed, ...goals.map(({ broken }) => broken)]);
  const formulas = new Formulas();
  const stars = new Stars(formulas);
  const premises = before.flatMap(({ name, statement }) => [
    `; ${escaped(name)}`,
    ...formulas
      .clauses(spelledOut(simplified(statement)))
      .map((clause) => assert(needsEmpty ? implies('inhabited', clause) : clause)),
  ]);
  const axioms = stars.axiomsOfPremises().map(assert);
  const questions = goals.flatMap(({ title, broken, failsWhenEmpty }) => [
    `(echo "${title}")`,
    '(push 1)',
    ...(failsWhenEmpty
      ? ['(not inhabited)']
      : [
          ...(needsEmpty ? ['inhabited'] : []),
          ...formulas.clauses(spelledOut(broken)),
          ...stars.axiomsOfGoal(),
        ]
    ).map(assert),
    '(check-sat)',
    '(pop 1)',
  ]);
  return [
    HEADER,
    `(set-logic ${formulas.hasValues ? 'ALL' : 'UF'})`,
    '(declare-sort Node 0)',
    ...(formulas.hasValues ? [VALUE_DECLARATIONS] : []),
    ...(needsEmpty ? ['(declare-const inhabited Bool)'] : []),
    ...formulas.declarations,
    ...premises,
    ...axioms,
    ...questions,
    '',
  ].join('\n');
}

// What is said of a star: it is closed under its step, and some instances of induction hold. That is true of the real
// one, but allows larger ones too. An axiom that unfolds it would breed terms without end, and solvers then prove less.

/** Instances of induction are quadratic in the stars that they relate. */
const MAX_RELATIVES = 6;

/** That a node is in a set; for a relation, that its pair with `y` is. */
type Membership = (node: string) => string;

const stepOf = (star: Star): Role => (star.kind === 'star' ? star.operand : star.role.operand);

/** Stars can be compared if they have the same arity and an edge type in common. */
const familiesOf = (star: Star): string[] =>
  [...vocabularyOf(stepOf(star)).symbols]
    .filter((symbol) => symbol.startsWith('edge'))
    .map((symbol) => `${star.kind} ${symbol}`);

class Stars {
  private readonly inPremises = new Set<Star>();
  private readonly premisesByFamily = new Map<string, Star[]>();

  constructor(private readonly formulas: Formulas) {}

  /** For the formulas written so far. They stay in force. */
  axiomsOfPremises(): string[] {
    const { stars, axioms } = this.describeNew();
    for (const star of stars) {
      this.inPremises.add(star);
      for (const family of familiesOf(star)) append(this.premisesByFamily, family, star);
    }
    return axioms;
  }

  /** For the formulas written since the last call. Induction compares their stars with the others over the same edges. */
  axiomsOfGoal(): string[] {
    const { stars, axioms } = this.describeNew();
    const byFamily = new Map<string, Star[]>();
    for (const star of stars) for (const family of familiesOf(star)) append(byFamily, family, star);
    const inductions = new Set<string>();
    for (const [family, own] of byFamily) {
      const group = [
        ...(this.premisesByFamily.get(family) ?? []).slice(0, MAX_RELATIVES),
        ...own.slice(0, MAX_RELATIVES),
      ];
      for (const star of group) {
        const others = group.filter((other) => other !== star);
        for (const other of others) inductions.add(this.induction(star, (node) => this.inAny([other], node)));
        inductions.add(this.induction(star, (node) => or([this.base(star, node), this.inAny(others, node)])));
      }
    }
    // These mention no star that has not been described.
    this.formulas.takeStars();
    return [...axioms, ...inductions];
  }

  private describeNew(): { stars: Set<Star>; axioms: string[] } {
    const stars = new Set<Star>();
    const axioms: string[] = [];
    const take = (): void => {
      for (const star of this.formulas.takeStars()) if (!this.inPremises.has(star)) stars.add(star);
    };
    take();
    for (const star of stars) {
      axioms.push(...this.closure(star));
      take();
    }
    return { stars, axioms };
  }

  private closure(star: Star): string[] {
    const closed = this.closed(star, (node) => this.inAny([star], node));
    if (star.kind !== 'star') return closed;
    const at = (...nodes: string[]): string => this.formulas.holds(star, nodes);
    return [...closed, forall(['x', 'w', 'y'], implies(and([at('x', 'w'), at('w', 'y')]), at('x', 'y')))];
  }

  /** The star is the least closed set. */
  private induction(star: Star, has: Membership): string {
    return implies(
      and(this.closed(star, has)),
      forall(variablesOf(star), implies(this.inAny([star], 'x'), has('x'))),
    );
  }

  /** The set has the base of the star, and whatever is one step before one of its members. */
  private closed(star: Star, has: Membership): string[] {
    const variables = variablesOf(star);
    return [
      forall(variables, implies(this.base(star, 'x'), has('x'))),
      forall([...variables, 'w'], implies(and([this.step(star), has('w')]), has('x'))),
    ];
  }

  private base(star: Star, node: string): string {
    return star.kind === 'star' ? equal(node, 'y') : this.formulas.holds(star.target, [node]);
  }

  private step(star: Star): string {
    return this.formulas.holds(stepOf(star), ['x', 'w']);
  }

  private inAny(sets: readonly Star[], node: string): string {
    return or(sets.map((set) => this.formulas.holds(set, variablesOf(set).with(0, node))));
  }
}
