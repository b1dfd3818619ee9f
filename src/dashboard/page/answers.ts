import { createContext } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import type { Source } from '../source.js';
import { TokenError } from './errors.js';

const POLL_MS = 2000;

export interface Connection {
  source: Source;
  paused: boolean;
  askForToken(): void;
}

export const ConnectionContext = createContext<Connection | undefined>(undefined);

export function useConnection(): Connection {
  return useContext(ConnectionContext)!;
}

export interface Answer<T> {
  /** The last that arrived. It stays through an error, and until a changed question is answered. */
  data?: T;
  error?: Error;
}

/** Asks at once, and whenever `question` changes. A live source is asked again while someone can see the page. */
export function useAnswer<T>(ask: (source: Source) => Promise<T>, question: unknown[]): Answer<T> {
  const connection = useConnection();
  const latest = useRef(connection);
  latest.current = connection;
  const [answer, setAnswer] = useState<Answer<T>>({});
  useEffect(() => {
    let wanted = true;
    let timer: number | undefined;
    const load = async (): Promise<void> => {
      const outcome: Answer<T> = await ask(connection.source).then(
        (data) => ({ data, error: undefined }),
        (error: Error) => ({ error }),
      );
      if (!wanted) return;
      if (outcome.error instanceof TokenError) return latest.current.askForToken();
      setAnswer((earlier) => ({ ...earlier, ...outcome }));
      if (!connection.source.savedAt) wait();
    };
    const wait = (): void => {
      timer = window.setTimeout(
        () => (latest.current.paused || document.hidden ? wait() : void load()),
        POLL_MS,
      );
    };
    void load();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, question);
  return answer;
}
