/** The parts of the language that not every command can use, by the names under which those refuse them. */
import { reject } from './errors.js';
import { comparison } from './property-history.js';
import type { Span } from './script.js';
import * as t from './terms.js';
import type { Term } from './terms.js';
import { type Rewrite, substitution, subterms, type ValueTest, valueTestsIn } from './traverse.js';
import type { StoredValue } from './values.js';

const PLAIN_TYPES = ['string', 'integer', 'float', 'boolean'];

/** Those of Cypher files that the term compares with. */
export const parametersIn = (term: Term): string[] =>
  valueTestsIn([term]).flatMap((test) =>
    test.kind === 'compared' && test.other.kind === 'parameter' ? test.other.name : [],
  );

/** `user` completes "… cannot use", as in "`sat`". */
export function refuseParameters(
  user: string,
  term: Term,
  span: Span | undefined,
  help = 'only a Cypher file has such parameters; move this to a file of its own',
): void {
  const name = parametersIn(term).at(0);
  if (name !== undefined)
    reject(`${user} cannot use a comparison with the parameter \`$${name}\``, span, help);
}

function nameOf(test: ValueTest): string | undefined {
  if (test.kind === 'compared')
    return `a comparison of \`.${test.key}\` with anything but a number or a listed value`;
  if (test.test.kind === 'matches') return '`=~`';
  if (test.test.kind === 'items') return `the type \`list<${test.test.type}>\``;
  return test.test.kind === 'type' && !PLAIN_TYPES.includes(test.test.type)
    ? `the type \`${test.test.type}\``
    : undefined;
}

/** For the commands that know only pairs of nodes, and tests of strings, numbers and Booleans against literals. */
export function refuseDetails(user: string, term: Term, span: Span | undefined): void {
  const tested = [...subterms([term])].find((part) => part.kind === 'tested');
  const name = tested
    ? `a test of single \`${tested.name}\` edges`
    : valueTestsIn([term])
        .map(nameOf)
        .find((each) => each !== undefined);
  if (name !== undefined)
    reject(`${user} cannot use ${name}`, span, 'leave that out of the files for this command');
}

/** Puts values in the place of parameters. No property compares with one that is undefined. */
export function withValues(values: ReadonlyMap<string, StoredValue | undefined>): Rewrite {
  const rewrite: Rewrite = substitution((term) => {
    if (term.kind === 'tested') {
      const { name, test, twin } = term;
      const apart = twin?.apart && ([rewrite(twin.apart[0]), rewrite(twin.apart[1])] as const);
      return t.tested(name, rewrite(test), twin && { keys: twin.keys, test: rewrite(twin.test), apart });
    }
    if (term.kind !== 'compared' || term.other.kind !== 'parameter' || !values.has(term.other.name))
      return undefined;
    const value = values.get(term.other.name);
    return value === undefined || Number.isNaN(value)
      ? t.NONE
      : comparison(term.key, term.relation, { kind: 'value', value });
  });
  return rewrite;
}
