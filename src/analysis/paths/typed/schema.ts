/** The premises that are about record types, where each path leads to exactly one node. */
import {
  type EdgeWord,
  type PathConstraint,
  pathConstraintOf,
  type PathStart,
} from '../../../language/path-constraint.js';
import { membershipOf, recordFieldOf } from '../../../language/types.js';
import { getOrCreate } from '../../../logic/collections.js';
import type { Constraint } from '../../../logic/script.js';

/** The type of a field or of a name, and the premise that says so. */
export interface Typing {
  readonly type: string;
  readonly source: Constraint;
}

/** A path constraint as two words that lead from its start to one node. */
export interface Equation {
  readonly source: Constraint;
  readonly written: PathConstraint;
  readonly type: string;
  readonly sides: readonly [EdgeWord, EdgeWord];
}

const NO_FIELDS: ReadonlyMap<string, Typing> = new Map();

export class RecordSchema {
  readonly names = new Map<string, Typing>();
  private readonly fields = new Map<string, Map<string, Typing>>();

  constructor(premises: readonly Constraint[]) {
    for (const source of premises) {
      const field = recordFieldOf(source.statement);
      if (field === undefined) continue;
      const fields = getOrCreate(this.fields, field.owner, () => new Map<string, Typing>());
      fields.set(field.name, { type: field.target, source });
    }
    for (const source of premises) {
      const member = membershipOf(source.statement);
      if (member !== undefined && (this.fields.has(member.label) || !this.names.has(member.name)))
        this.names.set(member.name, { type: member.label, source });
    }
  }

  get isEmpty(): boolean {
    return this.fields.size === 0;
  }

  fieldsOf(type: string): ReadonlyMap<string, Typing> {
    return this.fields.get(type) ?? NO_FIELDS;
  }

  /** Undefined unless all steps are record fields, and the two sides end in one type. */
  equationOf(source: Constraint): Equation | undefined {
    const written = pathConstraintOf(source.statement);
    const type = written && this.typeOf(written.start);
    if (written === undefined || type === undefined) return undefined;
    const { prefix, left, right, isBackward } = written;
    const sides: [EdgeWord, EdgeWord] = isBackward
      ? [prefix, [...prefix, ...left, ...right]]
      : [
          [...prefix, ...left],
          [...prefix, ...right],
        ];
    const [one, other] = sides.map((word) => this.endOf(type, word));
    return one !== undefined && one === other ? { source, written, type, sides } : undefined;
  }

  private typeOf({ kind, name }: PathStart['start']): string | undefined {
    return kind === 'label' ? name : this.names.get(name)?.type;
  }

  private endOf(start: string, word: EdgeWord): string | undefined {
    let type: string | undefined = start;
    for (const field of word) type = type === undefined ? undefined : this.fieldsOf(type).get(field)?.type;
    return type;
  }
}
