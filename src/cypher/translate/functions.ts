/** What is known of the results of built-in functions. Any other function may give anything, but changes nothing. */
import type { Computed } from './frame.js';

type Signature = Omit<Computed, 'kind' | 'inputs'>;

const SIGNATURES: readonly (readonly [string, Signature])[] = [
  [
    'tolower toupper lower upper trim ltrim rtrim btrim replace left right substring normalize',
    { types: ['string'], isNull: 'strict' },
  ],
  ['tostring type elementid', { types: ['string'], isNull: 'strict' }],
  ['valuetype', { types: ['string'], isNull: 'never' }],
  ['tostringornull', { types: ['string'], isNull: 'maybe' }],
  ['randomuuid apoc.create.uuid', { types: ['string'], isNull: 'never', isFresh: true }],
  ['size length char_length character_length id sign', { types: ['integer'], isNull: 'strict' }],
  ['timestamp count', { types: ['integer'], isNull: 'never' }],
  ['tointeger tointegerornull', { types: ['integer'], isNull: 'maybe', keeps: ['integer'] }],
  ['tofloat tofloatornull', { types: ['float'], isNull: 'maybe', keeps: ['float'] }],
  ['toboolean tobooleanornull', { types: ['boolean'], isNull: 'maybe', keeps: ['boolean'] }],
  ['ceil floor round sqrt exp log log10 sin cos tan', { types: ['float'], isNull: 'strict' }],
  ['rand pi e', { types: ['float'], isNull: 'never' }],
  ['abs', { types: ['integer', 'float'], isNull: 'strict', keeps: ['integer', 'float'] }],
  ['isempty isnan', { types: ['boolean'], isNull: 'strict' }],
  [
    'date datetime localdatetime time localtime duration split range keys labels',
    { types: [], isNull: 'strict' },
  ],
  ['point', { types: [], isNull: 'maybe' }],
];

const BY_NAME = new Map(
  SIGNATURES.flatMap(([names, signature]) => names.split(' ').map((name) => [name, signature] as const)),
);

export const signatureOf = (name: string): Signature | undefined => BY_NAME.get(name);

/** These raise no error, whatever a stored value is; the clocks only without arguments. */
export function isTotal(name: string, argumentCount: number): boolean {
  const clocks = [
    'date',
    'datetime',
    'localdatetime',
    'time',
    'localtime',
    'timestamp',
    'rand',
    'randomuuid',
    'apoc.create.uuid',
  ];
  return argumentCount === 0
    ? clocks.includes(name) || name === 'count'
    : ['coalesce', 'count', 'properties', 'labels', 'keys', 'type'].includes(name);
}
