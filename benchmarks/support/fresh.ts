// Runs an exported function in a process of its own, so that no case inherits another's heap or compiled code.
// That process has the flags of this one.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { cleanUp } from '../../test/support/processes.js';

const self = fileURLToPath(import.meta.url);

type Isolated<Cases> = {
  [Name in keyof Cases]: Cases[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

/** For example `await fresh<typeof import('./cases/x.js')>('cases/x.ts').someCase(1, 2)`. */
export function fresh<Cases>(file: string): Isolated<Cases> {
  const module = new URL(`../${file}`, import.meta.url).href;
  const call = async (name: string, args: unknown[]): Promise<unknown> => {
    const child = fork(self, process.argv.slice(2), {
      serialization: 'advanced',
      stdio: ['ignore', 2, 2, 'ipc'],
    });
    let result: unknown;
    child.once('message', (message) => (result = (message as { result: unknown }).result));
    child.send({ module, name, args });
    const [code, signal] = await once(child, 'close');
    if (code !== 0) throw new Error(`${name} of ${file} failed (${code ?? signal}).`);
    return result;
  };
  const get =
    (_: object, name: string) =>
    (...args: unknown[]) =>
      call(name, args);
  return new Proxy({}, { get }) as Isolated<Cases>;
}

if (process.argv[1] === self) {
  process.once(
    'message',
    async ({ module, name, args }: { module: string; name: string; args: unknown[] }) => {
      const result = await (await import(module))[name](...args);
      await cleanUp();
      process.send!({ result }, () => process.exit(0));
    },
  );
}
