import { Crowd } from '../../dist/evaluation/simulation/crowd.js';
import type { Dataset } from '../../dist/evaluation/dataset.js';
import { Random } from '../../dist/model/random.js';

export interface BimodalPlan {
  tasks: number;
  workers: number;
  /** The chance that a worker skips a task. */
  sparsity: number;
  /** The chance that a vote is drawn from the noise, which may happen to give the true class. */
  noise: number;
}

const CLASSES = 10;
/** Noisy answers gather round two classes (Hong et al., 2021, section 5.1.1). */
const MODES = [
  { centre: 3, deviation: 1 },
  { centre: 7, deviation: 0.5 },
];

function confusionOf(noise: number): number[][] {
  const density = Array.from({ length: CLASSES }, (_, z) =>
    MODES.reduce(
      (sum, { centre, deviation }) => sum + Math.exp(-(((z - centre) / deviation) ** 2) / 2) / deviation,
      0,
    ),
  );
  const total = density.reduce((sum, value) => sum + value);
  return density.map((_, c) =>
    density.map((value, z) => (z === c ? 1 - noise : 0) + (noise * value) / total),
  );
}

/** The paper's ten-class crowd, and the error of one who knows its true confusion matrix. */
export function bimodalCrowd(plan: BimodalPlan): Pick<Dataset, 'ballots' | 'truth'> & { leastError: number } {
  const confusion = confusionOf(plan.noise);
  const crowd = new Crowd({
    tasks: plan.tasks,
    classes: CLASSES,
    votesPerTask: plan.workers,
    workers: [{ kind: 'biased', count: plan.workers, confusion }],
  });
  const random = new Random(1);
  const votes = [...crowd.votes()].filter(() => random.next() >= plan.sparsity);

  const evidence = new Map<string, number[]>();
  for (const { task, label } of votes) {
    const given = crowd.classes.indexOf(label!);
    evidence.set(
      task,
      confusion.map((row, c) => (evidence.get(task)?.[c] ?? 0) + Math.log(row[given])),
    );
  }
  const truth = new Map([...evidence.keys()].map((task) => [task, crowd.truthOf(task)]));
  const missed = [...evidence].filter(
    ([task, logs]) => crowd.classes[logs.indexOf(Math.max(...logs))] !== truth.get(task),
  );
  return {
    ballots: { declarations: { classes: crowd.classes }, votes },
    truth,
    leastError: missed.length / truth.size,
  };
}
