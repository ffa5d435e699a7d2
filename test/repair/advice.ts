// Verifies a script as the command does, and asks for advice.
import { CypherReader } from '../../src/deployment/cypher-scripts.js';
import { find } from '../../src/deployment/findings.js';
import { alone, Job } from '../../src/deployment/job.js';
import { ScriptReader } from '../../src/deployment/scripts.js';
import { Inputs } from '../../src/inputs/inputs.js';
import { advise } from '../../src/repair/advise.js';
import { Budget } from '../../src/solver/budget.js';
import { Premises } from '../../src/verify/premises.js';

export function patientsOf(
  name,
  content,
  kb,
  { post, wanted = () => true, seconds = 60, perStatement = false } = {},
) {
  const inputs = new Inputs({});
  const constraints = (given, file) =>
    inputs.knowledgeBase({
      name: file,
      content: Array.isArray(given)
        ? given.map((text, index) => `constraint c${index}: ${text}`).join('\n')
        : given,
    }).goals;
  const before = constraints(kb, 'k.kb');
  const after = post === undefined ? before : constraints(post, 'post.kb');
  const options = { perStatement };
  const reader = new ScriptReader(
    inputs,
    after,
    perStatement,
    new CypherReader(inputs, [...before, ...after], options),
  );
  const settings = { budget: new Budget(seconds), explain: false, illustrate: false };
  const surroundings = { assume: [], scripts: () => [], before: () => [], mentionedEarlier: () => false };
  const project = { reader, surroundings, settings, before: new Premises(before), after };
  const jobs = reader
    .read({ name, content })
    .map((script) => new Job(project, alone(script, project.before, after)));
  find(jobs, project);
  return jobs.map((job) => ({ job, verdicts: after.map((goal) => job.verdicts.get(goal)), wanted }));
}

/** The program of a patient whose file has this text. */
export const programWith = ({ job }, text) => job.edited(job.terms.named.span.source, text).program;

/** The violated constraints, each with its advice. */
export function findingsOf(patient) {
  const advice = advise(patient, new Budget(60));
  return patient.job.terms.goals.flatMap((goal, index) =>
    patient.verdicts[index].kind === 'refuted' ? [{ goal, ...advice[index] }] : [],
  );
}

/** By lines and columns, as an editor would. */
export function edited(text, edits) {
  const starts = [0, ...[...text.matchAll(/\r\n|[\r\n]/g)].map((match) => match.index + match[0].length)];
  return edits.reduceRight(
    (rest, { location: { line, column, endLine, endColumn }, text: added }) =>
      rest.slice(0, starts[line - 1] + column - 1) + added + rest.slice(starts[endLine - 1] + endColumn - 1),
    text,
  );
}
