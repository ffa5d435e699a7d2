/** What a query sees of a node or relationship that it has deleted. Where the plan decides, the run stops. */
import type { Clause, Expression, Update } from '../parse/ast.js';
import { ownSyntaxOf } from '../parse/children.js';
import type { Line } from './context.js';
import { alive, Entity, Node } from './data.js';
import { abort, unsupported } from './outcome.js';
import type { Store } from './store.js';

export const DELETED_USE = 'the use of a deleted node or relationship';
export const DELETED_READ = 'a deleted node or relationship is read';

/** The server does not look at the entity for a key that it has never stored, and only it knows those. */
export function deletedProperty(entity: Entity, key: string, store: Store): never {
  return store.isNewlyDeleted(entity) && store.hasStored('key', key)
    ? abort(DELETED_READ)
    : unsupported(DELETED_USE);
}

/** The server may read a property ahead of the test that keeps a row from it, and fail where this run does not. */
export function mayReadDeleted(clause: Clause, lines: readonly Line[], store: Store): boolean {
  if (!store.hasNewlyDeleted) return false;
  const isDeleted = (value: unknown): boolean => value instanceof Entity && value.deleted;
  return [...(ownSyntaxOf(clause) as Set<Expression | Update>)].some((part) => {
    const target = part.kind === 'property' && !('value' in part) ? part.target : undefined;
    return target?.kind === 'variable' && lines.some(({ row }) => isDeleted(row.get(target.name)));
  });
}

/** For a function that is given a deleted entity. */
export function checkOperand(name: string, entity: Entity, store: Store): void {
  const fails = entity instanceof Node ? ['labels'] : ['keys', 'properties'];
  if (store.isNewlyDeleted(entity) && fails.includes(name)) abort(DELETED_READ);
  const hasType = store.isNewlyDeleted(entity) && !store.isNew(entity);
  if (name === 'startnode' || name === 'endnode' || (name === 'type' && !hasType)) alive(entity);
}

/** Nor does it look at the node to remove a label that it has never stored. */
export function checkLabelChange(entity: Entity, label: string, isAdded: boolean, store: Store): void {
  if (entity.deleted && (isAdded || store.hasStored('label', label)))
    abort('the labels of a deleted node are changed');
}
