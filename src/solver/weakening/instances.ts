/** What a `match` says of nodes that have names. With enough of them it needs no variables. */
import { expandMatch } from '../../logic/expand.js';
import { hiddenName } from '../../logic/names.js';
import { type AtomPattern, mapArguments, named, variable, variablesOf } from '../../logic/pattern.js';
import { everywhere } from '../../logic/simplify.js';
import { normalize } from '../../logic/symbolic-state.js';
import { type Concept, disjunction, match, negation, type TermOf } from '../../logic/terms.js';

/**
 * All nodes if the statement holds of those matches that give these variables these names, and none if not.
 * Undefined if the other variables of its first pattern are still too entangled.
 */
export function instanceOf(
  { premise, conclusions }: TermOf<'match'>,
  names: ReadonlyMap<string, Concept>,
): Concept | undefined {
  const [body, ...heads] = [premise, ...conclusions].map((atoms): AtomPattern =>
    atoms.map((atom) =>
      mapArguments(atom, (argument) => {
        const name = argument.kind === 'variable' ? names.get(argument.name) : undefined;
        return name?.kind === 'nominal' ? named(name.name) : argument;
      }),
    ),
  );
  const instance =
    variablesOf(body).length > 0
      ? expandMatch(match(body, heads))
      : disjunction([match(body, []), ...heads.map((atoms) => negation(match(atoms, [])))]);
  return instance && everywhere(normalize(instance));
}

/** Consequences that need no names: for each variable, what the conclusions say if they share only that one. */
export function projectionsOf({ premise, conclusions }: TermOf<'match'>): Concept[] {
  return variablesOf(premise).flatMap((shared) => {
    const apart = conclusions.map((atoms) =>
      atoms.map((atom) =>
        mapArguments(atom, (argument) =>
          argument.kind === 'name' || argument.name === shared
            ? argument
            : variable(hiddenName(argument.name)),
        ),
      ),
    );
    const weaker = expandMatch(match(premise, apart));
    return weaker === undefined ? [] : everywhere(normalize(weaker));
  });
}
