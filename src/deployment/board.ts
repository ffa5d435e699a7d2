/**
 * What the threads of one run tell each other. A helper thread only ever reports a proof; the main thread works out
 * everything else itself, so the report is the same whatever the number of threads.
 */
import type { Task } from '../verify/schedule.js';

const [OPEN, TAKEN, PROVED, DONE] = [0, 1, 2, 3];

/** The place of a helper: it takes the questions whose number leaves this remainder. */
export interface Seat {
  readonly memory: SharedArrayBuffer;
  readonly index: number;
  readonly threads: number;
}

export class Board {
  private readonly states: Int32Array;
  /** How many turns in a row the main thread has left to the helpers. */
  private passed = 0;

  constructor(readonly memory: SharedArrayBuffer) {
    this.states = new Int32Array(memory);
  }

  static for(questions: number): Board {
    return new Board(new SharedArrayBuffer(4 * questions));
  }

  /** In the main thread: the task's result, or nothing if a helper has a proof first. */
  *lead<Result>(question: number, task: Task<Result>): Task<Result | undefined> {
    for (;;) {
      const state = Atomics.load(this.states, question);
      if (state === PROVED) return undefined;
      // With nothing else left it joins in, so it never waits for a helper that has died.
      if (state !== TAKEN || ++this.passed > this.states.length) {
        if (state !== TAKEN) this.passed = 0;
        const turn = task.next();
        if (turn.done === true) {
          Atomics.store(this.states, question, DONE);
          return turn.value;
        }
      }
      yield;
    }
  }

  /** In a helper. Each task says whether it has a proof. */
  tasksAt({ index, threads }: Seat, proofs: readonly Task<boolean>[]): Task<void>[] {
    if (proofs.length !== this.states.length) throw new Error('the threads do not have the same questions');
    const isTaken = (question: number): boolean =>
      question % threads === index && Atomics.compareExchange(this.states, question, OPEN, TAKEN) === OPEN;
    return proofs.flatMap((proof, question) => (isTaken(question) ? [this.help(question, proof)] : []));
  }

  private *help(question: number, proof: Task<boolean>): Task<void> {
    while (Atomics.load(this.states, question) === TAKEN) {
      const turn = proof.next();
      if (turn.done === true)
        Atomics.compareExchange(this.states, question, TAKEN, turn.value ? PROVED : OPEN);
      else yield;
    }
  }
}
