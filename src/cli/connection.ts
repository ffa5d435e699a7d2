/** The options that say which server to use. Nothing connects until a command asks. */
import { InputError } from '../inputs/options.js';
import type { ConnectionSettings } from '../neo4j/connect.js';
import type { LiveOptions } from '../neo4j/options.js';
import type { Files } from './files.js';
import { type CommonArguments, commonOptions, once, optional, repeatable } from './options.js';
import { showProgress } from './progress.js';

const connectionOption = (
  name: string,
  describe: string,
): ReturnType<typeof optional> & { group: string } => ({
  ...optional(name, `${describe}; or NEO4J_${name.toUpperCase()}`),
  group: 'Database:',
});

export const CONNECTION = {
  uri: connectionOption('uri', 'the server, such as neo4j+s://host'),
  username: connectionOption('username', 'neo4j by default'),
  password: connectionOption('password', 'visible to other users of this machine'),
  database: connectionOption('database', "the user's home database by default"),
};

export const BIND = repeatable('NAME=Label.key=VALUE: the node for a name or parameter');

const MAX_SAMPLE = 1_000_000;

function sampleSize(given: number | number[]): number {
  const size = once<number>('sample')(given);
  if (Number.isInteger(size) && size >= 1 && size <= MAX_SAMPLE) return size;
  throw new Error(`\`--sample\` takes a number of nodes from 1 to ${MAX_SAMPLE}`);
}

export const SAMPLE = { type: 'number', requiresArg: true, coerce: sampleSize } as const;

type ConnectionArguments = Partial<Record<keyof typeof CONNECTION, string>>;

function settingsOf(args: ConnectionArguments, alternative: string): ConnectionSettings {
  const setting = (name: keyof ConnectionArguments): string | undefined =>
    (args[name] ?? process.env[`NEO4J_${name.toUpperCase()}`]) || undefined;
  const uri = setting('uri')?.trim();
  if (uri === undefined)
    throw new InputError({
      message: 'no database is given',
      help: `set NEO4J_URI or pass \`--uri\`${alternative}`,
    });
  // A URI that is refused may hold a password, so it is not repeated.
  if (uri.includes('@')) {
    throw new InputError({
      message: 'the URI has a user name or a password in it',
      help: 'put them in NEO4J_USERNAME and NEO4J_PASSWORD',
    });
  }
  const port =
    /^(?:neo4j|bolt)(?:\+s|\+ssc)?:\/\/(?:[\w.-]+|\[[\w:.%]+\])(?::(\d+))?\/?$|^neo4j(?:\+s|\+ssc)?:\/\/[\w.-]+(?::(\d+))?\/?\?(?:&?(?:policy|region)=[\w.-]+)+$/.exec(
      uri,
    );
  if (port === null || Number(port.at(1) ?? port.at(2) ?? 0) > 65535) {
    throw new InputError({
      message: 'the URI is not one of a Neo4j server',
      help: 'write it as neo4j://host:7687, with neo4j+s for TLS, or bolt for one server',
    });
  }
  return {
    uri,
    username: setting('username') ?? 'neo4j',
    password: setting('password'),
    database: setting('database'),
  };
}

/** `alternative` goes on the hint for a missing URI. */
export function liveOptions(
  args: CommonArguments & ConnectionArguments,
  files: Files,
  alternative = '',
): LiveOptions {
  const settings = settingsOf(args, alternative);
  return {
    ...commonOptions(args, files),
    progress: showProgress,
    async connect(millisecondsLeft, work) {
      const { withDatabase } = await import('../neo4j/connect.js');
      showProgress(`connecting to ${settings.uri}`);
      return withDatabase(settings, millisecondsLeft, work).finally(() => showProgress(''));
    },
  };
}
