import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { useConnection } from '../data/queries.js';
import { token } from '../data/storage.js';
import { Icon } from '../parts/icon.js';
import { TopBar } from '../parts/top-bar.js';

export function TokenPrompt({ onAccepted }: { onAccepted: () => void }): VNode {
  const { source } = useConnection();
  const input = useRef<HTMLInputElement>(null);
  const [failure, setFailure] = useState<string>();
  useEffect(() => input.current!.focus(), []);
  const submit = async (): Promise<void> => {
    const given = input.current!.value.trim();
    // Anything else cannot be sent in a header.
    if (!/^[!-~]+$/.test(given)) return setFailure('A token has only ASCII characters, and no spaces.');
    token.set(given);
    await source.projects().then(onAccepted, (error: Error) => setFailure(error.message));
    input.current?.select();
  };
  return (
    <>
      <TopBar />
      <main>
        <form
          class="card token"
          onSubmit={(event) => {
            event.preventDefault();
            void submit();
          }}
        >
          <Icon name="lock" />
          <h1>This service needs a token</h1>
          <p class="quiet">Whoever runs the service can give you one. Only this tab remembers it.</p>
          <input
            ref={input}
            type="password"
            aria-label="Token"
            placeholder="Token"
            autocomplete="off"
            required
          />
          {failure && (
            <p class="failure" role="alert">
              {failure}
            </p>
          )}
          <button class="primary">Open the dashboard</button>
        </form>
      </main>
    </>
  );
}
