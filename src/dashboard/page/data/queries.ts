import { createContext } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import type { Source } from '../../source.js';
import { TokenError } from './errors.js';

const POLL_MS = 2000;

export interface Connection {
  source: Source;
  paused: boolean;
  /** False for a token that may only read, and in a saved report. */
  canManage: boolean;
  /** How many actions have been taken. After each, every screen asks again. */
  changes: number;
  changed: () => void;
  askForToken: () => void;
}

export const ConnectionContext = createContext<Connection | undefined>(undefined);

export function useConnection(): Connection {
  return useContext(ConnectionContext)!;
}

export interface QueryResult<T> {
  /** The last that arrived. It stays through an error, and until a changed question is answered. */
  data?: T;
  error?: Error;
}

/** Asks at once, and whenever `question` changes. A live source is asked again while someone can see the page. */
export function useQuery<T>(ask: (source: Source) => Promise<T>, question: unknown[]): QueryResult<T> {
  const connection = useConnection();
  const latest = useRef(connection);
  latest.current = connection;
  const [result, setResult] = useState<QueryResult<T>>({});
  useEffect(() => {
    let wanted = true;
    let timer: number | undefined;
    const load = async (): Promise<void> => {
      const outcome: QueryResult<T> = await ask(connection.source).then(
        (data) => ({ data, error: undefined }),
        (error: Error) => ({ error }),
      );
      if (!wanted) return;
      if (outcome.error instanceof TokenError) return latest.current.askForToken();
      setResult((earlier) => ({ ...earlier, ...outcome }));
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
  }, [...question, connection.changes]);
  return result;
}

/** Asks once for each `question`. Until its own result has come, the one before is `isStale`. */
export function useOnce<T>(
  ask: (signal: AbortSignal) => Promise<T>,
  question: unknown[],
): QueryResult<T> & { isStale: boolean } {
  const { askForToken } = useConnection();
  const [result, setResult] = useState<QueryResult<T> & { question?: unknown[] }>({});
  useEffect(() => {
    const asking = new AbortController();
    ask(asking.signal).then(
      (data) => asking.signal.aborted || setResult({ data, question }),
      (error: Error) =>
        asking.signal.aborted ||
        (error instanceof TokenError ? askForToken() : setResult({ error, question })),
    );
    return () => asking.abort();
  }, question);
  const isStale = !result.question?.every((part, at) => part === question[at]);
  return { data: result.data, error: result.error, isStale };
}
