// Tests import src/, and are given its build, which Node runs as it is. Vite would turn each call across modules into a
// property lookup, and the engine would take twice as long.
import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Plugin } from 'vitest/config';
import { compile } from '../../scripts/compile.js';
import { root } from '../../scripts/workspace.js';

export const BUILT = /\/dist\/.*\.js$/;

export function fromBuild(): Plugin {
  return {
    name: 'from-build',
    enforce: 'pre',
    config: () => compile(),
    resolveId(specifier, importer) {
      if (!importer || !specifier.startsWith('.')) return undefined;
      const path = relative(join(root, 'src'), resolve(dirname(importer), specifier));
      // The dashboard's page is only built as a bundle.
      const built = join(root, 'dist', path);
      return !path.startsWith('..') && existsSync(built) ? built : undefined;
    },
  };
}
