import { useEffect, useState } from 'preact/hooks';
import { type DroppedRole, FILE_LIMITS } from '../../files/reading.js';

export interface Dropped {
  file: File;
  role: DroppedRole;
}

export const ROLE_WORDS: Record<DroppedRole, string> = {
  votes: 'Votes',
  tasks: 'Tasks: texts or pictures',
  gold: 'Gold: right answers',
  audits: 'Audits: a random sample',
  predictions: "A model's predictions",
};

/** Only a first guess, which the reader sees and can change. */
export function roleOf({ name }: File): DroppedRole {
  const word = /(?:^|[^a-z])(tasks|gold|truth|audits?|predictions)\.[a-z.]+$/.exec(name.toLowerCase())?.[1];
  return word === 'truth'
    ? 'gold'
    : word === 'audit'
      ? 'audits'
      : ((word as DroppedRole | undefined) ?? 'votes');
}

/** A file of the same name takes the earlier one's place. Each is copied, so that what is loaded is what was shown. */
export async function withFiles(earlier: Dropped[], added: Dropped[]): Promise<Dropped[]> {
  const kept = earlier.filter(
    (one) => !added.some(({ file, role }) => file.name === one.file.name && role === one.role),
  );
  const megabytes = [...kept, ...added].reduce((sum, { file }) => sum + file.size, 0) / 1e6;
  if (megabytes > FILE_LIMITS.megabytes) {
    throw new Error(
      `That makes ${(Math.ceil(10 * megabytes) / 10).toFixed(1)} MB, and the page takes ${FILE_LIMITS.megabytes} MB at a time, so it was left out. Compress it as .zip or .gz, or send it with bila produce, which has no limit.`,
    );
  }
  const copies = added.map(async ({ file, role }) => {
    const bytes = await file.arrayBuffer().catch(() => {
      throw new Error(`${file.name} cannot be read. If it is a folder, drop the files in it.`);
    });
    return { file: new File([bytes], file.name), role };
  });
  return [...kept, ...(await Promise.all(copies))];
}

/** Takes files that are dropped anywhere on the page, and says whether some are being dragged over it. */
export function useDrop(onDrop: ((files: File[]) => void) | undefined): boolean {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: 'dragover' | 'dragleave' | 'drop', react: (event: DragEvent) => void): void =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          // Otherwise the browser would leave the page to show the file.
          event.preventDefault();
          if (onDrop) react(event);
        },
        { signal: listening.signal },
      );
    on('dragover', () => setOver(true));
    on('dragleave', ({ relatedTarget }) => relatedTarget === null && setOver(false));
    on('drop', ({ dataTransfer }) => (setOver(false), onDrop?.([...dataTransfer!.files])));
    return () => listening.abort();
  }, [onDrop]);
  return isOver;
}
