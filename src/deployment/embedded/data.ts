/** The Cypher in the values of a JSON or YAML file. */
import { plainText } from '../../logic/traced.js';
import type { DocumentElement } from '../documents/element.js';
import { isDown, isUp, kindOfText } from './recognise.js';
import { always, perhaps, type Routine, type Sending } from './sending.js';

const IS_PROSE = /^(description|comment|message|title|note|doc|summary|help|example)s?$/i;
const IS_CONDITION =
  /^(if|when|unless|only|skip|enabled|disabled|optional|env|environments?|(pre)?conditions?|(ignore|continue_?on)_?errors?)$/i;
const IS_STATEMENT = /^(cypher|cql|up)$/i;

/** A list is one run, if each of its items has no more than one statement or list of them. */
export function routinesInData(document: DocumentElement, isMigration: boolean): Routine[] {
  const undoings: Routine[] = [];
  function routinesIn(element: DocumentElement, name: string | undefined): Routine[] {
    const { text, span, children } = element;
    if (IS_PROSE.test(element.name)) return [];
    if (isDown(element.name, isMigration))
      return routinesIn({ ...element, name: '' }, 'cypher').map((each) => ({
        ...each,
        isEntry: false,
        isDown: true,
      }));
    const own = element.name === '' ? name : element.name;
    const routine = (sendings: readonly Sending[]): Routine[] =>
      sendings.length === 0 ? [] : [{ name: own, span, isEntry: isUp(own), sendings }];
    if (text !== undefined) {
      const isSure = IS_STATEMENT.test(own ?? '') && /\(.*\)/s.test(plainText(text));
      const isCypher = isSure || /^(cypher|maybe)$/.test(kindOfText(plainText(text)));
      return routine(isCypher ? [{ text: { kind: 'text', parts: [text], span }, when: SURELY, isSure }] : []);
    }
    const all = children.map((child) => routinesIn(child, own));
    undoings.push(...all.flat().filter((each) => each.isDown));
    const inner = all.map((some) => some.filter((each) => !each.isDown));
    if (children.every((child) => child.name === '') && inner.every(({ length }) => length <= 1))
      return routine(inner.flat().flatMap(({ sendings }) => sendings));
    if (!children.some((child) => IS_CONDITION.test(child.name))) return inner.flat();
    const when = perhaps(SURELY);
    return inner.flat().map((each) => ({
      ...each,
      sendings: each.sendings.map((sending) => (sending.when === SURELY ? { ...sending, when } : sending)),
    }));
  }
  return [...routinesIn(document, undefined), ...undoings];
}

const SURELY = always();
