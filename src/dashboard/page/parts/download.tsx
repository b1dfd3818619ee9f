import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Download } from '../../source.js';
import { useConnection } from '../data/queries.js';
import { titled } from '../figures.js';
import { Icon } from './icon.js';

/** Long enough for the browser to have begun saving. */
const KEEP_URL_MS = 60_000;

export function DownloadButton({ project, table }: { project: string; table: Download }): VNode {
  const { source } = useConnection();
  return (
    <SaveButton project={project} file={`${table}.csv`} get={() => source.download(project, table)}>
      {`${titled(table)} CSV`}
    </SaveButton>
  );
}

interface SaveProps {
  project: string;
  /** The end of the file's name. */
  file: string;
  get: () => Promise<Blob>;
  children: string;
}

/** A plain link could not send the token, and would leave half a file if the download broke off. */
export function SaveButton({ project, file, get, children }: SaveProps): VNode {
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<string>();
  const save = async (): Promise<void> => {
    if (busy) return;
    setBusy(true);
    setFailure(undefined);
    try {
      const href = URL.createObjectURL(await get());
      const download = `${project.replace(/[^\p{L}\p{N}_-]+/gu, '_').slice(0, 60)}-${file}`;
      Object.assign(document.createElement('a'), { href, download }).click();
      setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
    } catch (error) {
      setFailure(`Nothing was saved. ${(error as Error).message}`);
    }
    setBusy(false);
  };
  return (
    <>
      <button aria-busy={busy} onClick={() => void save()}>
        <Icon name="download" />
        {busy ? 'Preparing…' : children}
      </button>
      {failure && (
        <p class="failure" role="alert">
          {failure}
        </p>
      )}
    </>
  );
}
