// Finding, linking and compiling some hundred modules takes Node longer than labelling a small file. So the build
// joins the command's modules into one script, and keeps V8's bytecode beside it: see scripts/bundle-command.js.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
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
) => Promise<void>;

/** `url` is that of any file in the bundle's folder. */
export function compileBundle(url: string): Script {
  const filename = fileURLToPath(new URL(SCRIPT_FILE, url));
  const bytecode = new URL(BYTECODE_FILE, url);
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  return new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
}

/** The modules in the bundle find their files from `url`. */
export function runBundle(script: Script, url: string): Promise<void> {
  return (script.runInThisContext() as Bundle)(url, createRequire(url), (name) => import(name));
}
