/** Editors and web pages put other characters where a space was meant. */

const ODD_SPACE = String.raw`[\u00A0\u1680\u2000-\u200B\u2028\u2029\u202F\u205F\u3000\uFEFF\v\f]|\x1A$`;
const ANY_ODD_SPACE = new RegExp(ODD_SPACE);
const STRING_OR_ODD_SPACE = new RegExp(String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"|${ODD_SPACE}`, 'g');

export const isOddSpace = (character: string): boolean => ANY_ODD_SPACE.test(character);

/** Each that is outside the strings of JSON becomes one space, so offsets stay valid. */
export const withPlainSpaces = (text: string): string =>
  ANY_ODD_SPACE.test(text)
    ? text.replace(STRING_OR_ODD_SPACE, (match) => (match.length > 1 ? match : ' '))
    : text;
