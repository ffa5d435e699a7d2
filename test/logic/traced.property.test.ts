import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inFile, textOf } from '../../src/logic/position.js';
import { aligned, derived, plainText, replaced, sliced } from '../../src/logic/traced.js';
import { forAll } from '../support/property.js';

const gaps = fc.array(fc.constantFrom(' ', '\n', '"', ' \\ ', '(', '\t\t'), { minLength: 1, maxLength: 12 });

test('through decoding, slicing and replacing, each word still leads to its place', () =>
  forAll(200, [gaps, fc.nat(30), fc.nat(30)], (between, from, length) => {
    const value = between.map((gap, index) => `word${index}x${gap}`).join('');
    const source = { name: 'a.json', text: `[0, ${JSON.stringify(value)}]` };
    const span = { source, start: 4, end: source.text.length - 1 };
    const cut = sliced(aligned(span, value), from, Infinity);
    expect(plainText(cut)).toBe(value.slice(from));
    const changed = replaced(cut, [{ start: length, end: length + 2, text: '###' }]);
    const rest = value.slice(from);
    expect(plainText(changed)).toBe(
      length < rest.length ? `${rest.slice(0, length)}###${rest.slice(length + 2)}` : rest,
    );
    const whole = derived(changed, span);
    for (const { 0: word, index } of textOf(whole).matchAll(/word\d+x/g))
      expect(textOf(inFile({ ...whole, start: index, end: index + word.length }))).toBe(word);
  }));
