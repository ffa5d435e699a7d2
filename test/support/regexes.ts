// Random regular expressions of the kinds that constraints take, and texts that come close to matching them.
import fc from 'fast-check';

const ATOMS =
  String.raw`a b A . \. - é 1 \d \D \w \W \s \S \n \x41 \u00e9 [ab] [^a] [a-c1] [^\d-] [\w-.] [Z-a] [à-ü] \p{Lu} \P{L} ] } 😀`.split(
    ' ',
  );
const MARKS = ['', '', '', '', '*', '+', '?', '{2}', '{0,2}', '{1,}', '*?', '??'];

const choices = (depth) => {
  const atom = fc.constantFrom(...ATOMS);
  const group =
    depth === 0
      ? atom
      : fc.tuple(fc.constantFrom('(', '(?:'), choices(depth - 1)).map(([open, inner]) => `${open}${inner})`);
  const part = fc
    .tuple(fc.oneof(atom, atom, group), fc.constantFrom(...MARKS))
    .map((parts) => parts.join(''));
  return fc
    .array(
      fc.array(part, { maxLength: 3 }).map((parts) => parts.join('')),
      { minLength: 1, maxLength: 2 },
    )
    .map((all) => all.join('|'));
};

export const regexes = fc
  .tuple(fc.constantFrom('', '', '^', '(?i)', '(?s)'), choices(1), fc.constantFrom('', '', '$'))
  .map((parts) => parts.join(''))
  .filter((pattern) => !/^\(\?i\).*\\p/i.test(pattern));

export const texts = fc.string({ unit: fc.constantFrom(...'aaabAB1.-_ \n\u0085éÉ😀]}'), maxLength: 3 });
