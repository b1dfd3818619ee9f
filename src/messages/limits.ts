/** Input past one of these is refused. `formats/` checks sizes, and the engine checks what a project holds. */
export const LIMITS = {
  /** One message, after decompression. */
  messageBytes: 16 * 1024 * 1024,
  /** Items in each list of a chunk. */
  chunkItems: 100_000,
  /** Levels of nesting in a JSON message. */
  nesting: 32,
  /** UTF-8 bytes in a task's or a worker's id, which is often a signed URL. */
  idBytes: 2048,
  /** UTF-8 bytes in the name of a project, class, segment, group or model. */
  nameBytes: 256,
  /** Classes in a project: a worker's confusion matrix has to fit in one Kafka record. */
  classes: 256,
  /** The same, when reports list mistakes in place of the matrix. */
  manyClasses: 2000,
  /** The size of a number that is given as an answer. */
  value: 1e100,
  /** In one answer: tags; spans; UTF-16 units of text; boxes; and points, over all of its polygons. */
  tags: 20_000,
  spans: 2000,
  text: 50_000,
  boxes: 2000,
  points: 20_000,
  /** The size of a coordinate, and of a span's end. */
  coordinate: 1e9,
  /** UTF-16 units in a task's text, or in its tokens. */
  taskText: 200_000,
  /** Numbers in a task's `features`, and the size of each. */
  features: 16_384,
  feature: 1e30,
  /** Tasks that one task names in `links`. */
  links: 100,
  /** Rules over a project's labels. */
  constraints: 32,
  /** Memory for the spans, texts, boxes and masks of the window. Past this nothing is refused: the oldest tasks leave it. */
  windowBytes: 256 * 1024 * 1024,
  /** Workers in a project. */
  workers: 1_000_000,
  /** Items that a project ranks. */
  items: 1_000_000,
  /** Projects in one store, which on Kafka is one partition. */
  projects: 10_000,
  /** Segments in a project. */
  segments: 1000,
  /** Models whose predictions a project grades. */
  models: 100,
  /** Audited tasks, and predicted ones, that a project holds. Past this nothing is refused: the oldest leave. */
  audits: 100_000,
  predictions: 100_000,
} as const;

export const TOO_MANY_WORKERS = {
  reason: 'limit',
  message: `a project takes ${LIMITS.workers} workers`,
} as const;
export const TOO_MANY_SEGMENTS = {
  reason: 'limit',
  message: `a project takes ${LIMITS.segments} segments`,
} as const;
