/** The constraints and indexes of the server, as the migrations leave them. */
import type { CypherStatement, Declaration, ServerConstraint } from '../../cypher/parse/ast.js';
import { declarationOf } from '../../cypher/parse/constraints.js';
import { idOf } from '../../cypher/parse/schema-changes.js';
import { tokenize } from '../../cypher/parse/tokens.js';
import { syntaxIn } from '../../cypher/parse/walk.js';
import { inFile, textOf } from '../../logic/position.js';

interface Item {
  readonly name: string | undefined;
  /** The same for two that the server takes for one. */
  readonly shape: string;
  readonly constrains?: ServerConstraint;
}

export type Outcome = Readonly<
  | { kind: 'done'; added?: Declaration }
  | { kind: 'refused'; error: string }
  // It changes the constraints in a way that is not followed.
  | { kind: 'unread' }
>;

const DONE: Outcome = { kind: 'done' };

export class ServerSchema {
  private items: Item[] = [];
  /** Any other name may have been given by hand. */
  private readonly dropped = new Set<string>();

  get constraints(): ServerConstraint[] {
    return this.items.flatMap(({ constrains }) => constrains ?? []);
  }

  apply(statement: CypherStatement): Outcome {
    if (syntaxIn(statement).some((part) => part.kind === 'call' && part.name === 'apoc.schema.assert'))
      return { kind: 'unread' };
    if (statement.kind !== 'schema' || statement.transaction !== undefined) return DONE;
    if (statement.graphType !== undefined) return { kind: 'unread' };
    const { constrains, drops, span } = statement;
    const declaration = constrains && declarationOf(constrains);
    if (constrains !== undefined)
      return declaration === undefined
        ? { kind: 'unread' }
        : this.create(
            { name: constrains.name, shape: idOf(declaration), constrains },
            constrains.ifNotExists === true,
            declaration,
          );
    // A catalog has XML in the place of the command, and leaves out what is there already.
    const text = textOf(span).startsWith('<') ? '' : textOf(span);
    const tokens = tokenize(text, () => inFile(span));
    const words = tokens.map(({ key }) => key).join(' ');
    const at = tokens.findIndex(({ key }) => key === 'INDEX');
    if (drops !== undefined)
      return drops.name === undefined
        ? { kind: 'unread' }
        : this.drop(drops.name, text === '' || / IF EXISTS/.test(words));
    if (at < 0 || /(^| )(SHOW|EXPLAIN) /.test(words)) return DONE;
    const name = ['IF', 'FOR', 'ON'].includes(tokens[at + 1].key) ? undefined : tokens[at + 1].text;
    if (tokens[at - 1]?.key === 'DROP')
      return name === undefined ? DONE : this.drop(name, / IF EXISTS/.test(words));
    // Without its variable, which is the one name that a `:` or a `.` follows.
    const subject = tokens.slice(tokens.findIndex(({ key }) => key === 'FOR' || key === 'ON'));
    const shape = subject
      .filter((_, index) => ![':', '.'].includes(subject[index + 1]?.key))
      .map((token) => token.text.replace(/^(for|on)$/i, ''));
    const kind = tokens[at - 1]?.key.replace('CREATE', 'RANGE');
    return this.create({ name, shape: JSON.stringify([kind, ...shape]) }, / IF NOT EXISTS /.test(words));
  }

  private create(item: Item, ifNotExists: boolean, added?: Declaration): Outcome {
    const rival = this.items.find(
      ({ name, shape }) => shape === item.shape || (name !== undefined && name === item.name),
    );
    if (rival !== undefined) {
      const what = rival.constrains ? 'constraint' : 'index';
      const error =
        rival.shape === item.shape
          ? `an equivalent ${what} already exists`
          : `there already is ${what === 'index' ? 'an' : 'a'} ${what} called \`${item.name}\``;
      return ifNotExists ? DONE : { kind: 'refused', error };
    }
    const needsIndex = ({ constrains }: Item): string | undefined => {
      const rule = constrains && declarationOf(constrains);
      return rule && (rule.must === 'unique' || rule.must === 'key')
        ? idOf({ ...rule, must: 'unique' })
        : undefined;
    };
    if (
      added !== undefined &&
      needsIndex(item) !== undefined &&
      this.items.some((other) => other.shape === rangeIndexOn(added))
    )
      return {
        kind: 'refused',
        error: 'there already is an index on these properties, which must be dropped first',
      };
    this.items.push(item);
    if (item.name !== undefined) this.dropped.delete(item.name);
    return { kind: 'done', added };
  }

  private drop(name: string, ifExists: boolean): Outcome {
    if (this.dropped.has(name) && !ifExists)
      return { kind: 'refused', error: `there is no constraint or index called \`${name}\`` };
    this.items = this.items.filter((item) => item.name !== name);
    this.dropped.add(name);
    return DONE;
  }
}

/** The shape of the index that a key brings with it. */
function rangeIndexOn({ labelOrType, isOnEdges, keys }: Declaration): string {
  const subject = isOnEdges
    ? ['(', ')', '-', '[', ':', labelOrType, ']', '-', '(', ')']
    : ['(', ':', labelOrType, ')'];
  const properties = keys.flatMap((key, index) => [...(index > 0 ? [','] : []), '.', key]);
  return JSON.stringify(['RANGE', '', ...subject, '', '(', ...properties, ')', '']);
}
