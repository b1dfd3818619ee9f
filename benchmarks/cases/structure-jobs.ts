// Jobs whose tasks are linked, chained or grouped: simulated ones, and real votes read in those ways.
import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import type { TaskItem, Vote } from '../../src/messages/chunk.js';
import type { Constraint } from '../../src/messages/constraints.js';
import { Random } from '../../src/model/random.js';
import { datasetPath, readDataset } from '../../test/support/datasets.js';

export interface StructuredJob {
  tasks: TaskItem[];
  /** In the order of their tasks. */
  votes: Vote[];
  /** Of the tasks that are scored. */
  truth: Map<string, string>;
  constraints?: Constraint[];
}

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

class Crowd {
  readonly #accuracies: number[];

  constructor(
    readonly random: Random,
    readonly classes: number,
    workers: number,
    [low, high]: [number, number],
    readonly name = 'w',
  ) {
    this.#accuracies = range(workers).map(() => low + (high - low) * random.next());
  }

  team(size: number): number[] {
    const team = new Set<number>();
    while (team.size < size) team.add(this.random.below(this.#accuracies.length));
    return [...team];
  }

  votes(task: string, truth: number, team: number[]): Vote[] {
    return team.map((worker) => {
      const slip =
        this.random.next() < this.#accuracies[worker] ? 0 : 1 + this.random.below(this.classes - 1);
      return { task, worker: `${this.name}${worker}`, label: `c${(truth + slip) % this.classes}` };
    });
  }
}

export interface Options {
  seed?: number;
  size?: number;
  classes?: number;
  votes?: number;
  accuracy?: [number, number];
  /** The share of the tasks that get votes. */
  voted?: number;
}

/** Each task gets its votes from a team of its own, unless `teamOf` names one that it shares. */
function jobOf(
  random: Random,
  truths: number[],
  contentOf: (task: number) => Omit<TaskItem, 'task'>,
  { classes = 4, votes = 3, accuracy = [0.5, 0.7], voted = 1, workers = 20 }: Options & { workers?: number },
  teamOf = (task: number): number => task,
): StructuredJob {
  const crowd = new Crowd(random, classes, workers, accuracy);
  const teams: number[][] = [];
  return {
    tasks: truths.map((_, task) => ({ task: `t${task}`, ...contentOf(task) })),
    votes: truths.flatMap((truth, task) =>
      random.next() < voted
        ? crowd.votes(`t${task}`, truth, (teams[teamOf(task)] ??= crowd.team(votes)))
        : [],
    ),
    truth: new Map(truths.map((truth, task) => [`t${task}`, `c${truth}`])),
  };
}

/** Each task draws its links. A share of them is to its own class, and without `same` they are random. */
export function linked(options: Options & { same?: number; links?: number } = {}): StructuredJob {
  const { seed = 1, size = 5000, classes = 4, same, links = 3 } = options;
  const random = new Random(seed);
  const truths = range(size).map(() => random.below(classes));
  const draw = (task: number): string => {
    const isSame = same === undefined ? undefined : random.next() < same;
    for (;;) {
      const other = random.below(size);
      if (other !== task && (isSame ?? truths[other] === truths[task]) === (truths[other] === truths[task]))
        return `t${other}`;
    }
  };
  return jobOf(random, truths, (task) => ({ links: range(links).map(() => draw(task)) }), options);
}

/** All the tasks of a clique are linked. A share of them has the clique's class, and the rest have others. */
export function cliques(options: Options & { members?: number; same?: number } = {}): StructuredJob {
  const { seed = 1, size = 3000, classes = 4, members = 20, same = 0.8 } = options;
  const random = new Random(seed);
  const usual = range(Math.ceil(size / members)).map(() => random.below(classes));
  const truths = range(size).map(
    (task) =>
      (usual[Math.floor(task / members)] + (random.next() < same ? 0 : 1 + random.below(classes - 1))) %
      classes,
  );
  const earlier = (task: number): string[] => range(task % members).map((back) => `t${task - back - 1}`);
  return jobOf(random, truths, (task) => ({ links: earlier(task) }), options);
}

/** Sequences whose class stays with some chance. One team labels a whole sequence, unless `isMixed`. */
export function chained(
  options: Options & { length?: number; stay?: number; isMixed?: boolean } = {},
): StructuredJob {
  const { seed = 1, size = 20_000, classes = 4, length = 40, stay = 0.9, isMixed } = options;
  const random = new Random(seed);
  const truths: number[] = [];
  for (let task = 0; task < size; task++) {
    const change = random.next() < stay ? 0 : 1 + random.below(classes - 1);
    truths.push(task % length === 0 ? random.below(classes) : (truths[task - 1] + change) % classes);
  }
  const groupOf = (task: number): number => Math.floor(task / length);
  const contentOf = (task: number): Omit<TaskItem, 'task'> => ({
    group: `g${groupOf(task)}`,
    position: task % length,
  });
  return jobOf(
    random,
    truths,
    contentOf,
    { workers: isMixed ? 20 : 10, ...options },
    isMixed ? undefined : groupOf,
  );
}

/** `positives` members of each group have the class c1, and the rule says that one does. */
export function oneOfEach(options: Options & { members?: number; positives?: number } = {}): StructuredJob {
  const { seed = 1, size = 2000, members = 4, positives = 1 } = options;
  const random = new Random(seed);
  const firsts = range(size / members).map(() => random.below(members));
  const groupOf = (task: number): number => Math.floor(task / members);
  const truths = range(size).map((task) => Number((task + firsts[groupOf(task)]) % members < positives));
  const crowd: Options = { classes: 2, accuracy: [0.6, 0.9], ...options };
  const job = jobOf(random, truths, (task) => ({ group: `g${groupOf(task)}` }), { ...crowd, workers: 30 });
  return { ...job, constraints: [{ rule: 'exactlyOne', class: 'c1' }] };
}

/** A share of the tasks has the class c1, and the rule puts it between 4% and 6%. */
export function rare(options: Options & { share?: number } = {}): StructuredJob {
  const { seed = 1, size = 2000, share = 0.05 } = options;
  const random = new Random(seed);
  const truths = range(size).map(() => Number(random.next() < share));
  const job = jobOf(random, truths, () => ({}), {
    classes: 2,
    accuracy: [0.6, 0.9],
    workers: 200,
    ...options,
  });
  return { ...job, constraints: [{ rule: 'share', class: 'c1', min: 0.04, max: 0.06 }] };
}

/** A fifth of the clips is active, and a frame of those has c1 at some rate. Clips have votes too, and are not scored. */
export function clips(
  options: Options & { frames?: number; rate?: number; isPlaced?: boolean } = {},
): StructuredJob {
  const { seed = 1, size = 25_000, frames = 5, rate = 0.8, isPlaced } = options;
  const random = new Random(seed);
  const isActive = range(size / frames).map(() => random.next() < 0.2);
  const clipOf = (task: number): number => Math.floor(task / frames);
  const truths = range(size).map((task) => Number(isActive[clipOf(task)] && random.next() < rate));
  const contentOf = (task: number): Omit<TaskItem, 'task'> => ({
    group: `g${clipOf(task)}`,
    ...(isPlaced && { position: task }),
  });
  const job = jobOf(random, truths, contentOf, { classes: 2, accuracy: [0.7, 0.7], ...options });
  const watchers = new Crowd(random, 2, 10, [0.85, 0.85], 'v');
  const byClip = isActive.map((_, clip) =>
    watchers.votes(
      `g${clip}`,
      Math.max(...truths.slice(clip * frames, (clip + 1) * frames)),
      watchers.team(2),
    ),
  );
  for (const vote of job.votes) byClip[clipOf(Number(vote.task.slice(1)))].push(vote);
  return { ...job, votes: byClip.flat(), constraints: [{ rule: 'some', class: 'c1' }] };
}

function rowsOf(set: string, file: string): string[][] {
  return Papa.parse<string[]>(readFileSync(datasetPath(set, file), 'utf8'), { skipEmptyLines: true }).data;
}

/** Each token of the first texts that have a truth is a task, whose classes are the tags. */
export function tokens(set: string, texts: number, prefix = ''): StructuredJob {
  const known = new Map(
    rowsOf(set, 'truth.csv')
      .slice(1)
      .filter(([text]) => text.startsWith(prefix))
      .slice(0, texts)
      .map(([text, tags]) => [text, tags.split(' ')]),
  );
  const each = [...known].flatMap(([group, tags]) => tags.map((tag, position) => ({ group, position, tag })));
  return {
    tasks: each.map(({ group, position }) => ({ task: `${group}/${position}`, group, position })),
    votes: rowsOf(set, 'votes.csv').flatMap(([text, worker, tags]) =>
      known.has(text) ? tags.split(' ').map((label, at) => ({ task: `${text}/${at}`, worker, label })) : [],
    ),
    truth: new Map(each.map(({ group, position, tag }) => [`${group}/${position}`, tag])),
  };
}

/** Each song is linked to the five whose standardised features have the greatest cosine with its own. */
export function songs(): StructuredJob {
  const [, ...rows] = rowsOf('features/music', 'tasks.csv');
  const vectors = rows.map((row) => row.slice(1).map(Number));
  for (const column of vectors[0].keys()) {
    const mean = vectors.reduce((sum, vector) => sum + vector[column], 0) / vectors.length;
    const norm = Math.hypot(...vectors.map((vector) => vector[column] - mean)) || 1;
    for (const vector of vectors) vector[column] = (vector[column] - mean) / norm;
  }
  const norms = vectors.map((vector) => Math.hypot(...vector));
  const nearest = (song: number): string[] =>
    vectors
      .map((vector, other) => [
        other,
        vector.reduce((sum, x, at) => sum + x * vectors[song][at], 0) / norms[other],
      ])
      .sort((a, b) => b[1] - a[1])
      .slice(1, 6)
      .map(([other]) => rows[other][0]);
  const { votes, truth } = readDataset('features/music');
  return { tasks: rows.map(([task], song) => ({ task, links: nearest(song) })), votes, truth };
}

/** With only some votes of each task, drawn at random. */
export function thinned(job: StructuredJob, most: number): StructuredJob {
  const drawn = job.votes.slice();
  new Random(1).shuffle(drawn);
  const counts = new Map<string, number>();
  const kept = new Set(
    drawn.filter(({ task }) => counts.set(task, (counts.get(task) ?? 0) + 1).get(task)! <= most),
  );
  return { ...job, votes: job.votes.filter((vote) => kept.has(vote)) };
}
