/** The grammar of `.kb` and `.act` files, by recursive descent. */
import { reject } from '../logic/errors.js';
import {
  type AssignedValue,
  type Branch,
  type Change,
  propertiesFor,
  type Source,
  type Step,
} from '../logic/script.js';
import { ANY, ANYWHERE } from '../logic/terms.js';
import { TermCursor } from './cursor.js';
import type { Lexeme } from './lexer.js';
import { readString } from './literals.js';
import { rejectDuplicate } from './places.js';
import type {
  ActionSyntax,
  Creation,
  FieldDeclaration,
  KbDeclaration,
  NamedSyntax,
  TypeDeclaration,
} from './syntax.js';
import { concept, role, rule, statement } from './term-parser.js';
import { chosenEdges, literal, parameterType } from './test-parser.js';

export const parseDeclarations = (source: Source): KbDeclaration[] =>
  until(new TermCursor(source), 'End', declaration);

export function parseActions(source: Source): ActionSyntax[] {
  const cursor = new TermCursor(source);
  if (cursor.at('action')) return until(cursor, 'End', declaredAction);
  const creations: Creation[] = [];
  return [{ steps: steps(cursor, 'End', creations), mentions: cursor.takeMentions(), creations }];
}

/** Items up to the closing token or the end of the file, each with an optional `;`. */
export function until<Item>(
  cursor: TermCursor,
  close: Lexeme['kind'],
  item: (cursor: TermCursor) => Item,
): Item[] {
  const items: Item[] = [];
  while (!cursor.at(close) && !cursor.at('End')) {
    items.push(item(cursor));
    while (cursor.accept(';'));
  }
  return items;
}

function declaration(cursor: TermCursor): KbDeclaration {
  const first = cursor.token;
  if (cursor.accept('constraint')) {
    const { name, span: nameSpan } = cursor.closed(cursor.named('Name'), ':');
    const constraint = { name, statement: rule(cursor), span: cursor.spanFrom(first) };
    return { kind: 'constraint', constraint, nameSpan, mentions: cursor.takeMentions() };
  }
  if (cursor.accept('define')) {
    const kind = cursor.accept('label')
      ? 'label'
      : cursor.accept('edge')
        ? 'edge'
        : cursor.fail('`label` or `edge`');
    const { name, span } = cursor.closed(cursor.named('Name'), '=');
    const body = kind === 'label' ? concept(cursor) : role(cursor);
    const definition = { kind, name, span, body, declaration: cursor.spanFrom(first) } as const;
    return { kind: 'define', definition, mentions: cursor.takeMentions() };
  }
  // No other declaration starts with a name, so these two need not be reserved.
  if (first.image === 'parameter') {
    cursor.next();
    const parameter = cursor.closed(cursor.named('Parameter'), '::');
    return { kind: 'parameter', parameter, type: parameterType(cursor), mentions: [] };
  }
  if (first.image === 'type')
    return { kind: 'type', type: typeDeclaration(cursor), mentions: cursor.takeMentions() };
  if (!cursor.accept('import')) cursor.fail('`constraint`, `define` or `import`');
  return cursor.read('Text', (span) => ({ kind: 'import', path: readString(span), span, mentions: [] }));
}

function typeDeclaration(cursor: TermCursor): TypeDeclaration {
  const first = cursor.next();
  const named = mentioned(cursor, 'label');
  const header = cursor.spanFrom(first);
  const fields = new Map<string, FieldDeclaration>();
  cursor.expect('{');
  while (!cursor.accept('}')) {
    if (!cursor.at('Name')) cursor.fail('a field or `}`');
    const start = cursor.token;
    const { name, span } = cursor.closed(mentioned(cursor, 'edge'), ':');
    rejectDuplicate('field', name, span, fields.get(name)?.span);
    const isSet = cursor.accept('set');
    if (!cursor.at('Name')) cursor.fail('a type');
    fields.set(name, {
      name,
      span,
      isSet,
      target: mentioned(cursor, 'label'),
      declaration: cursor.spanFrom(start),
    });
    if (!cursor.accept(',') && !cursor.at('}')) cursor.fail('`,` or `}`');
  }
  return { ...named, header, fields };
}

function mentioned(cursor: TermCursor, kind: 'label' | 'edge'): NamedSyntax {
  const { token } = cursor;
  return { name: cursor.mention(kind), span: cursor.spanFrom(token) };
}

function declaredAction(cursor: TermCursor): ActionSyntax {
  if (!cursor.accept('action')) cursor.fail('`action`');
  const named = cursor.closed(cursor.named('Name'), '(');
  const parameters = cursor.listed(() => cursor.named('Parameter'), ['Parameter'], ')');
  const creations: Creation[] = [];
  return {
    header: { ...named, parameters },
    steps: block(cursor, creations),
    mentions: cursor.takeMentions(),
    creations,
  };
}

function block(cursor: TermCursor, creations: Creation[]): Step[] {
  cursor.expect('{');
  return cursor.closed(steps(cursor, '}', creations), '}');
}

function steps(cursor: TermCursor, close: '}' | 'End', creations: Creation[]): Step[] {
  const list = until(cursor, close, () => step(cursor, creations));
  const scopeEnd = close === 'End' ? Infinity : cursor.token.startOffset;
  for (const each of list)
    if (each.kind === 'create') creations.push({ name: each.parameter, span: each.span, scopeEnd });
  return list;
}

function step(cursor: TermCursor, creations: Creation[]): Step {
  const first = cursor.token;
  const span = (): Step['span'] => cursor.spanFrom(first);
  if (cursor.accept('label'))
    return {
      kind: 'label',
      name: cursor.mention('label', true),
      change: change(cursor),
      nodes: concept(cursor),
      span: span(),
    };
  if (cursor.accept('edge')) return edgeStep(cursor, first);
  if (cursor.accept('require')) return { kind: 'require', condition: statement(cursor), span: span() };
  if (cursor.accept('create'))
    return { kind: 'create', parameter: cursor.named('Parameter').name, span: span() };
  if (cursor.accept('delete')) return { kind: 'delete', nodes: concept(cursor), span: span() };
  if (cursor.accept('set')) return setStep(cursor, first);
  if (!cursor.at('if')) cursor.fail('a step');
  const branches: Branch[] = [];
  while (cursor.accept('if')) {
    branches.push({ condition: statement(cursor), steps: block(cursor, creations) });
    if (!cursor.accept('else')) return { kind: 'if', branches, otherwise: [], span: span() };
  }
  if (!cursor.at('{')) cursor.fail('`{` or `if`');
  return { kind: 'if', branches, otherwise: block(cursor, creations), span: span() };
}

function edgeStep(cursor: TermCursor, first: Lexeme): Step {
  const { name, test } = chosenEdges(cursor, 'written');
  const head = cursor.spanFrom(first);
  const own = { name, ...(test !== ANY && { test }), change: change(cursor) };
  if (own.change === 'add' && propertiesFor(test) === undefined)
    reject(
      'a new edge needs one value for each of its keys',
      head,
      'write them as in `edge STATE{.active = true & .by = "me"} += …`',
    );
  return { kind: 'edge', ...own, pairs: role(cursor), span: cursor.spanFrom(first) };
}

function setStep(cursor: TermCursor, first: Lexeme): Step {
  const key = cursor.closed(cursor.mention('key', true), '=');
  const own = { key, value: cursor.closed(value(cursor), 'on') };
  if (!cursor.accept('edge'))
    return { kind: 'set', ...own, nodes: concept(cursor), span: cursor.spanFrom(first) };
  const edges = {
    ...chosenEdges(cursor, 'written'),
    pairs: cursor.accept('within') ? role(cursor) : ANYWHERE,
  };
  return { kind: 'setOnEdges', ...own, ...edges, span: cursor.spanFrom(first) };
}

const change = (cursor: TermCursor): Change =>
  cursor.accept('+=') ? 'add' : cursor.accept('-=') ? 'remove' : cursor.fail('`+=` or `-=`');

function value(cursor: TermCursor): AssignedValue {
  if (cursor.accept('null')) return { kind: 'null' };
  return cursor.at('Key')
    ? { kind: 'copy', key: cursor.mention('key') }
    : { kind: 'literal', value: literal(cursor) };
}
