/**
 * The disjunctive chase (Deutsch and Tannen, "Optimization Properties for Classes of Conjunctive Regular Path
 * Queries"), with a case split on stars. Each graph that satisfies the dependencies, and that the first instance
 * describes, is described by a case that is closed or by a final leaf. No proof rests on a bound on lengths.
 */
import type { Budget } from '../../solver/budget.js';
import { Certain } from './certain.js';
import { type Assignment, type Conjuncts, type Dependency, fact, termsIn, variablesOf } from './facts.js';
import { casesOf, type ChaseGraph } from './instance.js';

export const MAX_CASES = 100_000;
/** Dependencies that ask for new nodes may do so for ever. */
export const MAX_GENERATIONS = 12;
const MAX_NEW_NODES = 100;

export interface ChaseSearch {
  /** A case in which this holds needs no more work. */
  readonly isClosed: (certain: Certain, instance: ChaseGraph) => boolean;
  /** How often one star may be split. */
  readonly maxDepth: number;
  readonly maxCases: number;
}

export interface Leaf {
  readonly instance: ChaseGraph;
  /** It is not split any further. */
  readonly isFinal: boolean;
  /** The limit at which it was left unfinished. */
  readonly limit?: 'cases' | 'nodes' | 'depth';
}

export class Chase {
  private readonly forced: Dependency[] = [];
  private readonly branching: Dependency[] = [];
  private readonly growing: Dependency[] = [];

  constructor(
    dependencies: readonly Dependency[],
    private readonly budget: Budget,
  ) {
    for (const each of dependencies)
      (addsNodes(each) ? this.growing : each.conclusions.length > 1 ? this.branching : this.forced).push(
        each,
      );
  }

  /** Undefined stands for a case that is no leaf, so that the caller can pause. A leaf is valid until the next. */
  *leaves(start: ChaseGraph, search: ChaseSearch): Generator<Leaf | undefined> {
    const maxSize = start.size + MAX_NEW_NODES;
    const open = [start];
    for (let cases = 0, instance = open.pop(); instance !== undefined; instance = open.pop()) {
      if (++cases > search.maxCases) {
        yield { instance, isFinal: true, limit: 'cases' };
        continue;
      }
      const outcome = this.saturate(instance, search, maxSize);
      if (typeof outcome !== 'string') {
        for (const each of outcome.toReversed()) open.push(each);
        yield undefined;
        continue;
      }
      const depth = Math.min(...instance.stars.map((star) => star.depth));
      const isFinal = depth >= search.maxDepth;
      const limit = outcome === 'cut' ? 'nodes' : instance.stars.length > 0 ? 'depth' : undefined;
      yield { instance, isFinal, limit };
      if (isFinal) continue;
      const [star] = instance.stars.splice(
        instance.stars.findIndex((each) => each.depth === depth),
        1,
      );
      open.push(...split(instance, casesOf(star), star.ends, depth + 1).toReversed());
    }
  }

  /** Changes the instance until it is a leaf, or gives the cases into which it falls. */
  private saturate(
    instance: ChaseGraph,
    search: ChaseSearch,
    maxSize: number,
  ): ChaseGraph[] | 'saturated' | 'cut' {
    for (;;) {
      const certain = new Certain(instance, this.budget);
      if (certain.isAbsurd || search.isClosed(certain, instance)) return [];
      if (instance.choices.some(({ options }) => options.length === 0)) return [];
      if (apply(instance, triggers(this.forced, certain))) continue;
      for (let choice = instance.choices.shift(); choice !== undefined; choice = instance.choices.shift())
        if (!certain.matchesAny(choice.options, instance.current(choice.binding)))
          return split(instance, choice.options, choice.binding, 0);
      if (apply(instance, triggers(this.branching, certain))) continue;

      const wanted = triggers(this.growing, certain);
      if (wanted.length > 0 && instance.generation < MAX_GENERATIONS && instance.size < maxSize) {
        instance.generation++;
        apply(instance, wanted.slice(0, maxSize - instance.size));
        continue;
      }
      // A star that one step or none satisfies has nothing more to tell.
      instance.stars = instance.stars.filter(({ star, ends }) => {
        const [from, to] = ends.map(instance.find);
        return from !== to && !certain.matchesAny([[fact(star.operand, 0, 1)]], [from, to]);
      });
      return wanted.length > 0 ? 'cut' : 'saturated';
    }
  }
}

type Trigger = readonly [conclusions: readonly Conjuncts[], binding: Assignment];

/** The matches of premises that no conclusion follows yet; one of those that ask for the same. */
function triggers(dependencies: readonly Dependency[], certain: Certain): Trigger[] {
  const found: Trigger[] = [];
  for (const { premise, conclusions } of dependencies) {
    const seen = new Set<string>();
    let read: number[] | undefined;
    for (const binding of certain.matches(premise, [])) {
      const key = (read ??= [...variablesOf(conclusions.flat())]).map((variable) => binding[variable]).join();
      if (!seen.has(key) && !certain.matchesAny(conclusions, binding)) found.push([conclusions, binding]);
      seen.add(key);
    }
  }
  return found;
}

function apply(instance: ChaseGraph, found: readonly Trigger[]): boolean {
  for (const [conclusions, binding] of found) instance.choose(conclusions, binding);
  return found.length > 0;
}

function split(
  instance: ChaseGraph,
  options: readonly Conjuncts[],
  binding: Assignment,
  depth: number,
): ChaseGraph[] {
  return options.map((option) => {
    const copy = instance.clone();
    copy.assume(option, binding, depth);
    return copy;
  });
}

/** The opposite of what the paper calls full. */
function addsNodes({ premise, conclusions }: Dependency): boolean {
  const universal = variablesOf(premise);
  return (
    [...variablesOf(conclusions.flat())].some((variable) => !universal.has(variable)) ||
    [...termsIn(conclusions)].some(
      (term) =>
        term.kind === 'some' ||
        term.kind === 'atleast' ||
        (term.kind === 'sequence' && term.operands.filter(({ kind }) => kind !== 'test').length > 1),
    )
  );
}
