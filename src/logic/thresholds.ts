export interface Lattice<Truth> {
  readonly top: Truth;
  readonly and: (operands: Truth[]) => Truth;
  readonly or: (operands: Truth[]) => Truth;
}

/** Entry i says that at least i of the conditions hold, for i up to `limit` or their number. */
export function thresholds<Truth>(
  conditions: readonly Truth[],
  limit: number,
  { top, and, or }: Lattice<Truth>,
): Truth[] {
  const reached = [top];
  for (const condition of conditions) {
    for (let count = Math.min(reached.length, limit); count > 0; count--) {
      const justReached = and([reached[count - 1], condition]);
      reached[count] = count < reached.length ? or([reached[count], justReached]) : justReached;
    }
  }
  return reached;
}
