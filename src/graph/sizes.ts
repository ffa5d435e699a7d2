/** The sizes at which sets of nodes change their form. No result depends on them. */

/** Up to here, a look at each node costs less than an index. */
export const FEW_NODES = 16;

/** From here, typed arrays cost less than a `Set`. */
export const MANY_NODES = 128;
