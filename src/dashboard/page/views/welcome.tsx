import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { useConnection } from '../data/queries.js';
import { DropZone } from '../load/chooser.js';
import { token } from '../data/storage.js';
import { Blank } from '../parts/await.js';

const COPIED_MS = 1500;

export function Welcome({ onFiles }: { onFiles: (files: File[]) => void }): VNode {
  const { canManage } = useConnection();
  if (!canManage)
    return (
      <Blank title="No projects yet">This token may only read, and none of its projects has begun.</Blank>
    );
  const base = new URL('.', location.href).href;
  const hasToken = token.get() !== null;
  const curl = [
    `curl ${base}v1/chunks`,
    ...(hasToken ? ['-H "Authorization: Bearer $BILA_TOKEN"'] : []),
    `-d '{"votes": [{"task": "t1", "worker": "w1", "label": "cat"}]}'`,
  ].join(' \\\n  ');
  const produce = `--url ${base.slice(0, -1)}`;
  return (
    <div class="welcome">
      <svg class="streams" viewBox="0 0 240 96" aria-hidden="true">
        {[8, 28, 48, 68, 88].map((y) => [
          <path d={`M8 ${y}H50C120 ${y} 120 48 200 48`} />,
          <circle cx="8" cy={y} r="4" />,
        ])}
        <circle class="sink" cx="212" cy="48" r="13" />
      </svg>
      <h1>Start your first project</h1>
      <p class="quiet">Labels and worker quality appear here as soon as a vote arrives.</p>
      <DropZone onFiles={onFiles} />
      <Command title="Or send one vote from a terminal" text={curl} />
      <Command
        title="Or a file, with columns for task, worker and label"
        text={`bila produce votes.csv ${produce}`}
      />
      <Command
        title="Or a simulated crowd"
        text={`bila simulate --endless --rate 200 --format chunks \\\n  | bila produce - ${produce}`}
      />
      <p class="quiet">
        {hasToken && 'Set BILA_TOKEN first. '}
        <a href="openapi.json">API description</a> · <a href="metrics">Metrics</a>
      </p>
    </div>
  );
}

function Command({ title, text }: { title: string; text: string }): VNode {
  const code = useRef<HTMLPreElement>(null);
  const [copied, setCopied] = useState(false);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
      setTimeout(() => setCopied(false), COPIED_MS);
    } catch {
      // Over plain HTTP there is no clipboard, and the reader copies the selection.
      getSelection()?.selectAllChildren(code.current!);
    }
  };
  return (
    <section class="card">
      <header>
        <h2>{title}</h2>
        <button onClick={() => void copy()}>{copied ? 'Copied' : 'Copy'}</button>
      </header>
      <pre ref={code}>{text}</pre>
    </section>
  );
}
