import type { ComponentChildren, VNode } from 'preact';
import type { QueryResult } from '../data/queries.js';
import { MissingError } from '../data/errors.js';

/** Shows a result once there is one, and says so when it is out of date. */
export function Await<T>({
  result,
  children,
}: {
  result: QueryResult<T>;
  children: (data: T) => VNode;
}): VNode {
  const { data, error } = result;
  if (error instanceof MissingError) return <Blank title="Not here">{error.message}</Blank>;
  if (data === undefined) {
    if (error) return <Blank title="Waiting for the service">{error.message} This page keeps trying.</Blank>;
    return <div class="loading" role="status" aria-label="Loading" />;
  }
  return (
    <>
      {error && <Notice>{error.message} These are the last figures that arrived.</Notice>}
      {children(data)}
    </>
  );
}

export function Notice({ children }: { children: ComponentChildren }): VNode {
  return (
    <p class="notice" role="status">
      {children}
    </p>
  );
}

export function Blank({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <div class="blank">
      <h1>{title}</h1>
      <p>{children}</p>
      <a class="button" href="#">
        Back to the start
      </a>
    </div>
  );
}
