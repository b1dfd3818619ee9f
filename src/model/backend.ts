import { createRequire } from 'node:module';
import type { ModelName } from '../messages/model-names.js';

export const BACKEND_CHOICES = ['auto', 'tfjs-node', 'cpu'] as const;
export type BackendChoice = (typeof BACKEND_CHOICES)[number];
export type Backend = Exclude<BackendChoice, 'auto'>;

/** Only these have dense layers. The default model is one fused op, which tfjs-node does not speed up. */
const NETWORK_MODELS: readonly ModelName[] = ['bila-cm', 'bila-wa'];

const require = createRequire(import.meta.url);

/** Sets the TensorFlow.js backend of this process, and says which it is. */
export async function chooseBackend(choice: BackendChoice, ...models: ModelName[]): Promise<Backend> {
  if (
    choice === 'tfjs-node' ||
    (choice === 'auto' && models.some((model) => NETWORK_MODELS.includes(model)))
  ) {
    try {
      await startNative();
      return 'tfjs-node';
    } catch (cause) {
      if (choice === 'tfjs-node') {
        const reason = (cause as Error).message.split('\n')[0];
        throw new Error(`tfjs-node does not load (${reason}). Install it, or use the backend "cpu".`, {
          cause,
        });
      }
    }
  }
  const { tf } = await import('./tf.js');
  await tf.setBackend('cpu');
  return 'cpu';
}

async function startNative(): Promise<void> {
  // tfjs-node calls two functions that Node 23 removed.
  const util = require('node:util') as Record<string, unknown>;
  util.isNullOrUndefined ??= (value: unknown): boolean => value === null || value === undefined;
  util.isArray ??= Array.isArray;
  // Without this, libtensorflow describes the processor on standard error.
  process.env.TF_CPP_MIN_LOG_LEVEL ??= '2';
  const { tf } = await import('./tf.js');
  require('@tensorflow/tfjs-node');
  if (!(await tf.setBackend('tensorflow'))) throw new Error('its backend did not start');
  tf.tidy(() => tf.matMul([[1]], [[1]]).dataSync());
}
