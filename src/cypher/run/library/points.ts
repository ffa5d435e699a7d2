/** Points, which have a system of coordinates and two or three floats. */
import { literalText, type Opaque } from '../../../logic/values.js';
import { type DataMap, type Datum, floatText, isNumeric, isOpaque } from '../data.js';
import { abort, unsupported } from '../outcome.js';
import type { Library } from './implementation.js';

const SYSTEMS = [
  { srid: 7203, crs: 'cartesian', axes: ['x', 'y'] },
  { srid: 9157, crs: 'cartesian-3d', axes: ['x', 'y', 'z'] },
  { srid: 4326, crs: 'wgs-84', axes: ['longitude', 'latitude'] },
  { srid: 4979, crs: 'wgs-84-3d', axes: ['longitude', 'latitude', 'height'] },
];

type Point = (typeof SYSTEMS)[number] & { readonly coordinates: readonly number[] };

function pointOf({ canonical }: Opaque): Point {
  const [srid, ...coordinates] = canonical.split(' ').map(Number);
  const system = SYSTEMS.find(
    (candidate) => candidate.srid === srid && candidate.axes.length === coordinates.length,
  );
  return { ...(system ?? unsupported('this system of coordinates')), coordinates };
}

function point(fields: DataMap): Datum {
  const keys = [...fields.keys()].filter((key) => key !== 'srid' && key !== 'crs');
  const has = (axes: readonly string[]): boolean =>
    axes.length === keys.length && axes.every((axis) => fields.has(axis));
  const plain = (axes: readonly string[]): string[] => ['x', 'y', 'z'].slice(0, axes.length);
  const system =
    fields.size === keys.length
      ? SYSTEMS.find(({ axes }) => has(axes))
      : SYSTEMS.find(
          ({ srid, crs, axes }) =>
            (fields.get('srid') === BigInt(srid) || fields.get('crs') === crs) &&
            (has(axes) || has(plain(axes))),
        );
  if (system === undefined || fields.size > keys.length + 1) return unsupported('a point from this map');
  const values = (has(system.axes) ? system.axes : plain(system.axes)).map(
    (axis) => fields.get(axis) ?? null,
  );
  if (values.includes(null)) return null;
  const numbers = values.map((value) => (isNumeric(value) ? Number(value) : NaN));
  const isOffGlobe =
    system.crs.startsWith('wgs') && (Math.abs(numbers[0]) > 180 || Math.abs(numbers[1]) > 90);
  if (isOffGlobe || numbers.some((number) => !Number.isFinite(number) || Object.is(number, -0)))
    unsupported('a point with these coordinates');
  const text = `SRID=${system.srid};POINT(${numbers.join(' ')})`;
  return { type: 'point', text, canonical: [system.srid, ...numbers.map(literalText)].join(' ') };
}

export function pointText(value: Opaque): string {
  const { crs, coordinates } = pointOf(value);
  return `point({${coordinates.map((number, axis) => `${'xyz'[axis]}: ${floatText(number)}`).join(', ')}, crs: '${crs}'})`;
}

export function pointComponent(value: Opaque, key: string): Datum {
  const { srid, crs, axes, coordinates } = pointOf(value);
  const name = key.toLowerCase();
  if (name === 'srid' || name === 'crs') return name === 'crs' ? crs : BigInt(srid);
  return (
    coordinates.find((_, axis) => name === axes[axis] || name === 'xyz'[axis]) ??
    abort(`a point has no \`${key}\``)
  );
}

function distance(first: Datum, second: Datum): Datum {
  if (!isOpaque(first) || !isOpaque(second) || first.type !== 'point' || second.type !== 'point') return null;
  const [from, to] = [first, second].map(pointOf);
  if (from.srid !== to.srid) return null;
  if (from.crs.startsWith('wgs')) unsupported('a distance on the globe');
  return Math.sqrt(
    from.coordinates.reduce((total, number, axis) => total + (number - to.coordinates[axis]) ** 2, 0),
  );
}

export const POINTS: Library = { strict: { point, 'point.distance': distance } };
