// Compares what the parser takes with what a server takes under EXPLAIN, which runs nothing.
import { parseCypher } from '../../../src/cypher/parse/parse.js';
import { tokenize } from '../../../src/cypher/parse/tokens.js';
import { InputProblem } from '../../../src/logic/errors.js';
import { Random } from './random.js';

const WORDS = `ALL DISTINCT NOT IS NULL IN AS WHERE WITH OPTIONAL ANY END NEXT FOR GROUP LABELED show search
  * - + , . : | ! $p 1 'a' () [1] {}`.split(/\s+/);

/** Drops, doubles, swaps, adds or replaces a token, or gives a name the spelling of a keyword. */
export function mutated(text, seed) {
  const random = new Random(seed, 8);
  const tokens = tokenize(text, () => undefined).slice(0, -1);
  // The gaps stay, as they would be part of an interpolated string.
  const pieces = tokens.map(({ start }, at) => text.slice(start, tokens[at + 1]?.start));
  const at = random.below(tokens.length);
  const word = random.pick(WORDS);
  const name = random.pick(
    tokens.filter(({ kind, text }) => kind === 'name' && /^[a-z]\w{0,2}$/.test(text)),
  )?.text;
  const keyword = random.pick(WORDS.filter((each) => /^[a-z]+$/i.test(each))).toLowerCase();
  const renamed = (piece, index) =>
    tokens[index].kind === 'name' && tokens[index].text === name ? piece.replace(name, keyword) : piece;
  return random
    .one(
      [2, () => pieces.toSpliced(at, 1, ' ')],
      [1, () => pieces.toSpliced(at, 0, `${pieces[at]} `)],
      [1, () => pieces.toSpliced(at, 2, ` ${pieces[at + 1] ?? ''} ${pieces[at]} `)],
      [2, () => pieces.toSpliced(at, 0, ` ${word} `)],
      [2, () => pieces.toSpliced(at, 1, ` ${word} `)],
      [name && 4, () => pieces.map(renamed)],
    )
    .join('');
}

function problemIn(text) {
  try {
    parseCypher({ name: 'test.cypher', text });
    return undefined;
  } catch (error) {
    if (error instanceof InputProblem) return error.problem.message;
    throw error;
  }
}

/** Undefined if the server takes the statement. */
export const refusalOf = ({ session }, text) =>
  session.run(`EXPLAIN ${text}`).then(
    () => undefined,
    (error) => {
      if (!/^Neo\./.test(error.code)) throw error;
      return error.message;
    },
  );

/** `refused` has the statements that only the server takes. `summary` also counts those that only the parser takes. */
export async function compareAcceptance(server, texts) {
  const refused = [];
  let [valid, lenient] = [0, 0];
  for (const text of texts) {
    const [ours, theirs] = [problemIn(text), await refusalOf(server, text)];
    if (theirs === undefined) valid++;
    if (theirs === undefined && ours !== undefined) refused.push(`${ours}: ${text}`);
    if (theirs !== undefined && ours === undefined) lenient++;
  }
  const summary = `the server takes ${valid} statements and refuses ${texts.length - valid}, of which the parser takes ${lenient}`;
  return { refused, valid, summary };
}
