/** The starts that are worth varying: for each feature that a run has had, the smallest start that had it. */
import type { Graph } from '../../graph/graph.js';
import type { Features, Watched } from './features.js';
import type { Guess } from './guesses.js';
import { type Hints, hintsFrom } from './hints.js';
import type { Random } from './random.js';

const CONTESTANTS = 12;
const WEAR_OF_A_CHOICE = 5;

class Lead {
  readonly size: number;
  private known: Hints | undefined;

  constructor(
    readonly guess: Guess,
    private readonly watched: Watched,
  ) {
    this.size = sizeOf(guess.graph);
  }

  get hints(): Hints {
    return (this.known ??= hintsFrom(this.watched));
  }
}

interface Entry {
  lead: Lead;
  readonly weight: number;
  /** It rises with each run that has the feature, and each time that the lead is varied for its sake. */
  wear: number;
}

export function sizeOf(graph: Graph): number {
  let size = 3 * graph.nodes.size;
  for (const edge of graph.allEdges()) size += 2 * graph.parallelEdges(edge).length;
  for (const nodes of graph.labels.values()) size += nodes.size;
  return size;
}

export class Corpus {
  private readonly byFeature = new Map<string, Entry>();
  private readonly entries: Entry[] = [];

  constructor(private readonly random: Random) {}

  /** Whether one of the features is new. */
  add(guess: Guess, watched: Watched, features: Features): boolean {
    const known = this.entries.length;
    const lead = new Lead(guess, watched);
    for (const [feature, weight] of features) {
      const entry = this.byFeature.get(feature);
      if (entry === undefined) {
        const fresh = { lead, weight, wear: 1 };
        this.entries.push(fresh);
        this.byFeature.set(feature, fresh);
        continue;
      }
      entry.wear++;
      // One of the same size takes its place too, so that the search drifts.
      if (lead.size <= entry.lead.size) entry.lead = lead;
    }
    return this.entries.length > known;
  }

  /** Most often the lead of a feature that is rare, and has much to do with the goal. */
  next(): Lead | undefined {
    if (this.entries.length === 0) return undefined;
    let best = this.random.pick(this.entries);
    for (let count = 1; count < CONTESTANTS; count++) {
      const other = this.random.pick(this.entries);
      if (other.wear / other.weight < best.wear / best.weight) best = other;
    }
    best.wear += WEAR_OF_A_CHOICE;
    return best.lead;
  }
}
