/** The functions and methods of the languages that only make strings, lists and maps. */
import { textOf } from '../../logic/position.js';
import type { Span } from '../../logic/script.js';
import { plainText, sliced, standingFor, type Traced } from '../../logic/traced.js';
import type { CodeOf } from './code.js';
import {
  constantOf,
  isHole,
  optionsOf,
  recordOf,
  type Text,
  type Texts,
  textsIn,
  unknown,
  type CodeValue,
} from './values.js';

export interface BuiltinCall {
  readonly code: CodeOf<'call'>;
  readonly target: CodeValue | undefined;
  readonly given: readonly CodeValue[];
}

/** They change at most the space around the text and its lines, or wrap it. */
const KEEP_TARGET =
  /^(trim\w*|[lr]?strip|strip(Indent|Leading|Trailing)|toString|String|intern|stream|toList|toArray)$/;
const KEEP_ARGUMENT =
  /^(dedent|cleandoc|outdent|stripIndents?|TrimSpace|cast|str|String|Query|Statement|Template|cypher|cql|freeze|list|tuple|StringBuilder|StringBuffer|(Array|Linked)List)$/;
const PRINTF = /%(?:\((\w+)\)|(\d+)\$|\[(\d+)\])?([-+#0-9.]*[a-zA-Z%])/g;
const DOLLARS = /\$\$|\$\{(\w+)\}|\$(\w+)/g;
const BRACES = /\{\{|\}\}|\{([^{}!:]*)([!:][^{}]*)?\}/g;

/** They add their argument to what they are called on. */
export const APPENDS = /^(append|push|add|extend|addAll|WriteString|write)$/;

/** Undefined if it is no such call. */
export function builtinValue(call: BuiltinCall, texts: Texts): CodeValue | undefined {
  const { code, target, given } = call;
  const { name, span } = code;
  const owner = code.target?.kind === 'name' && target?.kind === 'unknown' ? code.target.name : undefined;
  const placed = (index: number): [CodeValue, Span] => [given[index], code.arguments[index].value.span];
  const eachText = (value: CodeValue, change: (text: Text) => CodeValue): CodeValue =>
    texts.either(
      optionsOf(value).map((option) => (option.kind === 'text' ? change(option) : unknown(span))),
      span,
    );

  if (name === 'Sprintf' || (name === 'format' && owner === 'String'))
    return given.length > 0
      ? eachText(given[0], (text) => formatted(text, PRINTF, call, 1, texts))
      : undefined;
  if (name === 'Join' || (name === 'join' && owner === 'String')) {
    const [items, gap] =
      name === 'Join' ? given : [given.length === 2 ? given[1] : listOf(given.slice(1)), given[0]];
    return items && joined(items, gap, span, texts);
  }
  if (/^(of|asList|ofEntries|parameters)$/.test(name) && (owner === 'Map' || name === 'parameters'))
    return recordOf(
      given.flatMap((key, index) =>
        index % 2 === 0 ? [[constantOf(key), given.at(index + 1) ?? key] as const] : [],
      ),
    );
  if (/^(of|asList)$/.test(name) && /^(List|Arrays|Stream)$/.test(owner ?? '')) return listOf(given);
  if (name === 'dict') return recordOf(given.map((value, index) => [code.arguments[index].name, value]));
  if (name === 'append' && target === undefined && given.length > 0)
    return appended(given[0], given.slice(1), span, texts);

  if (target === undefined || textsIn(target).length === 0 || target.kind === 'record') {
    if (target?.kind === 'list' && APPENDS.test(name)) return appended(target, given, span, texts);
    if (
      !KEEP_ARGUMENT.test(name) ||
      (target !== undefined && owner === undefined) ||
      (/^(cypher|cql)$/.test(name) && target)
    )
      return undefined;
    if (given.length === 0)
      return name.startsWith('StringB') ? texts.of([], span) : name.endsWith('List') ? listOf([]) : undefined;
    const kept = given[name === 'cast' ? given.length - 1 : 0];
    // These make a copy, which may be changed without the original.
    if (name.startsWith('StringB')) return texts.joined(kept.kind === 'scalar' ? [] : [placed(0)], span);
    return kept.kind === 'list' && name !== 'freeze' ? listOf(kept.items) : kept;
  }
  if (KEEP_TARGET.test(name) && given.length === 0) return target;
  if (APPENDS.test(name) || name === 'concat')
    return appended(target, /extend|addAll|concat/.test(name) ? given.flatMap(itemsOf) : given, span, texts);
  if (name === 'join')
    return target.kind === 'text'
      ? joined(given[0], target, span, texts)
      : joined(target, given.at(0), span, texts);
  if (optionsOf(target).some(({ kind }) => kind === 'list')) return undefined;
  if (name === '%' || name === 'formatted')
    return eachText(target, (text) => formatted(text, PRINTF, call, 0, texts));
  if (name === 'format') return eachText(target, (text) => formatted(text, BRACES, call, 0, texts));
  if (/^(safe_)?substitute$/.test(name) && code.arguments.every((each) => each.name !== undefined))
    return eachText(target, (text) => formatted(text, DOLLARS, call, 0, texts));
  if (name === 'split' && /^;\s*$/.test(constantOf(given[0]) ?? '')) return listOf([target]);
  const sought = /^replace(All)?$/.test(name) && given.length === 2 ? constantOf(given[0]) : undefined;
  const [first, ...others] = textsIn(target);
  // The languages agree where plain text occurs once.
  if (
    sought &&
    others.length === 0 &&
    (name === 'replace' || !/[^\w :<>@#%-]/.test(sought)) &&
    !first.parts.some(isHole) &&
    !constantOf(given[1])?.includes('$')
  ) {
    const whole = (first.parts as Traced[]).flat();
    const [before, after, more] = plainText(whole).split(sought) as (string | undefined)[];
    if (before !== undefined && after !== undefined && more === undefined) {
      texts.use(listOf([first, given[0]]));
      return texts.joined(
        [sliced(whole, 0, before.length), placed(1), sliced(whole, before.length + sought.length, Infinity)],
        span,
      );
    }
  }
  // A question about the text leaves it as it is.
  if (
    /^(includes|contains|starts?[wW]ith|ends?[wW]ith|length|equals|indexOf|isEmpty|isBlank|hashCode)$/.test(
      name,
    )
  )
    return unknown(span);
  for (const each of given) texts.use(each);
  return texts.edited({ kind: 'either', options: [target, ...given].flatMap((each) => textsIn(each)) }, span);
}

const listOf = (items: readonly CodeValue[]): CodeValue => ({ kind: 'list', items });
const itemsOf = (value: CodeValue): readonly CodeValue[] => (value.kind === 'list' ? value.items : [value]);

function appended(target: CodeValue, given: readonly CodeValue[], span: Span, texts: Texts): CodeValue {
  const one = (start: CodeValue): CodeValue =>
    start.kind === 'list'
      ? listOf([...start.items, ...given])
      : texts.joined(
          [start, ...given].map((value) => [value, span] as const),
          span,
        );
  return texts.either(optionsOf(target).map(one), span);
}

function joined(
  items: CodeValue | undefined,
  gap: CodeValue | undefined,
  span: Span,
  texts: Texts,
): CodeValue {
  const between = gap === undefined ? standingFor(span, ',') : ([gap, span] as const);
  const one = (list: CodeValue): CodeValue =>
    list.kind === 'list'
      ? texts.joined(
          list.items.flatMap((item, index) => [...(index > 0 ? [between] : []), [item, span] as const]),
          span,
        )
      : texts.edited(list, span);
  return items === undefined ? unknown(span) : texts.either(optionsOf(items).map(one), span);
}

/** The arguments from `first` on fill the fields that the pattern finds. */
function formatted(
  text: Text,
  pattern: RegExp,
  { code, given }: BuiltinCall,
  first: number,
  texts: Texts,
): CodeValue {
  const [only] = given;
  const spread = code.name === '%' && only.kind === 'list';
  const fields = (spread ? only.items : given.slice(first)).map((value, index) => {
    const { name, value: written } = code.arguments[spread ? 0 : index + first];
    const place = spread && written.kind === 'list' ? written.items[index] : written;
    return { name, value, span: place.span };
  });
  let next = 0;
  function filled([whole, name, ...rest]: readonly (string | undefined)[]):
    Traced | readonly [CodeValue, Span] {
    const plain = { '%%': '%', '%n': '\n', '{{': '{', '}}': '}', $$: '$' }[whole ?? ''];
    if (plain !== undefined) return standingFor(text.span, plain);
    if (pattern === DOLLARS) {
      const field = fields.find((each) => each.name === (name ?? rest[0]));
      return field === undefined ? standingFor(text.span, whole ?? '') : [field.value, field.span];
    }
    const position = pattern === PRINTF ? Number(rest[0] ?? rest[1]) - 1 : Number(name || NaN);
    const named = only?.kind === 'record' && code.name === '%' ? only.fields.get(name ?? '') : undefined;
    const field = Number.isInteger(position)
      ? fields.at(position)
      : name
        ? named
          ? { ...named, span: code.span }
          : fields.find((each) => each.name === name)
        : fields.at(next++);
    const isAsItIs = pattern === PRINTF ? /^[sdv]$/.test(rest[2] ?? '') : rest[0] === undefined;
    const span = field?.span ?? code.span;
    return [field !== undefined && isAsItIs ? field.value : unknown(span), span];
  }
  texts.use(text);
  const pieces = text.parts.flatMap((part) => {
    if (isHole(part)) return [[part.value, part.span] as const];
    let read = 0;
    const some = [...plainText(part).matchAll(pattern)].flatMap((match) => {
      const before = sliced(part, read, match.index);
      read = match.index + match[0].length;
      return [before, filled(match)];
    });
    return [...some, sliced(part, read, Infinity)];
  });
  return texts.joined(pieces, code.span);
}

/** What is said to people is not run. */
export const isMessage = ({ target, name }: CodeOf<'call'>): boolean =>
  /^(f?print|log|debug|info|warn(ing)?|trace|error|exception|critical|fatal|panic|echo)(f|ln)?$/i.test(
    name,
  ) ||
  /^(assert\w*|expect|describe|it|test|(?!Exec|Run|Query)[A-Z]\w*(Error|Exception))$/.test(name) ||
  (!/run|exec|query/i.test(name) &&
    target !== undefined &&
    /(^|\.)_?(console|s?log(ger|ging)?|errors|stdout|stderr)$/i.test(textOf(target.span)));
