/** Constraints, steps and actions, each with its place in a file. */
import { ANY, type Concept, property, type Role, type Statement, tested } from './terms.js';
import type { Literal } from './values.js';

export interface Source {
  readonly name: string;
  readonly text: string;
  /** Of a text that was taken out of a file: where a part of it is in that file. */
  readonly origin?: (start: number, end: number) => Span;
}

/** Offsets into the text; `end` is exclusive. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

export const QUESTIONS = ['completes', 'rerun', 'rollback'] as const;
export type RunQuestion = (typeof QUESTIONS)[number];

export interface Constraint {
  /** Set if it stands for a question about the run itself. Its statement then says nothing. */
  readonly question?: RunQuestion;
  readonly name: string;
  readonly statement: Statement;
  /** The whole declaration. */
  readonly span: Span;
  /** What it says, if it comes from several declarations and `span` is only the first. */
  readonly text?: string;
}

export type Change = 'add' | 'remove';

export type AssignedValue =
  | { readonly kind: 'literal'; readonly value: Literal }
  | { readonly kind: 'copy'; readonly key: string }
  | { readonly kind: 'null' };

export interface Branch {
  readonly condition: Statement;
  readonly steps: readonly Step[];
}

export type Step = { readonly span: Span } & Readonly<
  | { kind: 'label'; name: string; change: Change; nodes: Concept }
  // With a test, it removes only the edges that pass it, or adds one that does where there is none.
  | { kind: 'edge'; name: string; test?: Concept; change: Change; pairs: Role }
  // An `else if` chain is one step, so its length does not count as nesting.
  | { kind: 'if'; branches: readonly Branch[]; otherwise: readonly Step[] }
  | { kind: 'require'; condition: Statement }
  | { kind: 'create'; parameter: string }
  | { kind: 'delete'; nodes: Concept }
  | { kind: 'set'; key: string; value: AssignedValue; nodes: Concept }
  | { kind: 'setOnEdges'; key: string; value: AssignedValue; name: string; test: Concept; pairs: Role }
>;

export interface Action {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly steps: readonly Step[];
  readonly span: Span;
}

/** Every step in the order of the text, those inside conditionals included. */
export function allSteps(steps: readonly Step[]): Step[] {
  return steps.flatMap((step) =>
    step.kind === 'if'
      ? [step, ...step.branches.flatMap((branch) => allSteps(branch.steps)), ...allSteps(step.otherwise)]
      : [step],
  );
}

/** The terms that the step itself evaluates. */
export function termsOf(step: Step): (Concept | Role | Statement)[] {
  switch (step.kind) {
    case 'label':
    case 'delete':
    case 'set':
      return [step.nodes];
    case 'edge':
      return step.test === undefined ? [step.pairs] : [step.pairs, tested(step.name, step.test)];
    case 'setOnEdges':
      return [step.pairs, tested(step.name, step.test), ...copiedBy(step)];
    case 'if':
      return step.branches.map((branch) => branch.condition);
    case 'require':
      return [step.condition];
    case 'create':
      return [];
  }
}

const copiedBy = ({ name, value }: Step & { kind: 'setOnEdges' }): Role[] =>
  value.kind === 'copy' ? [tested(name, property(value.key, { kind: 'present' }))] : [];

/** What an edge gets to pass the test. Undefined unless that only gives each of some keys one value. */
export function propertiesFor(test: Concept = ANY): Map<string, Literal> | undefined {
  const parts = test.kind === 'and' ? test.operands : [test];
  const entries = parts.flatMap((part) =>
    part.kind === 'property' && part.test.kind === 'oneOf' && part.test.values.length === 1
      ? [[part.key, part.test.values[0]] as const]
      : [],
  );
  const properties = new Map(entries);
  return properties.size === parts.length ? properties : undefined;
}

/** What a result is reported under. */
export interface Named extends Pick<Action, 'name' | 'span'> {
  /** What decides what a script does, where that is more than the text of its span. */
  readonly content?: string;
}
