/**
 * Which words lead to the same node: Algorithm 5.1 of Buneman, Fan and Weinstein, as a congruence closure.
 * Each merge keeps its reason, in the proof forest of Nieuwenhuis and Oliveras.
 */
import type { EdgeWord } from '../../../language/path-constraint.js';
import type { Constraint } from '../../../logic/script.js';
import type { Budget } from '../../../solver/budget.js';
import type { Equation, RecordSchema } from './schema.js';

/** One word from one start. */
export class WordPlace {
  readonly children = new Map<string, WordPlace>();
  /** It stands for all the places that are known to be the same node. */
  leader: WordPlace = this;
  /** Of a leader: those places, and for each field a child of one of them. */
  members: WordPlace[] = [this];
  readonly successors = new Map<string, WordPlace>();
  /** The next merge on the way to the root of its tree in the proof forest. */
  link: Merge | undefined;

  constructor(
    readonly type: string,
    readonly step?: { readonly parent: WordPlace; readonly field: string; readonly source: Constraint },
  ) {}
}

export interface Merge {
  readonly ends: readonly [WordPlace, WordPlace];
  /** Without one, the ends are the same field of two places that were merged before. */
  readonly equation?: Equation;
}

export const across = ({ ends }: Merge, from: WordPlace): WordPlace => (ends[0] === from ? ends[1] : ends[0]);

export class WordClosure {
  readonly places: WordPlace[] = [];
  /** In order, so each rests only on earlier ones. */
  readonly merges: Merge[] = [];

  constructor(
    private readonly schema: RecordSchema,
    private readonly budget: Budget,
  ) {}

  addStart(type: string): WordPlace {
    return this.add(new WordPlace(type));
  }

  endsOf({ sides }: Equation, at: WordPlace): [WordPlace, WordPlace] {
    return [this.follow(at, sides[0]), this.follow(at, sides[1])];
  }

  assume(equation: Equation, at: WordPlace): void {
    this.merge({ ends: this.endsOf(equation, at), equation });
  }

  private add(place: WordPlace): WordPlace {
    this.places.push(place);
    return place;
  }

  private follow(start: WordPlace, word: EdgeWord): WordPlace {
    this.budget.charge(word.length);
    return word.reduce((place, field) => place.children.get(field) ?? this.addChild(place, field), start);
  }

  private addChild(parent: WordPlace, field: string): WordPlace {
    const typing = this.schema.fieldsOf(parent.type).get(field);
    if (typing === undefined) throw new Error(`${parent.type} has no field ${field}`);
    const child = this.add(new WordPlace(typing.type, { parent, field, source: typing.source }));
    parent.children.set(field, child);
    const known = parent.leader.successors.get(field);
    if (known === undefined) parent.leader.successors.set(field, child);
    else this.merge({ ends: [child, known] });
    return child;
  }

  private merge(first: Merge): void {
    const pending = [first];
    for (const merge of pending) {
      const [small, large] = merge.ends.toSorted((a, b) => a.leader.members.length - b.leader.members.length);
      const [old, leader] = [small.leader, large.leader];
      if (old === leader) continue;
      this.budget.charge(old.members.length + old.successors.size);
      this.merges.push(merge);
      hang(small, merge);
      for (const member of old.members) {
        member.leader = leader;
        leader.members.push(member);
      }
      old.members = [];
      for (const [field, child] of old.successors) {
        const known = leader.successors.get(field);
        if (known === undefined) leader.successors.set(field, child);
        else pending.push({ ends: [child, known] });
      }
    }
  }
}

/** Makes the place the root of its tree, and hangs that tree on the merge. */
function hang(start: WordPlace, merge: Merge): void {
  for (let [place, link] = [start, merge]; ;) {
    const old = place.link;
    place.link = link;
    if (old === undefined) return;
    [place, link] = [across(old, place), old];
  }
}

/** The merges that lead from one place to another with the same leader. */
export function chainBetween(from: WordPlace, to: WordPlace): Merge[] {
  const [up, down] = [from, to].map((start) => {
    const chain: Merge[] = [];
    for (let place = start; place.link !== undefined; place = across(place.link, place))
      chain.push(place.link);
    return chain;
  });
  while (up.length > 0 && up.at(-1) === down.at(-1)) [up, down].forEach((chain) => chain.pop());
  return up.concat(down.reverse());
}
