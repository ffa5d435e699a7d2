import type { SyntaxNode } from '@lezer/common';
import { parser } from '@lezer/go';
import type { Code } from '../code.js';
import * as rules from './converter.js';
import type { Converter, Language, ConversionRule } from './converter.js';
import { inside, raw, unescaped } from './escapes.js';

function functionOf(node: SyntaxNode, c: Converter, title?: SyntaxNode | null): Code {
  const list = node.getChildren('Parameters').find(({ from }) => from >= (title?.to ?? 0));
  const [name, body] = [title ? c.text(title) : undefined, node.getChild('Block')];
  return {
    kind: 'function',
    name,
    parameters: (list ? c.all(list, 'DefName') : []).map((each) => [each]),
    body: body ? c.code(body) : c.group(node, []),
    isPrivate: /^[a-z]/.test(name ?? ''),
    span: c.span(node),
  };
}

/** Several names may share the results of one call. */
function binding(
  node: SyntaxNode,
  c: Converter,
  bind: (target: SyntaxNode, value: Code | undefined, operator: string) => Code,
): Code {
  const sign = c.children(node).find((each) => /^(:?=|UpdateOp)$/.test(each.name));
  const targets = c
    .parts(node)
    .filter(({ to, name }) => to <= (sign?.from ?? Infinity) && !name.endsWith('Type'));
  const values = sign
    ? c
        .parts(node)
        .filter(({ from }) => from >= sign.to)
        .map(c.code)
    : [];
  const valueAt = (index: number): Code | undefined =>
    sign === undefined ? undefined : (values.at(index) ?? c.group(node, []));
  return c.group(
    node,
    targets.map((target, index) => bind(target, valueAt(index), sign ? c.text(sign) : '=')),
  );
}

const declaration: ConversionRule = (node, c) =>
  node.getChild('DefName') ? binding(node, c, (target, value) => c.declare(target, value)) : c.group(node);

export const language: Language = {
  parser: () => parser,
  rules: {
    String(node, c) {
      const text = raw(inside(c.span(node), 1));
      return {
        kind: 'string',
        parts: [c.text(node).startsWith('`') ? text : unescaped(text)],
        span: c.span(node),
      };
    },
    'Number Bool': rules.scalar,
    VariableName: rules.variable,
    'SelectorExpr IndexExpr': rules.member,
    BinaryExp: rules.binary,
    'ParenthesizedExpr TypedLiteral': rules.lastPart,
    UnaryExp: (node, c) => (c.has(node, '&') || c.has(node, '*') ? rules.lastPart(node, c) : c.group(node)),
    LiteralValue(node, c) {
      const [elements, span] = [c.parts(node), c.span(node)];
      const fields = elements.map((each) => {
        const key = each.getChild('Key');
        return { name: key ? c.key(key) : undefined, value: rules.lastPart(each, c) };
      });
      return elements.some((each) => each.getChild('Key'))
        ? { kind: 'record', fields, span }
        : { kind: 'list', items: fields.map(({ value }) => value), span };
    },
    CallExpr(node, c) {
      const given = node.getChild('Arguments');
      return c.call(node, c.code(c.children(node)[0]), given ? c.positional(given) : []);
    },
    FunctionLiteral: (node, c) => functionOf(node, c),
    FunctionDecl(node, c) {
      const title = node.getChild('DefName') ?? node;
      return c.declare(title, functionOf(node, c, title));
    },
    MethodDecl: (node, c) => functionOf(node, c, node.getChild('FieldName')),
    'VarDecl VarSpec ConstSpec': declaration,
    Assignment: (node, c) =>
      binding(node, c, (target, value, operator) =>
        c.assign(node, c.code(target), operator, value ?? c.group(node, [])),
      ),
    IncDecStatement: (node, c) => c.assign(node, c.code(c.parts(node)[0]), '=', c.group(node, [])),
    Block: rules.scope,
    IfStatement(node, c) {
      const parts = c.parts(node);
      const first = parts.findIndex(({ name }) => name === 'Block');
      const [tests, arms] = [parts.slice(0, first), parts.slice(first)].map((some) => some.map(c.code));
      return { ...c.group(node, [c.branch(node, tests, arms, arms.length > 1)]), isScope: true };
    },
    'SwitchBlock SelectBlock': rules.cases,
    ForStatement(node, c) {
      const [head, body] = [node.getChild('RangeClause'), node.getChild('Block')];
      if (head === null || body === null) return rules.anyLoop(node, c);
      const [key = '', item = ''] = c.parts(head).slice(0, -1).map(c.text);
      return c.loop(node, c.code(body), rules.lastPart(head, c), [item, key]);
    },
    'DeferStatement GoStatement': (node, c) => c.loop(node, c.group(node)),
    // To return an error is to abort.
    ReturnStatement: (node, c) =>
      /(\berr|\berrors\.\w+\([^]*|Errorf\([^]*)$/.test(c.text(node)) &&
      /!=\s*nil\s*\{[^{}]*$/.test(c.source.text.slice(Math.max(node.from - 300, 0), node.from))
        ? c.group(node)
        : rules.returning(node, c),
    'BreakStatement ContinueStatement': rules.leaveLoop,
    GotoStatement: rules.returning,
    'ImportDecl TypeDecl PackageClause': rules.nothing,
  },
};
