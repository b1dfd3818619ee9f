import { join } from 'node:path';
import { licencesOf, root } from './workspace.js';

export const PAGE_SOURCES = 'src/dashboard/page/';

/** The page carries copies of these, so it carries their licences too. */
const BUNDLED = ['preact', 'd3-shape', 'd3-path', 'd3-array', 'diff', '@fontsource-variable/inter'];

/**
 * Bundles the dashboard's page into one script and one style sheet, with the font inside.
 * @param {string} dist
 */
export async function bundlePage(dist) {
  // In a bare clone it is not there until the packages have been installed.
  const { build } = await import('esbuild');
  await build({
    absWorkingDir: root,
    entryPoints: [`${PAGE_SOURCES}main.tsx`],
    outfile: join(dist, 'dashboard/page.js'),
    bundle: true,
    minify: true,
    target: 'es2023',
    loader: { '.woff2': 'dataurl' },
    // A browser hashes an inline script after it has turned each CR LF into LF.
    footer: { js: `/*!\n${licencesOf(BUNDLED).replaceAll('\r', '')}*/` },
    logLevel: 'warning',
  });
}
