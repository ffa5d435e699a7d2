/** What is known of a value without running the program. */
import { textOf } from '../../logic/position.js';
import type { Span } from '../../logic/script.js';
import { plainText, standingFor, type Traced } from '../../logic/traced.js';
import type { CodeOf } from './code.js';

/** One object stands for one value, wherever it is used. */
export interface UnknownValue {
  readonly kind: 'unknown';
  readonly span: Span;
  /** It stands for changes to a text, and so is never a whole value. */
  readonly isEdit?: boolean;
  /** Callers give it, so it is their strings that count. */
  readonly isArgument?: boolean;
  members?: Map<string, UnknownValue>;
}

/** A value that is not known, at the place where it goes into a text. */
export interface Hole {
  readonly value: UnknownValue;
  readonly span: Span;
}

export interface Text {
  readonly kind: 'text';
  readonly parts: readonly (Traced | Hole)[];
  readonly span: Span;
}

export interface CodeVariable {
  value: CodeValue;
  /** The run of a function that has declared it. */
  readonly owner: object;
}

export interface CodeScope {
  readonly variables: Map<string, CodeVariable>;
  readonly outer?: CodeScope;
  readonly isFunction?: boolean;
}

export interface FunctionValue {
  readonly kind: 'function';
  readonly code: CodeOf<'function'>;
  scope: CodeScope;
  name?: string;
  /** It is defined inside a function. */
  readonly isLocal: boolean;
}

export type CodeValue =
  | UnknownValue
  | Text
  | FunctionValue
  | { readonly kind: 'scalar'; readonly text: string; readonly span: Span }
  | { readonly kind: 'list'; readonly items: readonly CodeValue[] }
  // One that is not `isWhole` may have more fields, and other values in these.
  | {
      readonly kind: 'record';
      readonly fields: ReadonlyMap<string, { readonly value: CodeValue }>;
      readonly isWhole: boolean;
    }
  | { readonly kind: 'either'; readonly options: readonly CodeValue[] };

export const MAX_OPTIONS = 16;

export const unknown = (span: Span): UnknownValue => ({ kind: 'unknown', span });
export const UNASSIGNED: CodeValue = { kind: 'either', options: [] };
export const optionsOf = (value: CodeValue): readonly CodeValue[] =>
  value.kind === 'either' ? value.options : [value];
export const isHole = (part: Traced | Hole): part is Hole => 'value' in part;

export const recordOf = (entries: readonly (readonly [string | undefined, CodeValue])[]): CodeValue => ({
  kind: 'record',
  fields: new Map(entries.map(([name, value], index) => [name ?? ` ${index}`, { value }])),
  isWhole: entries.every(([name]) => name !== undefined),
});

/** The texts that it is or holds, in order. */
export function textsIn(value: CodeValue, seen = new Set<CodeValue>()): Text[] {
  if (value.kind === 'text') return [value];
  if (seen.size === seen.add(value).size) return [];
  const inner =
    value.kind === 'list'
      ? value.items
      : value.kind === 'either'
        ? value.options
        : value.kind === 'record'
          ? [...value.fields.values()].map((field) => field.value)
          : [];
  return inner.flatMap((each) => textsIn(each, seen));
}

/** Undefined if it has a hole. */
export const constantOf = (value: CodeValue | undefined): string | undefined =>
  value?.kind === 'text' && !value.parts.some(isHole)
    ? plainText((value.parts as Traced[]).flat())
    : undefined;

/** In the text of a statement, for each hole. No file has this character. */
export const HOLE = '\0';

export const withHoleMarks = ({ parts }: Pick<Text, 'parts'>): Traced =>
  parts.flatMap((part) => (isHole(part) ? standingFor(part.span, HOLE) : part));

/** Makes the texts of one file, and knows which have gone nowhere. */
export class Texts {
  /** With the name under which each is reported. */
  readonly loose = new Map<Text, string | undefined>();

  constructor(private readonly spend: (work: number) => void) {}

  of(parts: Text['parts'], span: Span): Text {
    this.spend(parts.length);
    const text: Text = { kind: 'text', parts, span };
    this.loose.set(text, undefined);
    return text;
  }

  use(value: CodeValue): void {
    for (const text of textsIn(value)) this.loose.delete(text);
  }

  /** One of them, which only the run can tell. */
  either(values: readonly CodeValue[], span: Span): CodeValue {
    const options = [...new Set(values.flatMap(optionsOf))];
    if (options.length === 1) return options[0];
    return options.length <= MAX_OPTIONS
      ? { kind: 'either', options }
      : this.edited({ kind: 'either', options }, span);
  }

  /** The value after a change that is not followed. Its words stay, so that a statement which writes is reported. */
  edited(value: CodeValue, span: Span): CodeValue {
    const texts = [...new Set(textsIn(value))].sort((left, right) => right.parts.length - left.parts.length);
    if (texts.length === 0) return unknown(span);
    if (value.kind !== 'text' && value.kind !== 'either') return unknown(span);
    this.use(value);
    const hole: Hole = { value: { ...unknown(span), isEdit: true }, span };
    return this.of([...new Set(texts.flatMap(({ parts }) => parts)), hole], span);
  }

  /** The pieces one after another. Each value comes with the place where it is put in. */
  joined(pieces: readonly (Traced | readonly [CodeValue, Span])[], span: Span): CodeValue {
    let texts: Text['parts'][] = [[]];
    for (const piece of pieces) {
      let endings: Text['parts'][] = [[piece as Traced]];
      if (piece.length > 0 && 'kind' in piece[0]) {
        const [value, place] = piece as readonly [CodeValue, Span];
        const isTooMany = texts.length * optionsOf(value).length > MAX_OPTIONS;
        const options = optionsOf(isTooMany ? this.edited(value, place) : value);
        endings = (options.length > 0 ? options : [unknown(place)]).map((option) =>
          this.partsOf(option, place),
        );
      }
      texts = texts.flatMap((start) => endings.map((end) => [...start, ...end]));
      this.spend(texts[0].length * texts.length);
    }
    return this.either(
      texts.map((parts) => this.of(parts, span)),
      span,
    );
  }

  private partsOf(value: CodeValue, span: Span): Text['parts'] {
    if (value.kind === 'scalar') return [standingFor(span, value.text)];
    if (value.kind !== 'text') return [{ value: value.kind === 'unknown' ? value : unknown(span), span }];
    this.use(value);
    return value.parts;
  }
}

/** A word for the value, from how the program writes it. */
export const wordFor = ({ span }: Hole): string => /([A-Za-z_]\w*)\W*$/.exec(textOf(span))?.[1] ?? 'value';
