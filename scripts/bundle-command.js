// Joins the command's compiled modules into the one script that src/cli/bundle.ts runs.
// The library and worker threads go on using the modules.
import { readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { step } from './steps.js';
import { licencesOf } from './workspace.js';

/**
 * A small run loads these, so the script carries copies. Other packages load from where npm put them, when they are
 * needed: tfjs above all, which has to be the very one that tfjs-node loads.
 */
const BUNDLED = ['zod', 'commander', 'papaparse', 'msgpackr'];

/** @param {string} dist */
export async function bundleCommand(dist) {
  // In a bare clone it is not there until the packages have been installed.
  const { build } = await import('esbuild');
  const folder = join(dist, 'cli');
  const { SCRIPT_FILE } = await import(pathToFileURL(join(folder, 'bundle.js')).href);
  const setup = (bundler) =>
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) =>
      path.startsWith(dist + sep)
        ? { contents: forScript(readFileSync(path, 'utf8'), relative(folder, path).replaceAll(sep, '/')) }
        : undefined,
    );
  const { outputFiles } = await build({
    absWorkingDir: dist,
    entryPoints: ['cli/run.js'],
    bundle: true,
    write: false,
    // With no import or export left, a module is the body of an async function.
    format: 'esm',
    platform: 'node',
    target: 'node20',
    // From there msgpackr looks for its native part.
    define: { 'import.meta.url': 'bundleUrl' },
    plugins: [{ name: 'for-script', setup }, builtins],
    logLevel: 'warning',
  });
  writeFileSync(
    join(folder, SCRIPT_FILE),
    `(async function (bundleUrl, require, loadPackage, requireCompiled) {\n'use strict';\n${outputFiles[0].text}});\n`,
  );
  writeFileSync(join(folder, 'bundled-licences.txt'), licencesOf(BUNDLED));
  step(process.execPath, ['scripts/record-bytecode.js', folder]);
}

/** Node's own modules are required, which is quicker than importing them, and gives the same. */
const builtins = {
  name: 'builtins',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind }) =>
      kind === 'import-statement' && isBuiltin(path) ? { path, namespace: 'builtin' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = require('${path}');`,
    }));
  },
};

/**
 * Rewrites what a script cannot say. An import that this misses fails the build, as a syntax error.
 * @param {string} code a module as tsc writes it, with each import on one line
 * @param {string} place its path from the script's folder
 * @returns {string}
 */
function forScript(code, place) {
  const isOutside = (name) => !/^(\.|node:)/.test(name) && !BUNDLED.includes(name.split('/')[0]);
  return (
    code
      .replaceAll('import.meta.url', `new URL(${JSON.stringify(place)}, bundleUrl).href`)
      .replace(/\bimport\((?:['`]([^'`]+))?/g, (call, name) =>
        name === undefined || name.startsWith('node:') || isOutside(name)
          ? call.replace('import', 'loadPackage')
          : call,
      )
      .replace(/^import (?:(.+) from )?'(.+)';/gm, (line, names = '{}', name) =>
        isOutside(name) ? `const ${patternOf(names)} = await loadPackage('${name}');` : line,
      )
      .replace(/\brequire(?=\('@tensorflow\/tfjs-(core|backend-cpu)'\))/g, 'requireCompiled')
      // The same object, but in this form esbuild leaves out what is not used, such as sixty translations.
      .replace("import { z } from 'zod'", "import * as z from 'zod'")
  );
}

/**
 * @param {string} names what stands between `import` and `from`
 * @returns {string} the pattern that takes the same names from the module
 */
function patternOf(names) {
  if (names.startsWith('* as ')) return names.slice('* as '.length);
  return names.replace(/^([\w$]+)(?:, \{(.*)\})?$/, '{ default: $1,$2 }').replaceAll(' as ', ': ');
}
