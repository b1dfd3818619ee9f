// Finding, linking and compiling some hundred modules takes Node longer than labelling a small file. So the build
// joins the command's modules into one script, and keeps V8's bytecode beside it: see scripts/bundle-command.js.
import { existsSync, readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

export const SCRIPT_FILE = 'bundled.js';
/** Bytecode is safe only where it was made. Any other Node finds none, and compiles the script. */
export const BYTECODE_FILE = `bundled-${process.version}-${process.platform}-${process.arch}.bin`;

/** The script is one function. Its arguments are what only a module has. */
type Bundle = (
  url: string,
  require: NodeJS.Require,
  load: (name: string) => Promise<unknown>,
  requireCompiled: (name: string) => unknown,
) => Promise<void>;

type CommonJs = (exports: unknown, require: NodeJS.Require, module: Module) => void;

/** By the file of its bytecode, each script that this process has compiled. The build records them. */
export const scripts = new Map<string, Script>();

/** `url` is that of any file in the bundle's folder. */
export function compileBundle(url: string): Script {
  const filename = fileURLToPath(new URL(SCRIPT_FILE, url));
  return compile(readFileSync(filename, 'utf8'), filename, BYTECODE_FILE, url);
}

/** The modules in the bundle find their files from `url`. */
export function runBundle(script: Script, url: string): Promise<void> {
  const bundle = script.runInThisContext() as Bundle;
  return bundle(
    url,
    createRequire(url),
    (name) => import(name),
    (name) => requireCompiled(name, url),
  );
}

/**
 * `require`, with bytecode, for the packages of TensorFlow.js. They stay outside the bundle, since tfjs-node must find
 * the very same ones. V8 checks only a source's length, so this is safe only for a package whose version is pinned.
 */
function requireCompiled(name: string, url: string): unknown {
  const { cache, resolve } = createRequire(url);
  const filename = resolve(name);
  if (cache[filename]) return cache[filename].exports;
  const source = `(function (exports, require, module) {${readFileSync(filename, 'utf8')}\n})`;
  const script = compile(source, filename, `${name.replace(/.*\//, '')}-${BYTECODE_FILE}`, url);
  const module = Object.assign(new Module(filename), { filename, loaded: true });
  (script.runInThisContext() as CommonJs)(module.exports, createRequire(filename), module);
  return (cache[filename] = module).exports;
}

function compile(source: string, filename: string, bytecodeFile: string, url: string): Script {
  const bytecode = new URL(bytecodeFile, url);
  const script = new Script(source, {
    filename,
    cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
  });
  scripts.set(bytecodeFile, script);
  return script;
}
