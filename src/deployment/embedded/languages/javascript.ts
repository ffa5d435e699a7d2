/** JavaScript and TypeScript. */
import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/javascript';
import type { Code, CodeField } from '../code.js';
import * as rules from './converter.js';
import type { Converter, Language, ConversionRule } from './converter.js';
import { around, inside, raw, unescaped } from './escapes.js';

const template = (node: SyntaxNode, c: Converter, isRaw = false): Code => ({
  kind: 'string',
  parts: around(
    inside(c.span(node), 1),
    node.getChildren('Interpolation').map((each) => c.sequence(each, c.parts(each).slice(1, -1).map(c.code))),
    (span) => (isRaw ? raw(span) : unescaped(raw(span))),
  ),
  span: c.span(node),
});

function functionOf(node: SyntaxNode, c: Converter, name?: string, isPrivate = false): Code {
  const [list, last] = [node.getChild('ParamList'), c.parts(node).at(-1) ?? node];
  const body = last.name === 'ParamList' ? c.group(node, []) : c.code(last);
  const parameters = (list ? c.commaSeparated(list) : []).map((each) => {
    const names = each.flatMap((part) => c.all(part, 'VariableDefinition'));
    return each.some((part) => part.name === 'VariableDefinition') && each[0].name !== 'Spread'
      ? names.slice(0, 1)
      : ['', ...names];
  });
  const span = c.span(node);
  const result: Code = last.name === 'Block' ? body : { kind: 'exit', of: 'function', value: body, span };
  return { kind: 'function', name, parameters, body: result, isPrivate, span };
}

const isExported = (node: SyntaxNode): boolean => node.parent?.name === 'ExportDeclaration';

const declaration: ConversionRule = (node, c) =>
  c.group(
    node,
    c.commaSeparated(node).flatMap((each): Code[] => {
      const target = each.find(({ name }) => /Definition$|Pattern$/.test(name));
      const value = each.some(({ name }) => name === 'Equals') ? c.code(each[each.length - 1]) : undefined;
      if (target === undefined) return [];
      if (target.name === 'VariableDefinition') {
        const own = c.declare(target, value);
        return [c.has(node, 'var') && own.kind === 'assign' ? { ...own, declares: 'function' } : own];
      }
      const names = c.all(target, 'VariableDefinition');
      return [
        ...(value ? [value] : []),
        ...names.map((name) => c.declare(target, c.group(target, []), name)),
      ];
    }),
  );

function field(node: SyntaxNode, c: Converter): CodeField {
  const parts = c.parts(node);
  const key = parts.find(({ name }) => /PropertyDefinition$|^String$/.test(name));
  const name = key && !c.has(node, '[') && !c.has(node, '...') ? c.key(key) : undefined;
  if (node.getChild('ParamList')) return { name, value: functionOf(node, c, name, c.has(node, 'private')) };
  const last = parts[parts.length - 1];
  if (last !== key && last.from !== key?.from) return { name, value: c.code(last) };
  return { name, value: node.name === 'Property' && name !== undefined ? c.name(last) : c.group(node, []) };
}

const classOf: ConversionRule = (node, c) => {
  const [title, body] = [node.getChild('VariableDefinition'), node.getChild('ClassBody')];
  const members = (body ? c.parts(body) : []).flatMap((each) => {
    if (!each.name.endsWith('Declaration')) return c.code(each);
    const { name, value } = field(each, c);
    return [...each.getChildren('Decorator').map(c.code), c.declare(each, value, name ?? '')];
  });
  const own: Code = { kind: 'class', name: title ? c.text(title) : '', members, span: c.span(node) };
  return title ? c.declare(title, own) : own;
};

const invocation: ConversionRule = (node, c) => {
  const given = node.getChild('ArgList');
  const [callee] = c.parts(node);
  const call = c.call(node, c.code(callee), given ? c.positional(given) : []);
  return c.has(node, '?.') || c.has(callee, '?.') ? c.branch(node, [], [call], false) : call;
};

export const language: Language = {
  parser: (path) =>
    parser.configure({ dialect: /\.tsx$/i.test(path) ? 'ts jsx' : /ts$/i.test(path) ? 'ts' : 'jsx' }),
  simplified: (text) =>
    text.replace(/(?<=\bcatch\s*\(\s*\w+\s*):[\w\s]+(?=\))/g, (type) => ' '.repeat(type.length)),
  rules: {
    String: (node, c) => ({
      kind: 'string',
      parts: [unescaped(raw(inside(c.span(node), 1)))],
      span: c.span(node),
    }),
    TemplateString: (node, c) => template(node, c),
    TaggedTemplateExpression(node, c) {
      const [tag, text] = c.parts(node);
      return c.text(tag) === 'String.raw'
        ? template(text, c, true)
        : c.call(node, c.code(tag), [{ value: template(text, c) }]);
    },
    'Number BooleanLiteral': rules.scalar,
    'VariableName this': rules.variable,
    MemberExpression: rules.member,
    BinaryExpression: rules.binary,
    'ParenthesizedExpression AwaitExpression PrefixCast': rules.lastPart,
    PostfixExpression: (node, c) =>
      c.has(node, '!')
        ? rules.firstPart(node, c)
        : c.assign(node, c.code(c.parts(node)[0]), '=', c.group(node, [])),
    UnaryExpression: (node, c) =>
      c.has(node, '++') || c.has(node, '--')
        ? c.assign(node, c.code(c.parts(node)[0]), '=', c.group(node, []))
        : c.group(node),
    ArrayExpression: (node, c) => ({
      kind: 'list',
      items: c.commaSeparated(node).map((each) => {
        const value = c.code(each[each.length - 1]);
        return each.length > 1 ? c.call(each[0], c.name(each[0], '...'), [{ value }]) : value;
      }),
      span: c.span(node),
    }),
    ObjectExpression: (node, c) => ({
      kind: 'record',
      fields: c.parts(node).map((each) => field(each, c)),
      span: c.span(node),
    }),
    EnumDeclaration(node, c) {
      const [title, body] = c.parts(node);
      const fields = c
        .commaSeparated(body)
        .map((each) => ({ name: c.key(each[0]), value: c.code(each[each.length - 1]) }));
      return c.declare(title, { kind: 'record', fields, span: c.span(node) });
    },
    'CallExpression NewExpression': invocation,
    'ArrowFunction FunctionExpression': (node, c) =>
      functionOf(node, c, undefined, node.parent?.name === 'VariableDeclaration' && !isExported(node.parent)),
    FunctionDeclaration(node, c) {
      const title = node.getChild('VariableDefinition');
      const own = functionOf(node, c, title ? c.text(title) : undefined, !isExported(node));
      return title ? c.declare(title, own) : own;
    },
    'ClassDeclaration ClassExpression': classOf,
    VariableDeclaration: declaration,
    AssignmentExpression(node, c) {
      const [target, operator, value] = c.children(node);
      if (!target.name.endsWith('Pattern'))
        return c.assign(node, c.code(target), c.text(operator), c.code(value));
      const names = [...c.all(target, 'VariableDefinition'), ...c.all(target, 'VariableName')];
      return c.group(node, [
        c.code(value),
        ...names.map((name) => c.assign(node, c.name(target, name), '=', c.group(node, []))),
      ]);
    },
    Block: rules.scope,
    'IfStatement ConditionalExpression': rules.conditional,
    SwitchBody: rules.cases,
    ForStatement(node, c) {
      const [head, body] = c.parts(node);
      if (head.name === 'ForSpec') return rules.anyLoop(node, c);
      const [target, over] = [c.parts(head)[0], c.code(c.parts(head).at(-1) ?? head)];
      const names = target.name.endsWith('Pattern')
        ? ['', ...c.all(target, 'VariableDefinition')]
        : [c.text(target)];
      const unpacks = /^\{[\w\s,]*\}$/.test(c.text(target))
        ? 'fields'
        : /^\[\s*\w+(\s*,\s*\w+)*\s*\]$/.test(c.text(target))
          ? 'items'
          : undefined;
      return c.loop(
        node,
        c.code(body),
        head.name === 'ForOfSpec' ? over : c.group(head, [over]),
        names,
        unpacks,
      );
    },
    'WhileStatement DoStatement': rules.anyLoop,
    TryStatement: rules.attempt,
    ThrowStatement: rules.throwing,
    ReturnStatement: rules.returning,
    'BreakStatement ContinueStatement': rules.leaveLoop,
    'ImportDeclaration TypeAliasDeclaration InterfaceDeclaration AmbientDeclaration': rules.nothing,
  },
};
