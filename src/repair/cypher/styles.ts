/** The older and newer forms of patterns that the server refuses to find together in one clause. */
import { tokenize } from '../../cypher/parse/tokens.js';

type Style = 'labelColons' | 'labelSymbols' | 'variableLength' | 'quantified';

/** On the tokens of a text, with `w` for each name. A style may be found where it is not, but none is missed. */
const SIGNS: readonly (readonly [Style, RegExp])[] = [
  ['labelColons', /: (?:w|\$ \([^:]*\)) : /],
  ['labelSymbols', /[&!] |[:|(] %|IS |(?<!- \[ (?:w )?): (?:\( )*(?:w|\$ \(.*\))(?: \))* \|/],
  ['variableLength', /- \[ [^\]]*\*/],
  ['quantified', /[->)] (?:[+*]|\{ [0,])|SHORTEST|(?:ANY|ALL) [0(]/],
];

export function stylesOf(text: string): Set<Style> {
  const tokens = tokenize(text, (start, end) => ({ source: { name: '', text }, start, end }));
  const signs = tokens.map(({ kind, key }, index) => {
    if (kind !== 'name') return kind === 'symbol' ? key : '0';
    const isLabelTest = key === 'IS' && !/^(?:NULL|NOT|::|TYPED)$/.test(tokens[index + 1].key);
    return isLabelTest || /^(?:SHORTEST|ANY|ALL)$/.test(key) ? key : 'w';
  });
  // A label may be spelled like one of the keywords.
  const outline = `${signs.join(' ')} `.replace(/(?<=: )(?:SHORTEST|ANY|ALL) /g, 'w ');
  return new Set(SIGNS.flatMap(([style, sign]) => (sign.test(outline) ? [style] : [])));
}

export function clash(first: string, second: string): boolean {
  const [own, other] = [stylesOf(first), stylesOf(second)];
  const meet = (one: Style, another: Style): boolean =>
    (own.has(one) && other.has(another)) || (own.has(another) && other.has(one));
  return meet('labelColons', 'labelSymbols') || meet('variableLength', 'quantified');
}
