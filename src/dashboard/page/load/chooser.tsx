import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { FILE_LIMITS } from '../../files/reading.js';
import { Icon } from '../parts/icon.js';

type OnFiles = (files: File[]) => void;

export function Chooser({
  name,
  isPrimary,
  onFiles,
}: {
  name: string;
  isPrimary?: boolean;
  onFiles: OnFiles;
}): VNode {
  const input = useRef<HTMLInputElement>(null);
  const chosen = (): void => {
    onFiles([...input.current!.files!]);
    // Or choosing the same file again, once it is mended, would be no change.
    input.current!.value = '';
  };
  return (
    <>
      <button type="button" class={isPrimary ? 'primary' : undefined} onClick={() => input.current!.click()}>
        {!isPrimary && <Icon name="plus" />}
        {name}
      </button>
      <input ref={input} type="file" multiple hidden onChange={chosen} />
    </>
  );
}

/** The whole page takes a drop. This only says so. */
export function DropZone({ onFiles }: { onFiles: OnFiles }): VNode {
  return (
    <div class="drop-zone">
      <Icon name="upload" />
      <b>Drop a file of votes here</b>
      <p class="quiet">
        CSV, Excel, JSON, Parquet or a labelling tool's export, up to {FILE_LIMITS.megabytes} MB. It may be
        zipped. You will see how it was read before anything counts.
      </p>
      <Chooser name="Choose files" isPrimary onFiles={onFiles} />
    </div>
  );
}
