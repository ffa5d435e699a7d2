/**
 * A star's demand must be met after finitely many steps, not put off around a cycle. That is reachability
 * over pairs of a state and a type, which IC3/PDR (Bradley; Eén, Mishchenko and Brayton) answers with a path,
 * or with an inductive set of cubes from which there is none.
 */
import { negate, type SatLiteral } from '../sat/literal.js';
import { type Cube, type Demanding, isDemanding, type Oracle, type Valuation } from './oracle.js';

export interface Waypoint {
  readonly valuation: Valuation;
  readonly state: Demanding;
}

/** The cube holds of the start, whose demand no node in it can meet. */
export type Reachability = { readonly path: readonly Waypoint[] } | { readonly cube: Cube };

/** In a frame of level i: a node in this cube that needs a step to meet the demand needs more than i. */
interface Blocked {
  readonly state: Demanding;
  readonly cube: Cube;
}

interface Frame {
  /** When assumed, y is in no blocked cube of this level or a higher one. */
  readonly activation: SatLiteral;
  blocked: Blocked[];
}

export class PathSearch {
  private readonly frames: Frame[];

  constructor(
    private readonly oracle: Oracle,
    private readonly isMet: (stop: Waypoint) => boolean,
  ) {
    this.frames = [{ activation: oracle.encoding.finishing, blocked: [] }];
  }

  /** The path leaves out the start. */
  run(start: Waypoint): Reachability {
    try {
      const path = this.walk(start);
      return path === undefined ? this.deepen(start) : { path };
    } finally {
      for (const { activation } of this.frames.slice(1))
        this.oracle.variables.solver.addClause([negate(activation)]);
    }
  }

  private next({ valuation, state }: Waypoint, also: Cube): Waypoint | undefined {
    const successor = this.oracle.successor(valuation, state, also);
    const next = successor?.transition.next;
    return successor !== undefined && isDemanding(next)
      ? { valuation: successor.valuation, state: next }
      : undefined;
  }

  /** Follows the solver's first choice until it repeats itself. This finds a long forced path in linear time. */
  private walk(start: Waypoint): Waypoint[] | undefined {
    const path: Waypoint[] = [];
    const seen = new Set<string>();
    for (let stop: Waypoint | undefined = start; stop !== undefined;) {
      if (this.isMet(stop)) return path;
      const key = `${stop.state.atom.index}:${stop.valuation.key}`;
      if (seen.has(key)) break;
      seen.add(key);
      stop = this.next(stop, [this.oracle.encoding.finishing]) ?? this.next(stop, []);
      if (stop !== undefined) path.push(stop);
    }
    return undefined;
  }

  private deepen(start: Waypoint): Reachability {
    for (let depth = 1; ; depth++) {
      const result = this.search(start, depth);
      if ('path' in result) return result;
      const invariant = this.pushForward(depth);
      if (invariant === undefined) continue;
      for (const { state, cube } of invariant)
        this.oracle.exclude([state.atom.x, ...cube], state.demand.final);
      // The lemmas spare the nodes that need no step. The start is not one, and this says why.
      const { final } = start.state.demand;
      this.oracle.ask(start.valuation.literals, [final.x]);
      return { cube: [start.state.atom.x, ...result.cube, ...this.oracle.explain([final.x])] };
    }
  }

  /** A path of at most `depth` steps, or the cube that blocks the start at that level. */
  private search(start: Waypoint, depth: number): Reachability {
    for (const stops = [start]; ;) {
      const stop = stops[stops.length - 1];
      const level = depth - stops.length + 1;
      const premises = this.premises(stop.state, level - 1);
      const next = this.next(stop, premises);
      if (next === undefined) {
        const cube = this.oracle.explain(premises);
        this.block({ state: stop.state, cube }, level);
        stops.pop();
        if (stops.length === 0) return { cube };
      } else {
        stops.push(next);
        if (this.isMet(next)) return { path: stops.slice(1) };
      }
    }
  }

  /** x has the demand, needs a step, and takes one to a y that is not blocked at this level. */
  private premises({ atom, demand }: Demanding, level: number): Cube {
    return [demand.advance, atom.x, negate(demand.final.x), this.frame(level).activation];
  }

  /** Once a level is empty, the cubes above it lead only to each other: they are the invariant. */
  private pushForward(depth: number): Blocked[] | undefined {
    for (let level = 1; level <= depth; level++) {
      const frame = this.frames[level];
      frame.blocked = frame.blocked.filter((blocked) => {
        const escapes = this.oracle.variables.solver.solve([
          ...this.premises(blocked.state, level),
          ...blocked.cube,
        ]);
        if (!escapes) this.block(blocked, level + 1);
        return escapes;
      });
      if (frame.blocked.length === 0) return this.frames.slice(level + 1).flatMap((higher) => higher.blocked);
    }
    return undefined;
  }

  private block(blocked: Blocked, level: number): void {
    const { oracle } = this;
    const { state, cube } = blocked;
    const frame = this.frame(level);
    frame.blocked.push(blocked);
    const premise = [frame.activation, oracle.encoding.arrival(state), ...oracle.atY(cube)];
    oracle.variables.solver.addClause([...premise.map(negate), state.demand.final.y]);
  }

  private frame(level: number): Frame {
    const { frames } = this;
    const { solver } = this.oracle.variables;
    while (frames.length <= level) {
      const activation = solver.newLiteral();
      if (frames.length > 1) solver.addClause([negate(frames[frames.length - 1].activation), activation]);
      frames.push({ activation, blocked: [] });
    }
    return frames[level];
  }
}
