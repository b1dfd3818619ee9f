import { readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { join } from 'node:path';
import { SCRIPT_FILE } from '../../dist/cli/bundle.js';
import { root } from '../../scripts/workspace.js';

/** By a module's path below dist/. A sample belongs to the innermost frame that matches, and the first part that does. */
const PARTS: [part: string, module: RegExp][] = [
  ['writing the labels', /^formats\/results\/|^cli\/terminal\/output\.js/],
  ['reading the votes', /^formats\/|node_modules\/(papaparse|iconv-lite)\//],
  ['the engine: state', /^(engine\/state|store)\/|node_modules\/msgpackr\//],
  ['the engine: queries', /^engine\/queries\//],
  ['the engine: steps', /^engine\//],
  ['kinds of answer', /^answers\//],
  ['quality of workers and tasks', /^quality\//],
  ['the model, with tfjs', /^model\/|node_modules\/@tensorflow\//],
];
const [LOADING, COLLECTING, REST] = ['loading modules', 'garbage collection', 'waiting and the rest'];

/** Where the time of `bila aggregate` went, from the file that `node --cpu-prof` wrote. */
export function timeShares(path: string): Map<string, number> {
  const { nodes, samples = [], timeDeltas = [] } = JSON.parse(readFileSync(path, 'utf8')) as Profiler.Profile;
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const modules = modulesByLine();
  const partOf = new Map<number, string>();
  const ownPart = ({
    functionName,
    url,
    lineNumber,
  }: Profiler.ProfileNode['callFrame']): string | undefined => {
    if (functionName === '(garbage collector)') return COLLECTING;
    // In the bundle, a module's top level is a function named after its file.
    if (
      /\.js$|^compileBundle$/.test(functionName) ||
      /^node:internal\/modules\/(?!esm\/module_job)/.test(url)
    )
      return LOADING;
    const module = url.endsWith(SCRIPT_FILE) ? modules[lineNumber] : url;
    return PARTS.find(([, pattern]) => pattern.test(module))?.[0];
  };
  const visit = (id: number, outer: string): void => {
    const { callFrame, children = [] } = byId.get(id)!;
    const part = outer === LOADING ? outer : (ownPart(callFrame) ?? outer);
    partOf.set(id, part);
    for (const child of children) visit(child, part);
  };
  visit(nodes[0].id, REST);

  const total = timeDeltas.reduce((sum, delta) => sum + delta, 0);
  const shares = new Map(
    [...PARTS.map(([part]) => part), LOADING, COLLECTING, REST].map((part) => [part, 0]),
  );
  samples.forEach((id, i) =>
    shares.set(partOf.get(id)!, shares.get(partOf.get(id)!)! + timeDeltas[i] / total),
  );
  return shares;
}

/** The bundle has each module's path in a comment above its code. */
function modulesByLine(): string[] {
  let module = '';
  return readFileSync(join(root, 'dist/cli', SCRIPT_FILE), 'utf8')
    .split('\n')
    .map((line) => (module = /^\/\/ (\S+)$/.exec(line)?.[1] ?? module));
}
