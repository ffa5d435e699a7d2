import type { Span } from './script.js';

/** Something to tell the user about their input: lower case, no final period, their own text in backticks. */
export interface Problem {
  readonly message: string;
  readonly span?: Span;
  readonly help?: string;
}

/** Stops the reading of input that is wrong. */
export class InputProblem extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export function reject(message: string, span: Span | undefined, help?: string): never {
  throw new InputProblem({ message, span, help });
}
