import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Choices, DroppedRole } from '../../files/reading.js';
import { useConnection, useOnce } from '../data/queries.js';
import { counted } from '../figures.js';
import { Notice } from '../parts/await.js';
import { Heading } from '../parts/layout.js';
import { Name } from '../parts/names.js';
import { DropZone } from './chooser.js';
import { type Dropped, roleOf, withFiles } from './dropped.js';
import { ReadOptionsForm } from './read-options.js';
import { Preview } from './preview.js';
import { Result } from './result.js';
import { load, type Progress, read, setupOf } from './sending.js';
import { Files } from './files.js';

interface LoadProps {
  /** The project that the files are for, if the reader came from one. */
  into?: string;
  /** Files that were dropped on the page, and have yet to be taken. */
  arrivals: File[];
  onTaken: () => void;
}

export function LoadView({ into, arrivals, onTaken }: LoadProps): VNode {
  const { changed } = useConnection();
  const [files, setFiles] = useState<Dropped[]>([]);
  const [refusal, setRefusal] = useState<string>();
  const [own, setOwn] = useState<Choices>({});
  const [typedName, setTypedName] = useState(into);
  const [progress, setProgress] = useState<Progress>();
  const add = (added: File[], role?: DroppedRole): void => {
    if (progress?.state === 'sending') return;
    // Files that come after a finished load begin another.
    const isAnother = progress?.state === 'done';
    if (isAnother) setOwn({});
    setProgress(undefined);
    withFiles(
      isAnother ? [] : files,
      added.map((file) => ({ file, role: role ?? roleOf(file) })),
    ).then(
      (all) => (setFiles(all), setRefusal(undefined)),
      (error: Error) => setRefusal(error.message),
    );
  };
  useEffect(() => {
    if (arrivals.length === 0) return;
    add(arrivals);
    onTaken();
  }, [arrivals]);

  const named = useRef<{ files: Dropped[]; project?: string }>({ files });
  const first = files.find(({ role }) => role === 'votes') ?? files.at(0);
  const suggestion =
    (named.current.files === files && named.current.project) ||
    first?.file.name.replace(/(\.\w+)?(\.gz)?$/, '');
  const name = typedName ?? suggestion ?? '';
  const project = name.trim();
  const existing = useOnce(
    async () => (project ? setupOf(project) : undefined),
    [project, progress === undefined],
  );
  const kind = existing.data?.settings.answer;
  const choices = kind ? { ...own, answer: kind } : own;
  const reading = useOnce(
    async (signal) => {
      const found = files.length > 0 ? await read(files, choices, false, signal) : undefined;
      if (!signal.aborted) named.current = { files, project: found?.project };
      return found;
    },
    [files, own, kind],
  );

  const isReady = !!reading.data?.contents && !reading.isStale && !existing.isStale && project !== '';
  const start = (): void => void load(project, files, choices, setProgress).then(changed);
  const failure = refusal ?? (reading.error ?? existing.error)?.message;
  return (
    <div class="stack column wide">
      <Heading title={into ? ['Add files to ', <Name text={into} />] : 'Start a project'}>
        {progress ? (
          <Name text={project} />
        ) : (
          'Nothing counts until you have seen how the files were read, and said so.'
        )}
      </Heading>
      {failure && (
        <p class="notice" role="alert">
          {failure}
        </p>
      )}
      {progress ? (
        <Result project={project} {...progress} onRetry={start} onBack={() => setProgress(undefined)} />
      ) : files.length === 0 ? (
        <DropZone onFiles={add} />
      ) : (
        <>
          <Files files={files} onAdd={add} onChange={setFiles} />
          <div class="stack" aria-busy={reading.isStale}>
            {reading.data ? (
              <Preview reading={reading.data} onAdvice={(advice) => setOwn(withAdvice(own, advice))} />
            ) : (
              reading.isStale && (
                <p class="quiet" role="status">
                  Reading…
                </p>
              )
            )}
          </div>
          <ReadOptionsForm
            choices={choices}
            columns={reading.data?.files.at(0)?.columns ?? []}
            isKindFixed={kind !== undefined}
            onChange={(change) =>
              setOwn({ ...own, ...(change.labelColumn && { question: undefined }), ...change })
            }
            onReset={Object.keys(own).length > 0 ? () => setOwn({}) : undefined}
          />
          <div class="card start">
            {existing.data && !existing.isStale && (
              <Notice>
                The project{' '}
                <b>
                  <Name text={project} />
                </b>{' '}
                exists, with {counted(existing.data.votes, 'vote')}. These files will be added to it, and a
                vote that it already has will not count twice.
                {!into && ' For a new project, choose another name.'}
              </Notice>
            )}
            <form class="fields" onSubmit={(event) => (event.preventDefault(), isReady && start())}>
              <label class="field">
                Name of the project
                <input
                  value={name}
                  required
                  onInput={({ currentTarget }) => setTypedName(currentTarget.value)}
                />
              </label>
              <button class="primary" aria-disabled={!isReady}>
                {existing.data ? 'Add to the project' : 'Start the project'}
              </button>
              {!isReady && reading.data?.problem && <span class="quiet switch">Mend the reading first.</span>}
            </form>
          </div>
        </>
      )}
    </div>
  );
}

/** As on the command line, columns to leave out add up. */
function withAdvice(choices: Choices, advice: Choices): Choices {
  const ignoreColumn = [...(choices.ignoreColumn ?? []), ...(advice.ignoreColumn ?? [])];
  return { ...choices, ...advice, ...(ignoreColumn.length > 0 && { ignoreColumn }) };
}
