/** What a file's name means to neo4j-migrations and morpheus, and the order in which files run. */
import { stemOf } from '../../language/script.js';
import type { Source } from '../../logic/script.js';

interface Unread {
  readonly path: string;
  readonly text: () => string;
}

export type Version = readonly bigint[];

export interface Convention {
  /**
   * `before` and `after` are the callbacks of every deployment, and `elsewhere` those of the runner's other
   * commands. A `plain` name follows no convention.
   */
  readonly role: (typeof ROLES)[number];
  /** Of a plain name: the number that it starts with. */
  readonly version?: Version;
  readonly reruns: 'never' | 'on-change' | 'always';
}

/** In the order in which they run. */
const ROLES = ['before', 'versioned', 'plain', 'repeatable', 'after', 'elsewhere'] as const;
const NUMBER = String.raw`\d+(?:[._]\d+)*`;
const MIGRATION = new RegExp(`^(?:([VR])(${NUMBER})|R)__.`, 's');
const CALLBACK =
  /^(?:(beforeFirstUse|beforeMigrate)|(afterMigrate)|(?:before|after)(?:Clean|Validate|Info))(?:__.|$)/s;

const versionOf = (number: string): Version => number.split(/[._]/).map(BigInt);

export function conventionOf(path: string): Convention {
  const stem = stemOf(path);
  const [migration, letter, number] = MIGRATION.exec(stem) ?? [];
  if (number)
    return { role: 'versioned', version: versionOf(number), reruns: letter === 'R' ? 'on-change' : 'never' };
  if (migration) return { role: 'repeatable', reruns: 'on-change' };
  const [callback, before, after] = CALLBACK.exec(stem) ?? [];
  if (before || after) return { role: before ? 'before' : 'after', reruns: 'always' };
  if (callback) return { role: 'elsewhere', reruns: 'on-change' };
  const leading = new RegExp(`^[Vv]?(${NUMBER})`).exec(stem)?.[1];
  return { role: 'plain', version: leading === undefined ? leading : versionOf(leading), reruns: 'never' };
}

export const isCallback = ({ role }: Convention): boolean => ['before', 'after', 'elsewhere'].includes(role);

/** To Liquibase, the first line matters and the name does not. */
export const isFormatted = ({ text }: Pick<Source, 'text'>): boolean =>
  /^\s*--\s*liquibase\s*formatted/i.test(text);

/** Of Liquibase or of Liquigraph. */
export function isChangelog({ path, text }: Unread): boolean {
  if (/\.(cypher|cql|cyp|sql)$/i.test(path)) return isFormatted({ text: text() });
  if (/\.xml$/i.test(path))
    return /<(\w+:)?databaseChangeLog\b|<changelog\b[^]*<(changeset|import)\b/.test(text());
  return /\.(ya?ml|json)$/i.test(path) && /(^|[{,])\s*["']?databaseChangeLog["']?\s*:/m.test(text());
}

export const isCatalog = (file: Unread): boolean =>
  /\.xml$/i.test(file.path) && conventionOf(file.path).role !== 'plain' && !isChangelog(file);

/** `1.2`, `V1_2`, or the name of a migration. */
export const readVersion = (text: string): Version | undefined =>
  new RegExp(`^[VvR]?${NUMBER}$`).test(text)
    ? versionOf(text.replace(/^\D/, ''))
    : conventionOf(text).version;

/** 1.2 and 1.2.0 are one version. */
export function compareVersions(left: Version, right: Version): number {
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const difference = (left.at(index) ?? 0n) - (right.at(index) ?? 0n);
    if (difference !== 0n) return difference < 0n ? -1 : 1;
  }
  return 0;
}

/** The same on every machine, unlike a collation: by code unit, but for numbers. */
function compareNaturally(left: string, right: string): number {
  const padded = (text: string): string => text.replace(/\d+/g, (digits) => digits.padStart(40, '0'));
  const [first, second] = padded(left) === padded(right) ? [left, right] : [padded(left), padded(right)];
  return first < second ? -1 : Number(first > second);
}

/** With `asText`, as old releases of neo4j-migrations compare versions. */
export function inRunOrder(paths: readonly string[], asText = false): string[] {
  const files = paths.map((path) => {
    const { role, version = [] } = conventionOf(path);
    const stem = role === 'plain' ? '' : stemOf(path);
    const written =
      asText && role === 'versioned' ? stem.slice(1, stem.indexOf('__')).replaceAll('_', '.') : '';
    const name = stem.replace('beforeFirstUse', '');
    return { path, rank: ROLES.indexOf(role), written, version: role === 'versioned' ? version : [], name };
  });
  return files
    .sort(
      (left, right) =>
        left.rank - right.rank ||
        (left.written < right.written ? -1 : Number(left.written > right.written)) ||
        compareVersions(left.version, right.version) ||
        compareNaturally(left.name, right.name) ||
        compareNaturally(left.path, right.path),
    )
    .map(({ path }) => path);
}
