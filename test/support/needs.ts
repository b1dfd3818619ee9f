import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, readdirSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { loadsTfjsNode } from '../../scripts/steps.js';
import { root } from '../../scripts/workspace.js';

export const inCi = process.env.CI === 'true';

/** Where tests keep what they download. */
export const cacheFolder = process.env.BILA_TEST_CACHE ?? join(root, '.cache');

const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

const NEEDS = {
  java: { remedy: 'install Java 17 or later', isMet: () => javaVersion() >= 17 },
  maven: { remedy: 'install Maven', isMet: () => onPath('mvn') },
  python: {
    remedy: 'install Python 3.10 or later, with venv',
    isMet: () => succeeds('python3', '-c', 'import sys, ensurepip; assert sys.version_info >= (3, 10)'),
  },
  curl: { remedy: 'install curl', isMet: () => onPath('curl') },
  kcat: { remedy: 'install kcat', isMet: () => onPath('kcat') },
  openssl: { remedy: 'install OpenSSL 3', isMet: () => onPath('openssl') },
  postgres: { remedy: 'install PostgreSQL', isMet: () => postgresFolder() !== undefined },
  prometheus: {
    remedy: 'install Prometheus, with promtool',
    isMet: () => onPath('prometheus') && onPath('promtool'),
  },
  browser: { remedy: 'install Chromium, or set CHROME_BIN', isMet: () => browserPath() !== undefined },
  'tfjs-node': {
    remedy: 'run `node scripts/build-tfjs-node.js`',
    isMet: () => loadsTfjsNode(),
  },
  datasets: {
    remedy: 'set BILA_DATASETS to the folder that holds standard/ (see docs/benchmarks.md)',
    isMet: () => !!process.env.BILA_DATASETS && existsSync(join(process.env.BILA_DATASETS, 'standard')),
  },
};

export type Need = keyof typeof NEEDS;

const known = new Map<Need, boolean>();

/** Says nothing and never throws: for set-up code. Tests use `lacks`. */
export function has(need: Need): boolean {
  if (!known.has(need)) known.set(need, NEEDS[need].isMet());
  return known.get(need)!;
}

/** A line for each need that this machine does not meet. */
export function unmet(needs = Object.keys(NEEDS) as Need[]): string[] {
  return needs.filter((need) => !has(need)).map((need) => `${need} is missing: ${NEEDS[need].remedy}`);
}

/** For `describe.skipIf(lacks('java', 'maven'))`. With CI=true it throws rather than skip. */
export function lacks(...needs: Need[]): boolean {
  const reasons = unmet(needs);
  if (reasons.length > 0 && inCi) throw new Error(`With CI=true no test may skip. ${reasons.join('; ')}`);
  return reasons.length > 0;
}

export function browserPath(): string | undefined {
  const chosen = process.env.CHROME_BIN;
  if (chosen) return isExecutable(chosen) ? chosen : undefined;
  return BROWSERS.map(locate).find((path) => path !== undefined);
}

/** Debian keeps the server's programs off the path. */
export function postgresFolder(): string | undefined {
  const debian = '/usr/lib/postgresql';
  const versions = existsSync(debian)
    ? readdirSync(debian).map((version) => join(debian, version, 'bin/initdb'))
    : [];
  const initdb = locate('initdb') ?? versions.find(isExecutable);
  return initdb && dirname(realpathSync(initdb));
}

function locate(program: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => join(folder, program)).find(isExecutable);
}

function onPath(program: string): boolean {
  return locate(program) !== undefined;
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function succeeds(program: string, ...args: string[]): boolean {
  return spawnSync(program, args, { cwd: root, stdio: 'ignore' }).status === 0;
}

/** 0 without Java. macOS has a `java` on its path even then, so the program has to be run. */
function javaVersion(): number {
  const { stderr } = spawnSync('java', ['-version'], { encoding: 'utf8' });
  return Number(/version "(\d+)/.exec(stderr ?? '')?.[1] ?? 0);
}
