// Starts a throwaway Neo4j Community server on the loopback interface. NEO4J_VERSION picks another release.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { homedir, tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import neo4j from 'neo4j-driver';

const PASSWORD = 'not-a-real-secret';

const isCalendar = (version) => !version.startsWith('5.');
const javaIn = (home) => (home ? join(home, 'bin', 'java') : 'java');

/** APOC_VERSION=none is for a release whose APOC cannot be had. */
function usualRelease() {
  const { NEO4J_VERSION: version = '5.26.30', APOC_VERSION, JAVA_HOME } = process.env;
  const apoc = APOC_VERSION ?? (isCalendar(version) ? version : '5.26.0');
  return { version, apoc: apoc === 'none' ? undefined : apoc, java: javaIn(JAVA_HOME) };
}

/** A release with Cypher 25, without APOC. Undefined if there is no Java 21 or later to run it. */
export function calendarRelease() {
  const { NEO4J_VERSION = '5.', JAVA_HOME } = process.env;
  const installed = existsSync('/usr/lib/jvm') ? readdirSync('/usr/lib/jvm') : [];
  const homes = [JAVA_HOME, undefined, ...installed.map((name) => join('/usr/lib/jvm', name))];
  const java = homes.map(javaIn).find((program) => {
    const { stderr } = spawnSync(program, ['-version'], { encoding: 'utf8', timeout: 20_000 });
    return Number(/version "(\d+)/.exec(stderr ?? '')?.[1]) >= 21;
  });
  return java && { version: isCalendar(NEO4J_VERSION) ? NEO4J_VERSION : '2026.08.1', java };
}

// By default the server reports its usage to its vendor, and calendar releases announce themselves on the network.
const settingsOf = (version) => ({
  'dbms.usage_report.enabled': false,
  'server.bolt.telemetry.enabled': false,
  ...(isCalendar(version) && {
    'server.fleet_discovery.enabled': false,
    'dbms.fleet_manager.enabled': false,
    'db.query.default_language': 'CYPHER_25',
  }),
  'server.config.strict_validation.enabled': false,
  'server.http.enabled': false,
  'server.https.enabled': false,
  'dbms.security.auth_lock_time': '0s',
  'dbms.security.procedures.unrestricted': 'apoc.*',
});

const answers = (program, ...args) =>
  spawnSync(program, args, { stdio: 'ignore', timeout: 20_000 }).status === 0;

/** Undefined if there is neither Docker nor Java with Maven. `settings` are more lines of its configuration. */
export async function startServer({ heap = '1g', settings = {}, release = usualRelease() } = {}) {
  const hasDocker = answers('docker', 'info');
  if (!hasDocker && !(answers(release.java, '-version') && answers('mvn', '-v'))) return undefined;
  // LOAD CSV reads its files from this folder.
  const imports = mkdtempSync(join(tmpdir(), 'verify-action-import-'));
  chmodSync(imports, 0o755);
  const server = await (hasDocker ? inContainer : fromMaven)(release, heap, imports, settings);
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

async function inContainer({ version, apoc }, heap, imports, more) {
  const { GenericContainer, Wait } = await import('testcontainers');
  const port = await freePort();
  // The helper container that cleans up would listen on every interface.
  process.env.TESTCONTAINERS_RYUK_DISABLED = 'true';
  const settings = {
    ...settingsOf(version),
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
  const container = await new OnLoopback(`neo4j:${version}-community`)
    .withExposedPorts(7687)
    .withEnvironment({
      ...Object.fromEntries(variables),
      NEO4J_AUTH: `neo4j/${PASSWORD}`,
      ...(apoc && { NEO4J_PLUGINS: '["apoc"]' }),
    })
    .withBindMounts([{ source: imports, target: '/var/lib/neo4j/import', mode: 'ro' }])
    .withWaitStrategy(Wait.forLogMessage('Started.'))
    .withStartupTimeout(180_000)
    .start();
  return { port, stop: () => container.stop() };
}

const cacheOf = (name) =>
  join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'verify-action', name);

/** Runs that start at once each fill a folder of their own. The first to finish puts its folder in place. */
function downloaded(target, goalIn) {
  if (existsSync(target)) return target;
  mkdirSync(dirname(target), { recursive: true });
  const work = mkdtempSync(`${target}.partial-`);
  const jars = join(work, 'jars');
  // Maven's own cache is shared too.
  const locks = [
    '-Daether.syncContext.named.factory=file-lock',
    '-Daether.syncContext.named.nameMapper=file-gav',
  ];
  try {
    execFileSync('mvn', ['-q', '-B', ...locks, ...goalIn(work), `-DoutputDirectory=${jars}`], {
      cwd: work,
      stdio: 'inherit',
    });
    renameSync(jars, target);
  } catch (error) {
    if (!existsSync(target)) throw error;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return target;
}

/** The folder that holds APOC's jar and nothing else, to serve as the plugins folder. */
const downloadApoc = (version) =>
  downloaded(cacheOf(`apoc-${version}`), () => [
    'dependency:copy',
    `-Dartifact=org.neo4j.procedure:apoc-core:${version}:jar:core`,
  ]);

/** The server is GPL software, so it is cached outside the repository and never shipped. */
const downloadJars = (version) =>
  downloaded(join(cacheOf(`neo4j-${version}`), 'lib'), (work) => {
    const dependency = `<dependency><groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>${version}</version></dependency>`;
    const project =
      '<modelVersion>4.0.0</modelVersion><groupId>test</groupId><artifactId>server</artifactId><version>1</version>';
    writeFileSync(
      join(work, 'pom.xml'),
      `<project>${project}<dependencies>${dependency}</dependencies></project>`,
    );
    return ['dependency:copy-dependencies', '-DincludeScope=runtime'];
  });

async function fromMaven({ version, apoc, java }, heap, imports, more) {
  const jars = downloadJars(version);
  const plugins = apoc && downloadApoc(apoc);
  const port = await freePort();
  const home = mkdtempSync(join(tmpdir(), 'verify-action-neo4j-'));
  const address = `127.0.0.1:${port}`;
  const settings = {
    ...settingsOf(version),
    ...more,
    'server.default_listen_address': '127.0.0.1',
    'server.bolt.listen_address': address,
    'server.bolt.advertised_address': address,
    'server.memory.pagecache.size': '512m',
    'db.tx_log.preallocate': false,
    ...(plugins && { 'server.directories.plugins': plugins }),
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
  const main = `org.neo4j.server.${isCalendar(version) ? 'Neo4jCommunity' : 'CommunityEntryPoint'}`;
  const child = spawn(java, [
    `-Xmx${heap}`,
    '-XX:+UseParallelGC',
    // Java would drop the message of an error that is thrown often, and the server then never answers.
    '-XX:-OmitStackTraceInFastThrow',
    ...opened,
    '-cp',
    [jars, plugins].flatMap((folder) => (folder ? join(folder, '*') : [])).join(delimiter),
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
