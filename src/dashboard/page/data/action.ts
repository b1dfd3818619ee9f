import { useRef, useState } from 'preact/hooks';
import type { Chunk } from '../../../messages/chunk.js';
import { useConnection } from './queries.js';
import { send } from './service.js';

const DELAYED = 'It is stored, and will count once the service has caught up.';

export interface Action {
  /** Says whether the service took it. While one chunk is on its way, another is not sent. */
  run: (chunk: Chunk, done?: string) => Promise<boolean>;
  busy: boolean;
  done?: string;
  failure?: string;
}

/** A control's chunk, and what became of it. */
export function useAction(): Action {
  const { changed } = useConnection();
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false });
  // State is a render behind, and a second key can come sooner.
  const isSending = useRef(false);
  const run = async (chunk: Chunk, done = ''): Promise<boolean> => {
    if (isSending.current) return false;
    isSending.current = true;
    setState({ busy: true });
    try {
      const hasCounted = await send(chunk);
      setState({ busy: false, done: hasCounted ? done : `${done} ${DELAYED}` });
      changed();
      return true;
    } catch (error) {
      setState({ busy: false, failure: (error as Error).message });
      return false;
    } finally {
      isSending.current = false;
    }
  };
  return { ...state, run };
}
