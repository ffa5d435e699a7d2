// Starts a throwaway Neo4j Community server on the loopback interface. NEO4J_VERSION picks another release.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { homedir, tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import neo4j from 'neo4j-driver';

const VERSION = process.env.NEO4J_VERSION ?? '5.26.30';
const IS_CALENDAR = !VERSION.startsWith('5.');
const APOC_VERSION = process.env.APOC_VERSION ?? (IS_CALENDAR ? VERSION : '5.26.0');
const PASSWORD = 'not-a-real-secret';
const JAVA = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin', 'java') : 'java';

// By default the server reports its usage to its vendor, and calendar releases announce themselves on the network.
const SETTINGS = {
  'dbms.usage_report.enabled': false,
  'server.bolt.telemetry.enabled': false,
  ...(IS_CALENDAR && {
    'server.fleet_discovery.enabled': false,
    'dbms.fleet_manager.enabled': false,
    'db.query.default_language': 'CYPHER_25',
  }),
  'server.config.strict_validation.enabled': false,
  'server.http.enabled': false,
  'server.https.enabled': false,
  'dbms.security.auth_lock_time': '0s',
  'dbms.security.procedures.unrestricted': 'apoc.*',
};

const answers = (program, ...args) =>
  spawnSync(program, args, { stdio: 'ignore', timeout: 20_000 }).status === 0;

/** Undefined if there is neither Docker nor Java with Maven. `settings` are more lines of its configuration. */
export async function startServer({ heap = '1g', settings = {} } = {}) {
  const hasDocker = answers('docker', 'info');
  if (!hasDocker && !(answers(JAVA, '-version') && answers('mvn', '-v'))) return undefined;
  // LOAD CSV reads its files from this folder.
  const imports = mkdtempSync(join(tmpdir(), 'verify-action-import-'));
  chmodSync(imports, 0o755);
  const server = await (hasDocker ? inContainer : fromMaven)(heap, imports, settings);
  return {
    stop: () => server.stop().finally(() => rmSync(imports, { recursive: true, force: true })),
    env: {
      NEO4J_URI: `bolt://127.0.0.1:${server.port}`,
      NEO4J_USERNAME: 'neo4j',
      NEO4J_PASSWORD: PASSWORD,
      NEO4J_IMPORT: imports,
    },
  };
}

export async function freePort() {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address();
  await once(listener.close(), 'close');
  return port;
}

async function inContainer(heap, imports, more) {
  const { GenericContainer, Wait } = await import('testcontainers');
  const port = await freePort();
  // The helper container that cleans up would listen on every interface.
  process.env.TESTCONTAINERS_RYUK_DISABLED = 'true';
  const settings = {
    ...SETTINGS,
    ...more,
    'server.memory.heap.max_size': heap,
    'server.bolt.advertised_address': `127.0.0.1:${port}`,
  };
  const variables = Object.entries(settings).map(([name, value]) => [
    `NEO4J_${name.replaceAll('_', '__').replaceAll('.', '_')}`,
    String(value),
  ]);
  class OnLoopback extends GenericContainer {
    async beforeContainerCreated() {
      this.hostConfig.PortBindings = { '7687/tcp': [{ HostIp: '127.0.0.1', HostPort: String(port) }] };
    }
  }
  const container = await new OnLoopback(`neo4j:${VERSION}-community`)
    .withExposedPorts(7687)
    .withEnvironment({
      ...Object.fromEntries(variables),
      NEO4J_AUTH: `neo4j/${PASSWORD}`,
      NEO4J_PLUGINS: '["apoc"]',
    })
    .withBindMounts([{ source: imports, target: '/var/lib/neo4j/import', mode: 'ro' }])
    .withWaitStrategy(Wait.forLogMessage('Started.'))
    .withStartupTimeout(180_000)
    .start();
  return { port, stop: () => container.stop() };
}

const cacheOf = (name) =>
  join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'verify-action', name);

/** The folder that holds APOC's jar and nothing else, to serve as the plugins folder. */
function downloadApoc() {
  const plugins = cacheOf(`apoc-${APOC_VERSION}`);
  if (existsSync(plugins)) return plugins;
  const artifact = `org.neo4j.procedure:apoc-core:${APOC_VERSION}:jar:core`;
  execFileSync(
    'mvn',
    ['-q', '-B', 'dependency:copy', `-Dartifact=${artifact}`, `-DoutputDirectory=${plugins}.partial`],
    { cwd: tmpdir(), stdio: 'inherit' },
  );
  renameSync(`${plugins}.partial`, plugins);
  return plugins;
}

/** The server is GPL software, so it is cached outside the repository and never shipped. */
function downloadJars() {
  const cache = cacheOf(`neo4j-${VERSION}`);
  const jars = join(cache, 'lib');
  if (existsSync(jars)) return jars;
  mkdirSync(cache, { recursive: true });
  const dependency = `<dependency><groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>${VERSION}</version></dependency>`;
  const project =
    '<modelVersion>4.0.0</modelVersion><groupId>test</groupId><artifactId>server</artifactId><version>1</version>';
  writeFileSync(
    join(cache, 'pom.xml'),
    `<project>${project}<dependencies>${dependency}</dependencies></project>`,
  );
  execFileSync(
    'mvn',
    ['-q', '-B', 'dependency:copy-dependencies', '-DoutputDirectory=partial', '-DincludeScope=runtime'],
    { cwd: cache, stdio: 'inherit' },
  );
  renameSync(join(cache, 'partial'), jars);
  return jars;
}

async function fromMaven(heap, imports, more) {
  const jars = downloadJars();
  const plugins = downloadApoc();
  const port = await freePort();
  const home = mkdtempSync(join(tmpdir(), 'verify-action-neo4j-'));
  const address = `127.0.0.1:${port}`;
  const settings = {
    ...SETTINGS,
    ...more,
    'server.default_listen_address': '127.0.0.1',
    'server.bolt.listen_address': address,
    'server.bolt.advertised_address': address,
    'server.memory.pagecache.size': '512m',
    'db.tx_log.preallocate': false,
    'server.directories.plugins': plugins,
    'server.directories.import': imports,
  };
  writeFileSync(
    join(home, 'neo4j.conf'),
    Object.entries(settings)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(''),
  );
  const opened = ['java.nio', 'java.io', 'sun.nio.ch'].map(
    (name) => `--add-opens=java.base/${name}=ALL-UNNAMED`,
  );
  const main = `org.neo4j.server.${IS_CALENDAR ? 'Neo4jCommunity' : 'CommunityEntryPoint'}`;
  const child = spawn(JAVA, [
    `-Xmx${heap}`,
    '-XX:+UseParallelGC',
    // Java would drop the message of an error that is thrown often, and the server then never answers.
    '-XX:-OmitStackTraceInFastThrow',
    ...opened,
    '-cp',
    [jars, plugins].map((folder) => join(folder, '*')).join(delimiter),
    main,
    `--home-dir=${home}`,
    `--config-dir=${home}`,
    '--console-mode',
  ]);
  const exited = once(child, 'exit');
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  let log = '';
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => (log += text).includes('Started.') && resolve());
    exited.then(() => reject(new Error(`Neo4j did not start:\n${log}`)));
  });

  const driver = neo4j.driver(`bolt://${address}`, neo4j.auth.basic('neo4j', 'neo4j'));
  await driver.executeQuery(
    "ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO $password",
    { password: PASSWORD },
    { database: 'system' },
  );
  await driver.close();
  const stop = async () => {
    kill();
    await exited;
    rmSync(home, { recursive: true, force: true });
  };
  return { port, stop };
}
