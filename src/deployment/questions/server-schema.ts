/** The constraints and indexes of the server, as the migrations leave them. */
import type { CypherStatement, Declaration, ServerConstraint } from '../../cypher/parse/ast.js';
import { syntaxIn } from '../../cypher/parse/walk.js';
import { type Item, type SchemaCommand, schemaCommandOf } from './schema-commands.js';

export type SchemaOutcome = Readonly<
  | { kind: 'done'; added?: Declaration }
  | { kind: 'refused'; error: string }
  // It changes the constraints in a way that is not followed.
  | { kind: 'unread' }
>;

const DONE: SchemaOutcome = { kind: 'done' };
const refused = (error: string): SchemaOutcome => ({ kind: 'refused', error });
const an = (what: Item['what']): string => (what === 'index' ? 'an index' : 'a constraint');
const called = ({ what, name }: Item): string => (name === undefined ? an(what) : `the ${what} \`${name}\``);

export class ServerSchema {
  private items: readonly Item[] = [];
  /** Any other name may have been given by hand. */
  private readonly dropped = new Set<string>();
  private remembered?: { readonly items: readonly Item[]; readonly byHand: Set<string> };

  get constraints(): ServerConstraint[] {
    return this.items.flatMap(({ constrains }) => constrains ?? []);
  }

  apply(statement: CypherStatement): SchemaOutcome {
    if (syntaxIn(statement).some((part) => part.kind === 'call' && part.name === 'apoc.schema.assert'))
      return { kind: 'unread' };
    const command = schemaCommandOf(statement);
    if (command === undefined) return DONE;
    if (command === 'unread') return { kind: 'unread' };
    return command.kind === 'create' ? this.create(command) : this.drop(command);
  }

  remember(): void {
    this.remembered = { items: this.items, byHand: new Set() };
  }

  /** What is left over or lost since `remember`. Of what was made by hand, only the name is known. */
  difference(): string | undefined {
    const { items, byHand } = this.remembered ?? { items: this.items, byHand: new Set<string>() };
    const lacking = (list: readonly Item[]) => (item: Item) =>
      !list.some(({ name, shape }) => name === item.name && shape === item.shape);
    const extra = this.items.filter(lacking(items)).find(({ name }) => !name || !byHand.has(name));
    if (extra !== undefined) return `${called(extra)} is left over`;
    const lost = items.find(lacking(this.items));
    if (lost !== undefined) return `${called(lost)} is lost`;
    const gone = [...byHand].find((name) => this.dropped.has(name));
    return gone === undefined ? undefined : `the constraint or index \`${gone}\` is lost`;
  }

  private create({ item, isConditional }: SchemaCommand & { kind: 'create' }): SchemaOutcome {
    const twin = this.items.find(({ shape }) => shape === item.shape);
    const namesake = this.items.find(({ name }) => name !== undefined && name === item.name);
    const rival = this.items.find(({ index }) => index !== undefined && index === item.index);
    // IF NOT EXISTS looks among its own kind, but an index gives way to that of a constraint as well.
    const givesWay =
      twin !== undefined ||
      namesake?.what === item.what ||
      (item.what === 'index' && (namesake?.index ?? rival) !== undefined);
    if (isConditional && givesWay) {
      if (namesake === undefined && item.name !== undefined) this.dropped.add(item.name);
      return DONE;
    }
    if (twin !== undefined) return refused(`an equivalent ${twin.what} already exists`);
    if (namesake !== undefined)
      return refused(`there already is ${an(namesake.what)} called \`${item.name}\``);
    if (rival !== undefined)
      return refused(`there already is ${an(rival.what)} on these properties, which must be dropped first`);
    this.items = [...this.items, item];
    if (item.name !== undefined) this.dropped.delete(item.name);
    return { kind: 'done', added: item.declaration };
  }

  private drop({ what, name, isConditional }: SchemaCommand & { kind: 'drop' }): SchemaOutcome {
    const item = this.items.find((each) => each.name === name);
    if (what === 'index' && item?.what === 'constraint' && item.index !== undefined)
      return refused(`the index \`${name}\` belongs to a constraint`);
    if (this.dropped.has(name) || (item !== undefined && item.what !== what))
      return isConditional ? DONE : refused(`there is no ${what} called \`${name}\``);
    if (item === undefined && !isConditional) this.remembered?.byHand.add(name);
    this.items = this.items.filter((each) => each !== item);
    this.dropped.add(name);
    return DONE;
  }
}
