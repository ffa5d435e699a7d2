/** The two ways in which a run ends early. The innermost clause gives each its place. */
import type { Span } from '../../logic/script.js';

export class Stop extends Error {
  constructor(
    readonly kind: 'aborted' | 'unsupported',
    message: string,
    public span?: Span,
  ) {
    super(message);
  }
}

/** The server would raise an error. */
export function abort(reason: string, span?: Span): never {
  throw new Stop('aborted', reason, span);
}

/** An error that the server takes for a fault of its own. Some kinds of batch swallow it, and others do not. */
export class Fault extends Stop {
  constructor(reason: string) {
    super('aborted', reason);
  }
}

export function fault(reason: string): never {
  throw new Fault(reason);
}

export function unsupported(what: string, span?: Span): never {
  throw new Stop('unsupported', what, span);
}

export const isAbort = (error: unknown): error is Stop => error instanceof Stop && error.kind === 'aborted';
