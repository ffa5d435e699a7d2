/** What matters of a program in any language: how it builds strings, and when it hands them to whom. */
import type { Span } from '../../logic/script.js';
import type { Traced } from '../../logic/traced.js';

export interface CodeField {
  /** Missing if it is computed, or spreads other fields. */
  readonly name?: string;
  readonly value: Code;
}

export type Code = { readonly span: Span } & Readonly<
  | { kind: 'string'; parts: readonly (Traced | Code)[] }
  // A whole number or a truth value, as Cypher writes it.
  | { kind: 'scalar'; text: string }
  | { kind: 'name'; name: string }
  | { kind: 'member'; target: Code; name: string }
  | { kind: 'index'; target: Code; index: Code }
  | { kind: 'list'; items: readonly Code[] }
  | { kind: 'record'; fields: readonly CodeField[] }
  | { kind: 'plus'; left: Code; right: Code }
  // Python's `%` is the method of that name.
  | { kind: 'call'; target?: Code; name: string; arguments: readonly CodeField[] }
  | {
      kind: 'function';
      name?: string;
      parameters: readonly (readonly string[])[];
      body: Code;
      isPrivate?: boolean;
    }
  // In Java, its methods see its members by their bare names.
  | { kind: 'class'; name: string; members: readonly Code[]; isOpen?: boolean }
  // Without a value, the variable has none yet. In Python, the first assignment in a function declares.
  | { kind: 'assign'; target: Code; value?: Code; declares?: 'block' | 'function' }
  | { kind: 'branch'; arms: readonly Code[]; isExhaustive: boolean }
  // Its body runs once for each item, or else any number of times and in any order.
  | { kind: 'loop'; over?: Code; variables: readonly string[]; unpacks?: 'fields' | 'items'; body: Code }
  | { kind: 'try'; body: Code; handlers: readonly Code[] }
  // To leave the run is to throw an error.
  | { kind: 'exit'; of: 'function' | 'loop' | 'run'; value?: Code }
  // Its value is that of its last item if `passesOn`, and otherwise not known.
  | { kind: 'group'; items: readonly Code[]; isScope?: boolean; passesOn?: boolean }
  | { kind: 'unparsed' }
>;

export type CodeOf<Kind> = Extract<Code, { kind: Kind }>;

/** The code itself and all inside it, in no order. */
export function codeIn(root: Code): Code[] {
  const all = [root];
  for (const code of all) {
    for (const part of Object.values(code).flat() as (Partial<Code & CodeField> | undefined)[]) {
      if (typeof part !== 'object') continue;
      const inner = 'kind' in part ? (part as Code) : part.value;
      if (inner !== undefined) all.push(inner);
    }
  }
  return all;
}
