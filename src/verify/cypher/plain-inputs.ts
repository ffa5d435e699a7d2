/** Takes from the parameters and CSV rows of a counterexample what chance put there, and the run does not need. */
import { isList, isMap } from '../../cypher/run/arguments.js';
import type { Argument } from '../../cypher/run/outcome.js';
import type { Example } from './examples.js';
import type { Guess } from './guesses.js';

/** `breaking` fills in the plainest value for what is left out, and gives the guess if that still breaks the goal. */
export function withPlainInputs(found: Guess, breaking: (example: Example) => Guess | undefined): Guess {
  let best = found;
  const keeps = (change: Partial<Example>): boolean => {
    const plainer = breaking({ ...best, ...change });
    best = plainer ?? best;
    return plainer !== undefined;
  };
  for (const [name, value] of found.parameters)
    if (!keeps({ parameters: without(best.parameters, name) }))
      reduce(value, (less) => keeps({ parameters: new Map(best.parameters).set(name, less) }));
  for (const [clause, lines] of found.lines)
    if (!keeps({ lines: without(best.lines, clause) }))
      reduce(lines, (less) => isList(less) && keeps({ lines: new Map(best.lines).set(clause, less) }));
  return best;
}

const without = <Key, Value>(map: ReadonlyMap<Key, Value>, key: Key): Map<Key, Value> =>
  new Map([...map].filter(([own]) => own !== key));

/** Tries it without each item and each field in turn, at any depth, and gives what is left. */
function reduce(value: Argument, keeps: (less: Argument) => boolean): Argument {
  if (isList(value)) {
    let items = value;
    for (let at = items.length - 1; at >= 0; at--)
      items = keeps(items.toSpliced(at, 1))
        ? items.toSpliced(at, 1)
        : items.with(
            at,
            reduce(items[at], (less) => keeps(items.with(at, less))),
          );
    return items;
  }
  if (!isMap(value)) return value;
  let fields = value;
  for (const [key, field] of value)
    fields = keeps(without(fields, key))
      ? without(fields, key)
      : new Map(fields).set(
          key,
          reduce(field, (less) => keeps(new Map(fields).set(key, less))),
        );
  return fields;
}
