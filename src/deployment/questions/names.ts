/** The questions of `--also`. Each takes the place of a constraint in the results. */
import { reject } from '../../logic/errors.js';
import { type Constraint, QUESTIONS } from '../../logic/script.js';
import { TRUE } from '../../logic/terms.js';

/** Each of `given` may be several names with commas between them. */
export function readQuestions(given: readonly string[] = []): Constraint[] {
  const names = given.flatMap((each) => each.split(',')).map((name) => name.trim());
  const wrong = names.find((name) => !QUESTIONS.some((known) => known === name));
  if (wrong !== undefined)
    reject(`\`--also\` has no question \`${wrong}\``, undefined, `the questions are ${QUESTIONS.join(', ')}`);
  return QUESTIONS.filter((question) => names.includes(question)).map((question) => {
    const name = `(${question})`;
    return {
      name,
      question,
      statement: TRUE,
      span: { source: { name: '--also', text: name }, start: 0, end: name.length },
    };
  });
}
