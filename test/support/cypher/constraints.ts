// Seeded constraints of the kinds that teams write, over the words of the generated files. The empty graph keeps them.
import { Random } from './random.js';
import { WORDS } from './words.js';

export function generateConstraints(seed) {
  const random = new Random(seed ^ 0x5bd1e995);
  const label = () => WORDS.labels[random.below(3)];
  const type = () => WORDS.types[random.count(6, 3, 1)];
  const two = () => WORDS.labels.toSpliced(random.below(3), 1)[random.chance(0.5) ? 'slice' : 'toReversed']();
  const key = () => WORDS.keys[random.below(3)];
  const kinds = [
    [2, () => `disjoint(${two().join(', ')})`],
    [1, () => `every ${two().join(' is ')}`],
    [3, () => `edge ${type()}: ${label()} -> ${label()}`],
    [2, () => `every ${label()} is some(${random.chance(0.3) ? '^' : ''}${type()})`],
    [1, () => `every ${two().join(` is some(${type()}, `)})`],
    [1.5, () => `every ${label()} is atmost(1, ${type()})`],
    [1, () => `every ${label()} is exactly(1, ${type()})`],
    [2, () => `every ${label()} is has(.${key()})`],
    [2, () => `every ${label()} is ${random.chance(0.5) ? '.k :: integer' : '.j :: string'}`],
    [1, () => `every ${label()} & has(.j) is .j in ["a", "b"]`],
    [1, () => `every ${label()} & has(.k) is .k >= ${random.below(2)}`],
    [2.5, () => `unique ${label()} by .${key()}`],
    [0.7, () => `acyclic ${type()}`],
    [0.3, () => `every ${two().join(` is some(${type()}*, `)})`],
  ];
  return [...new Set(random.several(2 + random.below(4), () => random.one(...kinds)))];
}

/** The same about single edges, values and what a run must keep. */
export function generateDetailedConstraints(seed) {
  const random = new Random(seed ^ 0x27d4eb2f);
  const label = () => WORDS.labels[random.below(3)];
  const type = () => WORDS.types[random.count(6, 3, 1)];
  const key = () => WORDS.keys[random.below(3)];
  const chosen = () => `${type()}{${random.pick(['.k = 1', '.j = "a"', 'has(.m)', '.k >= 1'])}}`;
  const edges = () => (random.chance(0.7) ? type() : chosen());
  const value = () =>
    random.pick([
      '.k :: number',
      '.j :: string',
      '.m :: date',
      '.m :: list<integer>',
      '.k <= .m',
      '.k < .m',
      '.j =~ "[a-z]+"',
    ]);
  const kinds = [
    [2, () => `every edge ${edges()} is ${random.chance(0.4) ? `has(.${key()})` : value()}`],
    [2.5, () => `no parallel ${edges()}`],
    [1, () => `no parallel ${type()} by .${key()}`],
    [1, () => `unique edge ${edges()} by .${key()}`],
    [1, () => `every ${label()} is ${random.pick(['some(', 'exactly(1, ', 'atmost(1, '])}${chosen()})`],
    [2, () => `every ${label()}${random.chance(0.4) ? ' & has(.m)' : ''} is ${value()}`],
    [1, () => `keep ${label()}${random.chance(0.3) ? ` & some(${edges()})` : ''}`],
    [1, () => `keep edge ${edges()}`],
    [1, () => `keep .${key()} on ${label()}`],
  ];
  return [...new Set(random.several(2 + random.below(3), () => random.one(...kinds)))];
}
