/** APOC's functions on strings. Unlike Cypher's own, they count UTF-16 units. */
import { asString, type Datum } from '../data.js';
import { abort, unsupported } from '../outcome.js';
import { scalarText } from './conversions.js';
import { md5, sha1, sha256 } from './digest.js';
import { boundedLength, type Library, type List, smallInteger } from './implementation.js';
import { matchesIn, replaceMatches, splitAtMatches } from './regex.js';
import { javaTrimmed, lower } from './text.js';

/** The letters whose case Java changes one to one, and as JavaScript does. */
const simple = (text: string): string =>
  /[^\0-\xb4\xc0-\xde\xe0-\xfe\u0400-\u045f]/.test(text)
    ? unsupported('changing the case of this text')
    : text;

const filled = (text: string): string =>
  text === '' ? abort('APOC cannot take an empty string here') : text;
const firstUpper = (text: string): string => simple(text.slice(0, 1)).toUpperCase() + text.slice(1);
const firstLower = (text: string): string => simple(text.slice(0, 1)).toLowerCase() + text.slice(1);
const eachWord = (change: (word: string) => string) => (text: string) =>
  javaTrimmed(text.split(' ').map(change).join(' '));

const upperCamelCase = (text: string): string =>
  filled(
    simple(text)
      .toLowerCase()
      .split(/[^\p{L}0-9]/u)
      .map(firstUpper)
      .join(''),
  );

/** Despite its name it joins with hyphens. Only words, spaces and capitals are read. */
function snakeCase(text: string): string {
  if (/[^a-zA-Z\d ]/.test(text)) unsupported('`apoc.text.snakeCase` of this text');
  const words = /^[A-Z\d]+$/.test(text) ? [text] : (text.match(/[A-Z][a-z\d]*|[a-z\d]+/g) ?? []);
  return words.join('-').toLowerCase();
}

function clean(text: string): string {
  const spelled = text.replace(/[äöüÄÖÜß]/g, (letter) =>
    letter === 'ß' ? 'ss' : `${letter.normalize('NFD')[0]}e`,
  );
  return lower(spelled.normalize('NFD').replace(/[^\p{L}\p{N}]/gu, ''));
}

function padding(text: string, length: bigint, filler = ' '): string {
  if (length <= text.length) return '';
  if (/^[^\0-\uffff]/u.test(filled(filler))) unsupported('padding with this character');
  return filler[0].repeat(boundedLength(length) - text.length);
}

/** Only `%s`, `%d` and `%0nd`. */
function format(text: string, values: List): string {
  let next = 0;
  return text.replace(/%(?:0[1-9]d|.?)/gs, (token) => {
    if (token === '%%') return '%';
    const value = values.at(next++);
    if (token === '%s' && value !== undefined && (value === null || typeof value !== 'object'))
      return value === null ? 'null' : scalarText(value);
    if (!token.endsWith('d') || typeof value !== 'bigint' || (value < 0n && token !== '%d'))
      return unsupported('this format');
    return String(value).padStart(Number(token.slice(1, -1)), '0');
  });
}

function distance(first: string, second: string): bigint {
  boundedLength(first.length * second.length);
  let costs = Array.from({ length: second.length + 1 }, (_, index) => index);
  for (let row = 0; row < first.length; row++) {
    const next = [row + 1];
    for (let column = 0; column < second.length; column++)
      next.push(
        Math.min(
          next[column] + 1,
          costs[column + 1] + 1,
          costs[column] + Number(first[row] !== second[column]),
        ),
      );
    costs = next;
  }
  return BigInt(costs[second.length]);
}

function hashedText(value: Datum): string {
  return value === null
    ? ''
    : typeof value === 'object'
      ? unsupported('a hash of this value')
      : scalarText(value);
}

const hash = (digest: (text: string) => string) => (values: List) => digest(values.map(hashedText).join(''));

export const APOC_TEXT: Library = {
  strict: {
    'apoc.text.capitalize': (text: string) => firstUpper(filled(text)),
    'apoc.text.decapitalize': firstLower,
    'apoc.text.capitalizeall': eachWord(firstUpper),
    'apoc.text.decapitalizeall': eachWord(firstLower),
    'apoc.text.swapcase': (text: string) =>
      simple(text).replace(/./gs, (letter) =>
        letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase(),
      ),
    'apoc.text.camelcase': (text: string) => firstLower(upperCamelCase(text)),
    'apoc.text.uppercamelcase': upperCamelCase,
    'apoc.text.snakecase': snakeCase,
    'apoc.text.touppercase': (text: string) =>
      /[^ -~]/.test(text)
        ? unsupported('changing the case of this text')
        : (text.match(/[A-Z][a-z\d]*|[a-z\d]+/g) ?? []).join('_').toUpperCase(),
    'apoc.text.clean': clean,
    'apoc.text.slug': (text: string, separator = '-') =>
      replaceMatches(javaTrimmed(text), String.raw`[^\p{L}\w]+`, separator),
    'apoc.text.replace': replaceMatches,
    'apoc.text.regreplace': replaceMatches,
    'apoc.text.split': (text: string, pattern: string, limit = 0n) =>
      splitAtMatches(text, pattern, smallInteger(limit)),
    'apoc.text.join': (items: List, separator: string) =>
      items.map((item) => (item === null ? 'null' : asString(item, '`apoc.text.join`'))).join(separator),
    'apoc.text.format': (text: string, values: List, language = 'en') =>
      language === 'en' ? format(text, values) : unsupported('this language'),
    'apoc.text.lpad': (text: string, length: bigint, filler?: string) => padding(text, length, filler) + text,
    'apoc.text.rpad': (text: string, length: bigint, filler?: string) => text + padding(text, length, filler),
    'apoc.text.repeat': (text: string, count: bigint) =>
      count < 0n
        ? unsupported('a negative count')
        : text.repeat(boundedLength(count * BigInt(text.length || 1)) && Number(count)),
    'apoc.text.indexof': (text: string, sought: string, from = 0n, to = -1n) =>
      to === -1n ? BigInt(text.indexOf(sought, smallInteger(from))) : unsupported('a search with an end'),
    'apoc.text.distance': distance,
    'apoc.text.levenshteindistance': distance,
    'apoc.text.base64encode': (text: string) =>
      /[^\0-\x7f]/.test(text) ? unsupported('bytes that depend on the locale of the server') : btoa(text),
    'apoc.text.urlencode': (text: string) => new URLSearchParams({ '': text }).toString().slice(1),
    'apoc.util.md5': hash(md5),
    'apoc.util.sha1': hash(sha1),
    'apoc.util.sha256': hash(sha256),
    'apoc.util.validatepredicate': (fails: boolean) => !fails || abort('a validation fails'),
  },
  lenient: {
    'apoc.text.comparecleaned': (first: string | null, second: string | null) =>
      first !== null && second !== null && clean(first) === clean(second),
    'apoc.text.regexgroups': (text: string | null, pattern: string | null) =>
      text === null || pattern === null
        ? []
        : matchesIn(text, pattern).map((groups) =>
            Array.from(groups, (group: string | undefined) => group ?? null),
          ),
  },
};
