import type { Statement } from '../../logic/terms.js';

/** The statements that are joined by `and`, however they are grouped. */
export function conjunctsOf(statement: Statement): Statement[] {
  if (statement.kind !== 'conjunction') return [statement];
  const parts = new Set<Statement>([statement]);
  for (const part of parts) if (part.kind === 'conjunction') part.operands.forEach((each) => parts.add(each));
  return [...parts].filter((part) => part.kind !== 'conjunction');
}
