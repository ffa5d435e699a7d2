/** The constraint file that `init` writes. It is valid, so every run says that it verifies nothing. */
import type { InputFile } from '../../inputs/options.js';
import type { Diagnostic } from '../../report/types.js';

const PLACEHOLDER = 'constraint no_rules_yet: no none';

export const STARTER_KB = `// What must be true of the graph after every migration. Until a rule is written here, nothing is verified.
//
// Start from what your database declares, and from what holds in its data now:
//   verify-action pull --uri neo4j://localhost:7687 --infer --output constraints.kb
//
// Or write rules such as these:
//   constraint billed_ends: edge BILLED_TO: Invoice -> Account
//   constraint one_account: every Invoice is exactly(1, BILLED_TO)
//   constraint has_email: every Account is .email :: string
//   constraint email_is_key: unique Account by .email

// This is true of every graph. Delete it when you have a rule of your own.
${PLACEHOLDER}
`;

export function isStarter({ content }: InputFile): boolean {
  const text = Buffer.from(content).toString();
  return text.replace(/\/\/.*|\/\*[^]*?\*\//g, '').trim() === PLACEHOLDER;
}

export function starterWarnings(kb: InputFile): Diagnostic[] {
  if (!isStarter(kb)) return [];
  return [
    {
      message: `nothing is verified, as \`${kb.name}\` has no rules yet`,
      help: `write some, or start from the database with \`verify-action pull --infer --output ${kb.name}\``,
    },
  ];
}
