/**
 * The server may give entities any distinct ids, and so those of their age. The nodes of the graph before a run
 * are numbered from 0 in the order of `graph.nodes`; its relationships follow, and then whatever the run creates.
 */
export type IdKind = 'node' | 'relationship';

const DATABASE = '00000000-0000-4000-8000-000000000000';

export const idOf = (serial: number): bigint => BigInt(serial);

export const elementIdOf = (serial: number, kind: IdKind = 'node'): string =>
  `${kind === 'node' ? 4 : 5}:${DATABASE}:${serial}`;

/** The serial of the entity that has this id or element id, if one can have it. */
export function serialOf(id: bigint | string, kind: IdKind = 'node'): number | undefined {
  const serial = Number(typeof id === 'string' ? id.slice(id.lastIndexOf(':') + 1) : id);
  if (!Number.isSafeInteger(serial) || serial < 0) return undefined;
  return typeof id === 'bigint' || id === elementIdOf(serial, kind) ? serial : undefined;
}
