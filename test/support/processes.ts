import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export interface RunOptions {
  cwd?: string;
  /** Added to this process's environment, less its BILA_* variables. `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  /** All of standard input. Without it `run` gives none, and `start` leaves `child.stdin` open. */
  input?: string | Uint8Array;
  /** Whether `stop` signals the program's children too, as a shell's pipeline needs. */
  group?: boolean;
  uid?: number;
}

export interface Result {
  /** `null` if a signal ended the process. */
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

const alive = new Set<Running>();
const folders: string[] = [];

/** A child process, with all that it has printed so far. */
export class Running {
  readonly child: ChildProcess;
  readonly exited: Promise<Result>;
  stdout = '';
  stderr = '';
  readonly #isGroup: boolean;

  constructor(program: string, args: string[], { cwd, env, input, group = false, uid }: RunOptions) {
    this.#isGroup = group;
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('BILA_'));
    this.child = spawn(program, args, {
      cwd,
      uid,
      detached: group,
      env: { ...Object.fromEntries(inherited), ...env },
    });
    this.child.stdout!.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.child.stderr!.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    // A program may exit without reading its input.
    this.child.stdin!.on('error', () => {});
    if (input !== undefined) this.child.stdin!.end(input);
    alive.add(this);
    this.exited = once(this.child, 'close')
      .then(([code, signal]) => ({ code, signal, stdout: this.stdout, stderr: this.stderr }))
      .finally(() => alive.delete(this));
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<Result> {
    if (this.#isGroup && alive.has(this)) process.kill(-this.child.pid!, signal);
    else this.child.kill(signal);
    return this.exited;
  }

  /** Like `waitFor`, but it gives up once the process has exited, and its error shows the process's log. */
  async until<T>(what: string, probe: Probe<T>, options?: WaitOptions): Promise<T> {
    const giveUp = (): boolean => !alive.has(this);
    try {
      return await waitFor(what, probe, { ...options, giveUp });
    } catch (error) {
      const state = giveUp() ? `exited (${this.child.exitCode ?? this.child.signalCode})` : 'is running';
      throw new Error(`No ${what}. The process ${state}:\n${this.stderr.slice(-4000)}`, { cause: error });
    }
  }
}

export function start(program: string, args: string[], options: RunOptions = {}): Running {
  return new Running(program, args, options);
}

export function run(program: string, args: string[], options: RunOptions = {}): Promise<Result> {
  return start(program, args, { input: '', ...options }).exited;
}

/** Runs a step that has to succeed, and returns its standard output. */
export async function output(program: string, args: string[], options?: RunOptions): Promise<string> {
  const { code, signal, stdout, stderr } = await run(program, args, options);
  if (code !== 0)
    throw new Error(`${program} ${args.join(' ')} failed (${code ?? signal}):\n${stdout}${stderr}`);
  return stdout;
}

type Probe<T> = () => T | false | undefined | null | Promise<T | false | undefined | null>;

export interface WaitOptions {
  timeoutMs?: number;
  intervalMs?: number;
  giveUp?: () => boolean;
}

/** Polls until `probe` returns something truthy, and returns that. A probe that throws is tried again. */
export async function waitFor<T>(what: string, probe: Probe<T>, options: WaitOptions = {}): Promise<T> {
  const { timeoutMs = 90_000, intervalMs = 50, giveUp } = options;
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    const began = Date.now();
    const isLastTry = began > deadline || giveUp?.();
    let cause: unknown;
    try {
      const value = await probe();
      if (value) return value;
    } catch (error) {
      cause = error;
    }
    if (isLastTry) throw new Error(`Gave up waiting for ${what}`, { cause });
    // A costly probe must not starve what it waits for.
    await sleep(Math.max(intervalMs, Math.min(2000, 2 * (Date.now() - began))));
  }
}

/** A loopback port that was free a moment ago. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** An empty folder that lasts until the test file ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'bila-test-'));
  folders.push(folder);
  return folder;
}

/** Kills what a test file left running, and removes its scratch folders. */
export async function cleanUp(): Promise<void> {
  await Promise.allSettled([...alive].map((running) => running.stop('SIGKILL')));
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
}
