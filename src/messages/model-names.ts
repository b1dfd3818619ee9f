// Apart from the models themselves, so that reading settings does not load TensorFlow.js.
export const MODEL_NAMES = ['bila', 'bila-cm', 'bila-wa', 'dawid-skene', 'majority', 'pica'] as const;
export type ModelName = (typeof MODEL_NAMES)[number];
