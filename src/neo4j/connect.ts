/** The one place that talks to neo4j-driver's connections. Nothing is retried: a failure ends the run. */
import neo4j, { type Driver, type Result, type Session } from 'neo4j-driver';
import { OutOfTime } from '../logic/cut-off.js';
import { type Database, DatabaseError, type ResultRow, type RunQuery } from './session.js';

export interface ConnectionSettings {
  /** It must have no user name or password in it. */
  readonly uri: string;
  readonly username: string;
  readonly password: string | undefined;
  readonly database: string | undefined;
}

/** A server that takes this long over a trivial query is taken for lost. */
const PATIENCE_MS = 6000;
const HEARTBEAT_MS = 1000;
const CLOSING_MS = 500;
const MAX_TIMER_MS = 2 ** 31 - 1;

/** `millisecondsLeft` is that of the whole run. */
export async function withDatabase<Outcome>(
  settings: ConnectionSettings,
  millisecondsLeft: () => number,
  work: (database: Database) => Promise<Outcome>,
): Promise<Outcome> {
  const connection = new Connection(settings, millisecondsLeft);
  try {
    await connection.open();
    return await work(connection);
  } finally {
    await connection.close();
  }
}

/** Settles as the promise does, or as `onLate` does after that long. */
async function within<Value>(
  milliseconds: number,
  promise: Promise<Value>,
  onLate: () => Value,
): Promise<Value> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<void>(
    (resolve) => (timer = setTimeout(resolve, Math.min(milliseconds, MAX_TIMER_MS))),
  );
  try {
    return await Promise.race([promise, late.then(onLate)]);
  } finally {
    clearTimeout(timer);
  }
}

class Connection implements Database {
  private readonly driver: Driver;
  private isOpen = false;
  private heartbeat: NodeJS.Timeout | undefined;
  /** Rejects the query in hand. */
  private abandon: (error: unknown) => void = () => undefined;

  constructor(
    private readonly settings: ConnectionSettings,
    private readonly millisecondsLeft: () => number,
  ) {
    const { uri, username, password } = settings;
    this.driver = neo4j.driver(
      uri,
      password === undefined ? undefined : neo4j.auth.basic(username, password),
      {
        useBigInt: true,
        telemetryDisabled: true,
        userAgent: 'verify-action',
        connectionTimeout: PATIENCE_MS,
        connectionAcquisitionTimeout: 2 * PATIENCE_MS,
      },
    );
  }

  async open(): Promise<void> {
    const { agent = '' } = await this.promptly(
      this.driver.getServerInfo({ database: this.settings.database }),
    );
    const [major, minor] = (/\d+\.\d+/.exec(agent)?.[0] ?? '').split('.').map(Number);
    if (major < 5 || (major === 5 && minor < 26))
      throw new DatabaseError(`the server is ${agent}, but Neo4j 5.26 or later is needed`);
    await this.ping();
    this.isOpen = true;
    this.watch();
  }

  async close(): Promise<void> {
    this.isOpen = false;
    clearTimeout(this.heartbeat);
    await settled(this.driver.close());
  }

  readonly read: RunQuery = (text, parameters, onRow) =>
    this.inSession('READ', (session) =>
      this.stream(() => session.run(text, parameters, this.limits()), onRow),
    );

  rolledBack<Outcome>(work: (run: RunQuery) => Promise<Outcome>): Promise<Outcome> {
    return this.transaction(work, 'rollback');
  }

  committed<Outcome>(work: (run: RunQuery) => Promise<Outcome>): Promise<Outcome> {
    return this.transaction(work, 'commit');
  }

  /** The server rolls back a transaction whose session or connection ends first. */
  private transaction<Outcome>(
    work: (run: RunQuery) => Promise<Outcome>,
    end: 'commit' | 'rollback',
  ): Promise<Outcome> {
    return this.inSession('WRITE', async (session) => {
      const transaction = await this.guarded(() => Promise.resolve(session.beginTransaction(this.limits())));
      const outcome = await work((text, parameters, onRow) =>
        this.stream(() => transaction.run(text, parameters), onRow),
      );
      if (end === 'commit' || transaction.isOpen()) await this.guarded(() => transaction[end]());
      return outcome;
    });
  }

  private async inSession<Outcome>(
    mode: 'READ' | 'WRITE',
    work: (session: Session) => Promise<Outcome>,
  ): Promise<Outcome> {
    const session = this.driver.session({ database: this.settings.database, defaultAccessMode: mode });
    try {
      return await work(session);
    } finally {
      await settled(session.close());
    }
  }

  /** So that the server stops working when the run does. */
  private limits(): { timeout?: number } {
    const left = this.millisecondsLeft();
    return left < MAX_TIMER_MS ? { timeout: Math.max(Math.ceil(left), 1) } : {};
  }

  private stream(start: () => Result, onRow: (row: ResultRow) => void): Promise<void> {
    return this.guarded(async () => {
      for await (const record of start()) onRow(record.toObject());
    });
  }

  /** Ends the wait for the server when the time is up or the server is lost. */
  private async guarded<Value>(start: () => Promise<Value>): Promise<Value> {
    const left = this.millisecondsLeft();
    if (left <= 0) throw new OutOfTime();
    const answer = new Promise<Value>((resolve, reject) => {
      this.abandon = reject;
      start().then(resolve, reject);
    });
    return within(left, answer, () => {
      throw new OutOfTime();
    }).catch((error: unknown) => {
      throw this.explained(error);
    });
  }

  /** A long query and a dead connection look alike, so a second connection asks whether the server is there. */
  private watch(): void {
    if (!this.isOpen) return;
    this.heartbeat = setTimeout(() => {
      void this.ping()
        .catch((error: unknown) => this.abandon(error))
        .then(() => this.watch());
    }, HEARTBEAT_MS);
  }

  private ping(): Promise<unknown> {
    return this.inSession('READ', (session) => this.promptly(Promise.resolve(session.run('RETURN 1'))));
  }

  private promptly<Value>(answer: Promise<Value>): Promise<Value> {
    return within(PATIENCE_MS, answer, () => {
      throw this.lost(`no answer within ${PATIENCE_MS / 1000} s`);
    }).catch((error: unknown) => {
      throw this.explained(error);
    });
  }

  private lost(detail: string): DatabaseError {
    return new DatabaseError(
      `${this.isOpen ? 'lost the connection to' : 'cannot reach'} Neo4j at ${this.settings.uri}: ${detail}`,
    );
  }

  private explained(error: unknown): unknown {
    if (!(error instanceof neo4j.Neo4jError)) return error;
    const { uri, username, password, database = '' } = this.settings;
    const { code } = error;
    const scrubbed = password === undefined ? error.message : error.message.replaceAll(password, '***');
    if (code.includes('TransactionTimedOutClientConfiguration')) return new OutOfTime();
    if (code.endsWith('Security.Unauthorized') || code.endsWith('AuthenticationRateLimit')) {
      const problem =
        password === undefined
          ? 'needs a password; set NEO4J_PASSWORD'
          : `refused the password of the user \`${username}\``;
      return new DatabaseError(`Neo4j at ${uri} ${problem}`);
    }
    if (code.endsWith('DatabaseNotFound'))
      return new DatabaseError(`Neo4j at ${uri} has no database \`${database}\``);
    if (code.startsWith('Neo.'))
      return new DatabaseError(`Neo4j refused a query: ${scrubbed.replace(/\s+/g, ' ').slice(0, 400)}`, code);
    const cause = /\bE(?:CONN\w+|NOTFOUND|HOSTUNREACH|NETUNREACH|TIMEDOUT|AI_AGAIN|PIPE)\b/.exec(
      scrubbed,
    )?.[0];
    return this.lost(cause ?? (/Caused by: (.*)/.exec(scrubbed)?.[1] ?? scrubbed).split(/\n|\. /)[0]);
  }
}

/** Closing can neither fail the run nor hold it up. */
async function settled(closing: Promise<void>): Promise<void> {
  await within(
    CLOSING_MS,
    closing.catch(() => undefined),
    () => undefined,
  );
}
