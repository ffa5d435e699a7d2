/** An atom such as `Staff(?x, ?y)` stands for the pattern of an earlier query, and for each in turn of a union. */
import { append } from '../logic/collections.js';
import { reject } from '../logic/errors.js';
import { LIMITS } from '../logic/limits.js';
import {
  type Atom,
  type AtomArgument,
  type AtomPattern,
  mapArguments,
  type PatternQuery,
  variable,
  variablesOf,
} from '../logic/pattern.js';
import type { Span } from '../logic/script.js';

export interface Use {
  readonly name: string;
  readonly arguments: readonly AtomArgument[];
}

export interface WrittenQuery extends PatternQuery {
  readonly uses: readonly (Use & { readonly span: Span })[];
}

export function withoutUses(written: readonly WrittenQuery[]): PatternQuery[] {
  const lasts = new Map(written.map((each) => [each.name, each]));
  const parts = new Map<string, PatternQuery[]>();
  const finished = new Set<string>();
  return written.flatMap((query) => {
    const { name, head, uses, span } = query;
    const taken = new Set([
      ...variablesOf(query.atoms),
      ...uses.flatMap((use) => use.arguments.map((each) => each.name)),
    ]);
    let patterns = [query.atoms];
    for (const use of uses) {
      const members = finished.has(use.name) ? parts.get(use.name) : undefined;
      if (members === undefined)
        reject(
          `there is no query \`${use.name}\` to use here`,
          use.span,
          'all its parts must stand further up in this file',
        );
      if (members[0].head.length !== use.arguments.length)
        reject(
          `\`${use.name}\` returns ${members[0].head.length}, and is given ${use.arguments.length}`,
          use.span,
          'give one variable or name for each that it returns',
        );
      const options = members.map((member) => applied(member, use, taken));
      if (patterns.length * options.length > LIMITS.unfoldedQueries) tooLarge(use.span);
      patterns = patterns.flatMap((atoms) => options.map((option) => [...atoms, ...option]));
      if (patterns.some(({ length }) => length > LIMITS.atoms)) tooLarge(use.span);
    }
    const queries = patterns.map((atoms) => ({ name, head, atoms, span }));
    for (const each of queries) append(parts, name, each);
    if (lasts.get(name) === query) finished.add(name);
    return queries;
  });
}

function tooLarge(span: Span): never {
  const limits = `${LIMITS.unfoldedQueries} patterns of ${LIMITS.atoms} atoms`;
  reject(`written out, this query is more than ${limits}`, span, 'use fewer queries in it');
}

function applied({ head, atoms }: PatternQuery, use: Use, taken: Set<string>): AtomPattern {
  const images = new Map<string, AtomArgument>();
  for (const own of variablesOf(atoms)) {
    let fresh = own;
    for (let number = 2; taken.has(fresh); number++) fresh = `${own}${number}`;
    if (!head.includes(own)) taken.add(fresh);
    images.set(own, head.includes(own) ? use.arguments[head.indexOf(own)] : variable(fresh));
  }
  const imageOf = (each: AtomArgument): AtomArgument =>
    (each.kind === 'variable' && images.get(each.name)) || each;
  const repeats = head.flatMap((own, at): Atom[] =>
    head.indexOf(own) < at ? [{ kind: 'equal', left: imageOf(variable(own)), right: use.arguments[at] }] : [],
  );
  return [...atoms.map((atom) => mapArguments(atom, imageOf)), ...repeats];
}
