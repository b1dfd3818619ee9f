import type { Command } from 'commander';
import { periodOf, type StatementFormat, statementTexts } from '../../formats/results/statements.js';
import { DEFAULT_PROJECT } from '../../messages/chunk.js';
import { defaultsOf } from '../../messages/defaults.js';
import { InputError } from '../../messages/errors.js';
import type { ProjectView } from '../../messages/project-view.js';
import type { Period } from '../../messages/statements.js';
import { counted } from '../../messages/wording.js';
import { MemoryStore } from '../../store/memory-store.js';
import { download, projectPath } from '../download.js';
import { type FileFlags, inputOf } from '../flags/files.js';
import { loadConfig } from '../settings/config.js';
import { openOutput, refuseOverwrites, writeAll } from '../terminal/output.js';
import { printSummary } from '../terminal/summary.js';

interface StatementFlags extends FileFlags {
  from?: string;
  to?: string;
  format: StatementFormat;
  out?: string;
}

export async function runStatements(files: string[], command: Command): Promise<void> {
  const flags = command.opts<StatementFlags>();
  const { project = DEFAULT_PROJECT, from, to, format, out } = flags;
  const period = periodOf(flags, '--');
  const ofService = ['--url', '--port', '--wait', '--token-file'];
  const ofBoth = ['--project', '--from', '--to', '--format', '--out', '--config', '--log-level'];
  const stray = command.options
    .filter((option) => command.getOptionValueSource(option.attributeName()) === 'cli')
    .find(({ long }) => !ofBoth.includes(long!) && ofService.includes(long!) === files.length > 0);
  if (stray && files.length > 0) throw new InputError(`Give files or ${stray.long}, not both.`);
  if (stray) throw new InputError(`${stray.long} is for files of votes, and none is named.`);
  if (files.length > 0) return ofFiles(files, command, period);
  return download(command, projectPath(project, 'statements', { from, to, format }), out);
}

async function ofFiles(files: string[], command: Command, period: Period): Promise<void> {
  const flags = command.opts<StatementFlags>();
  const config = await loadConfig(command);
  const { foldInput } = await import('../aggregate/fold.js');
  const { AggregateSummary } = await import('../aggregate/summary.js');
  const answer = flags.answer ?? defaultsOf(flags.project ?? DEFAULT_PROJECT, config.engine).answer;
  // Not as columns, which have no times.
  const options = { ...flags, answer, patient: true, takesProjects: false };
  const input = inputOf(files, options);
  refuseOverwrites(input.paths, [{ flag: '--out', path: flags.out ?? '-' }]);
  const output = openOutput(flags.out);
  try {
    const [view] = await foldInput({
      input,
      flags: options,
      config,
      summary: new AggregateSummary(),
      store: new MemoryStore(),
      isOneProject: true,
    });
    if ((period.from ?? period.to) !== undefined) requireTimes(view);
    await writeAll(output, statementTexts(view.project, period, view.statements(period), flags.format));
    output.commit();
  } finally {
    output.discard();
  }
  printSummary(input.summary(), config);
}

/** A file has no time of arrival to stand in for a vote's own. */
function requireTimes(view: ProjectView): void {
  let undated = 0;
  for (const statement of view.statements({ to: 1 })) undated += statement?.given ?? 0;
  if (undated === 0) return;
  throw new InputError(
    `${counted(undated, 'vote')} of the input came with no time, so a period cannot be told. ` +
      'Give each one in a column "time", or leave out --from and --to.',
  );
}
