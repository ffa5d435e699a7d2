/**
 * A search for a counterexample that needs no model. It starts from graphs that look like the patterns of the file, and
 * varies those whose runs did something that few others did, as a fuzzer follows coverage.
 */
import type { Statement } from '../../logic/terms.js';
import { edgeKeysIn } from '../../logic/traverse.js';
import { vocabularyOf } from '../../logic/vocabulary.js';
import { Corpus, sizeOf } from './corpus.js';
import type { Example } from './examples.js';
import { conceptsOf, FeatureReader, type Watched } from './features.js';
import type { Guess } from './guesses.js';
import { likenessOf } from './likenesses.js';
import { type Material, mutated } from './mutation.js';
import { OtherValues } from './other-values.js';
import type { Random } from './random.js';
import { wordsAmong } from './translated-file.js';
import type { Usage } from './usage.js';

const FIRST_LIKENESSES = 30;
const SHARE_OF_LIKENESSES = 0.1;
/** About the share of things that are changed in a likeness. */
const RATES = [0.15, 0.3, 0.6, 1];
/** The cost of a run grows much faster than its graph, so a variation may outgrow its lead only up to this size. */
const MAX_SIZE = 30;
/** A longer run is too slow to be worth varying. */
const MAX_EVENTS = 5000;
/** A batch is lost only if nothing else has done so far. */
const GUESSES_WITHOUT_LOSS = 300;
/** After so many guesses in a row that showed nothing new, more are unlikely to. */
const PATIENCE = 1000;

/** Completes an example, with about `rate` of its things changed, or fails to. */
type Complete = (example: Example, rate: number, losesBatch: boolean) => Guess | undefined;

export class Exploration {
  private readonly corpus: Corpus;
  private started: { readonly features: FeatureReader; readonly material: Material } | undefined;
  /** Most goals are broken by one of the first guesses from a model, so runs are not read until one is to be varied. */
  private readonly unread: (readonly [Guess, Watched])[] = [];
  private guesses = 0;
  private lastNews = 0;

  constructor(
    private readonly usage: Usage,
    private readonly goal: Statement,
    /** The premises that share a word with the goal. */
    private readonly near: readonly Statement[],
    private readonly complete: Complete,
    private readonly random: Random,
    private readonly pace: (work: number) => void,
  ) {
    this.corpus = new Corpus(random);
  }

  get isExhausted(): boolean {
    return this.guesses - this.lastNews > PATIENCE;
  }

  next(): Guess | undefined {
    const { random } = this;
    const { features, material } = (this.started ??= this.start());
    for (const [guess, watched] of this.unread.splice(0))
      if (this.corpus.add(guess, watched, features.of(watched))) this.lastNews = this.guesses;
    const isFresh = this.guesses++ < FIRST_LIKENESSES || random.chance(SHARE_OF_LIKENESSES);
    const lead = isFresh ? undefined : this.corpus.next();
    const losesBatch = this.guesses > GUESSES_WITHOUT_LOSS && random.chance(0.3);
    if (lead === undefined)
      return this.complete(likenessOf(material.usage, random), random.pick(RATES), losesBatch);
    const guess = this.complete(mutated(lead.guess, lead.hints, material), 0, losesBatch);
    return guess && sizeOf(guess.graph) <= Math.max(MAX_SIZE, lead.size + 5) ? guess : undefined;
  }

  /** From a run that kept the goal. */
  learn(guess: Guess, watched: Watched): void {
    if (watched.trace.length <= MAX_EVENTS) this.unread.push([guess, watched]);
  }

  private start(): { features: FeatureReader; material: Material } {
    const { usage, goal, near, random, pace } = this;
    const { label, edge, key } = wordsAmong([...vocabularyOf(goal).symbols]);
    const words = [...label, ...edge, ...key, ...edgeKeysIn([goal])];
    // A parameter may name a label or a key that nothing else speaks of.
    const hasInputs = usage.parameters.size + usage.files.size > 0;
    const [labels, keys] = hasInputs ? [['Other'], ['other']] : [[], []];
    const wider = { ...usage, labels: [...usage.labels, ...labels], keys: [...usage.keys, ...keys] };
    const names = [words, [...wider.labels, ...wider.types, ...wider.keys]].filter(
      ({ length }) => length > 0,
    );
    const values = new OtherValues(wider, goal, near, names, random);
    return {
      features: new FeatureReader(goal, new Set(words), pace),
      material: { usage: wider, concepts: conceptsOf(goal), values, random },
    };
  }
}
