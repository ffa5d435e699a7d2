/** Names that users cannot write start with NUL, which no input may contain. */

const PARAMETER_PREFIX = '\0$';

/** A parameter is a name like any other, but never equal to one that the user wrote in backticks. */
export const parameterName = (parameter: string): string => PARAMETER_PREFIX + parameter;

/** `x`, if the name stands for `$x`. */
export const parameterOf = (name: string): string | undefined =>
  name.startsWith(PARAMETER_PREFIX) ? name.slice(PARAMETER_PREFIX.length) : undefined;

/** A label, edge type or name of the verifier's own. */
export const hiddenName = (purpose: string): string => `\0#${purpose}`;

export const isHidden = (name: string): boolean => name.startsWith('\0#');
