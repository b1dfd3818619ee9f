// What the broker and the schema registry share: fetching through Maven, and running a JVM that dies with us.
import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const run = promisify(execFile);

/** These JVMs live for seconds, so they are tuned to start fast and stay small. */
export const QUICK_JVM = [
  '-XX:+UseSerialGC',
  '-XX:TieredStopAtLevel=1',
  '-XX:-UsePerfData',
  '-XX:+UnlockDiagnosticVMOptions',
  '-XX:-BytecodeVerificationRemote',
];

const START_DEADLINE_MS = 180_000;

/** The cache's folder `name`, filled once. It appears whole or not at all, so two processes may race. */
export async function cached(name: string, fill: (folder: string) => Promise<void>): Promise<string> {
  const cache = resolve(
    process.env.BILA_TEST_CACHE ?? fileURLToPath(new URL('../../.cache', import.meta.url)),
  );
  const folder = join(cache, name);
  if (existsSync(folder)) return folder;
  await mkdir(cache, { recursive: true });
  const draft = await mkdtemp(`${folder}.draft-`);
  try {
    await fill(draft);
    await rename(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  return folder;
}

/** Copies artifacts (`group:name:version`) and what they depend on to `folder`/libs. */
export async function maven(folder: string, artifacts: string[]): Promise<void> {
  const tags = ['groupId', 'artifactId', 'version'];
  const xml = (artifact: string): string =>
    artifact
      .split(':')
      .map((value, index) => `<${tags[index]}>${value}</${tags[index]}>`)
      .join('');
  const dependencies = artifacts.map((artifact) => `<dependency>${xml(artifact)}</dependency>`).join('');
  await writeFile(
    join(folder, 'pom.xml'),
    `<project><modelVersion>4.0.0</modelVersion>${xml('bila:tests:1')}<dependencies>${dependencies}</dependencies></project>`,
  );
  try {
    await run('mvn', ['-B', '-q', 'dependency:copy-dependencies', '-DoutputDirectory=libs'], {
      cwd: folder,
    });
  } catch (error) {
    const output = (error as { stdout?: string }).stdout ?? '';
    throw new Error(`Maven could not fetch ${artifacts.join(', ')}.\n${output}`, { cause: error });
  }
}

const handedOut = new Set<number>();

/** A free port below the ephemeral range, so that no outgoing connection takes it during a restart. */
export async function steadyPort(): Promise<number> {
  for (;;) {
    const port = randomInt(12_000, 32_000);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    const free = await new Promise<boolean>((done) => {
      const server = createServer().once('error', () => done(false));
      server.listen(port, '127.0.0.1', () => server.close(() => done(true)));
    });
    if (free) return port;
  }
}

/** A server on the JVM that can be stopped and started again. */
export class JavaServer {
  readonly #args: string[];
  readonly #logFile: string;
  readonly #readyLine: string;
  #child: ChildProcess | undefined;
  #exited: Promise<unknown> = Promise.resolve();

  constructor(args: string[], logFile: string, readyLine: string) {
    this.#args = args;
    this.#logFile = logFile;
    this.#readyLine = readyLine;
  }

  /** Undefined while it is not running. */
  get pid(): number | undefined {
    return this.#child?.pid;
  }

  /** What it has logged since it last started. */
  log(): string {
    return readFileSync(this.#logFile, 'utf8');
  }

  /** Resolves once it serves. */
  async start(): Promise<void> {
    if (this.#child === undefined) this.#spawn();
    const deadline = Date.now() + START_DEADLINE_MS;
    while (!this.log().includes(this.#readyLine)) {
      if (this.#child === undefined || Date.now() > deadline) {
        await this.kill();
        throw new Error(`The server did not start. Its log ends:\n${this.log().slice(-4000)}`);
      }
      await sleep(100);
    }
  }

  /** A clean shutdown. */
  async stop(): Promise<void> {
    this.#child?.kill('SIGTERM');
    await this.#exited;
  }

  /** `kill -9`. */
  async kill(): Promise<void> {
    this.#child?.kill('SIGKILL');
    await this.#exited;
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.start();
  }

  #spawn(): void {
    const log = openSync(this.#logFile, 'w');
    const child = spawn('java', [...QUICK_JVM, ...this.#args], { stdio: ['ignore', log, log] });
    closeSync(log);
    // The pipe closes however this process ends, even by SIGKILL, and the watchdog then kills the server.
    const watchdog = spawn('sh', ['-c', `read line; kill -9 ${child.pid}`], {
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
    });
    this.#child = child;
    this.#exited = new Promise((done) => child.once('exit', done).once('error', done)).then(() => {
      watchdog.kill('SIGKILL');
      this.#child = undefined;
    });
  }
}
