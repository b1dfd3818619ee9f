import { existsSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { DEFAULT_PROJECT } from '../../messages/chunk.js';
import { defaultsOf } from '../../messages/defaults.js';
import { InputError } from '../../messages/errors.js';
import { MemoryStore } from '../../store/memory-store.js';
import type { ProjectView } from '../../messages/project-view.js';
import { refuseConflict } from '../../formats/checks/settings.js';
import type { DiskStore } from '../../store/disk-store.js';
import { foldInput } from './fold.js';
import { pathFor, wantedResults } from './results.js';
import { AggregateSummary } from './summary.js';
import type { AggregateFlags } from './flags.js';
import type { Config } from '../settings/config.js';
import { inputOf } from '../flags/files.js';
import { openOutput, type Output, refuseOverwrites, writeAll } from '../terminal/output.js';
import { printSummary } from '../terminal/summary.js';

/** State and files change only once everything has been read and written. */
export async function runAggregate(files: string[], flags: AggregateFlags, config: Config): Promise<void> {
  if (files.length === 0 && (flags.state === undefined || !existsSync(flags.state))) {
    throw new InputError('Name a file of votes, or - for standard input, or an existing --state.');
  }
  const answer = defaultsOf(flags.project ?? DEFAULT_PROJECT, config.engine).answer;
  const hasOtherInput = flags.state !== undefined && existsSync(flags.state);
  const input = inputOf(files, {
    ...flags,
    answer,
    columns: true,
    keepsTimes: flags.state !== undefined,
    patient: !flags.stream,
    hasOtherInput,
  });
  refuseConflict(config.engine);
  const results = await wantedResults(flags);
  const streamed = flags.stream ? [{ flag: '--out', path: flags.out ?? '-' }] : [];
  const state = flags.state === undefined ? [] : [flags.state, `${flags.state}/state.mdb`];
  const settings = flags.config === undefined ? [] : [flags.config];
  const kept = [...input.paths, ...settings, ...state];
  refuseOverwrites(kept, [...streamed, ...results]);

  // On a large machine V8 lets the heap grow to four times what is live. Twice costs no time that shows.
  setFlagsFromString('--heap-growing-percent=100');
  // Little survives a scavenge, and threads that share so little work spend longer waiting for each other.
  setFlagsFromString('--no-parallel-scavenge');
  const outputs: Output[] = [];
  let disk: DiskStore | undefined;
  try {
    // Opened first, so that a path that cannot be written fails before the work and not after it.
    for (const { path } of [...results, ...streamed]) outputs.push(openOutput(path));
    if (flags.state !== undefined)
      disk = (await import('../../store/disk-store.js')).DiskStore.open(flags.state);
    const summary = new AggregateSummary();
    const write = async (views: ProjectView[], toFiles: boolean): Promise<ProjectView[]> => {
      for (const [at, { flag, path, content, isPerQuestion }] of results.entries()) {
        if (outputs[at].isFile !== toFiles) continue;
        if (!isPerQuestion) await writeContent(outputs[at], content(views));
        else {
          const pages = views.map(({ project }) => ({ flag, path: pathFor(path, project) }));
          refuseOverwrites(kept, [...results, ...pages]);
          outputs[at].discard();
          for (const [page, view] of views.entries()) {
            outputs.push(openOutput(pages[page].path));
            await writeContent(outputs[outputs.length - 1], content([view]));
          }
        }
      }
      return views;
    };
    const store = disk ?? new MemoryStore();
    const stream = outputs.at(results.length);
    const run = {
      input,
      flags,
      config,
      summary,
      store,
      stream,
      isOneProject: results.length > 0 && !flags.allQuestions,
    };
    const work = async (): Promise<ProjectView[]> => write(await foldInput(run), true);
    const views = await (disk ? disk.transaction(work) : work());
    for (const [at, output] of outputs.entries()) if (!results[at]?.isPerQuestion) output.commit();
    // Printed last, since a reader such as `head` may end the process.
    await write(views, false);
    printSummary([...input.summary(), ...summary.lines()], config);
  } finally {
    for (const output of outputs) output.discard();
    await disk?.close();
  }
}

function writeContent(output: Output, content: Iterable<string> | Uint8Array): Promise<void> {
  return content instanceof Uint8Array ? output.write(content) : writeAll(output, content);
}
