/**
 * The minimal subsets that pass a test which every larger set passes too. Each set that is found is avoided in
 * turn by each of its items, as in Reiter's tree of hitting sets. Only sets that passed the test are given.
 */
export function* minimalSets<Item>(
  items: readonly Item[],
  passes: (subset: readonly Item[]) => boolean,
): Generator<readonly Item[]> {
  const found: (readonly Item[])[] = [];
  const open = [{ removed: new Set<Item>(), kept: new Set<Item>() }];
  for (let node = open.pop(); node !== undefined; node = open.pop()) {
    const { removed } = node;
    let minimal = found.find((known) => !known.some((item) => removed.has(item)));
    if (minimal === undefined) {
      const left = items.filter((item) => !removed.has(item));
      if (!passes(left)) continue;
      found.push((minimal = shrunk(left, passes)));
      yield minimal;
    }
    // What an earlier branch removed stays in the later ones, so that no set is reached twice.
    const kept = new Set(node.kept);
    for (const item of minimal) {
      if (!kept.has(item)) open.push({ removed: new Set(removed).add(item), kept: new Set(kept) });
      kept.add(item);
    }
  }
}

/** Drops ever shorter runs from the end, so that the first items are the likeliest to stay. */
function shrunk<Item>(items: readonly Item[], passes: (subset: readonly Item[]) => boolean): readonly Item[] {
  let kept = items;
  for (let run = Math.max(kept.length >> 2, 1); run >= 1; run >>= 1)
    for (let end = kept.length; end > 0; end -= run) {
      const others = [...kept.slice(0, Math.max(end - run, 0)), ...kept.slice(end)];
      if (passes(others)) kept = others;
    }
  return kept;
}
