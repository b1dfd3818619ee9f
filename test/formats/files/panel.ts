// Three people's answers on five tasks, from which each test writes a file of its own kind.
export const WORKERS = ['ida', 'joe', 'kim'];
export const ANSWERS = ['oak oak elm', 'elm elm elm', 'oak elm oak', 'elm oak elm', 'oak oak oak'].map(
  (row) => row.split(' '),
);
export const TASKS = ANSWERS.map((_, task) => `t${task + 1}`);
export const TEXTS = TASKS.map((_, task) => `The leaf in picture number ${task + 1}`);

export const csv = (...rows) => rows.map((cells) => `${[cells].flat().map(cell).join(',')}\n`).join('');
const cell = (value) => (/[",\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
export const jsonLines = (objects) => objects.map((object) => `${JSON.stringify(object)}\n`).join('');
export const json = (value) => JSON.stringify(value, null, 1);

export const byTask = (make) =>
  ANSWERS.map((labels, at) => make({ task: TASKS[at], text: TEXTS[at], labels, at }));
export const byWorker = (make) =>
  WORKERS.map((worker, place) => make({ worker, labels: ANSWERS.map((row) => row[place]), place }));
export const byVote = (make) =>
  byTask(({ labels, ...task }) =>
    labels.map((label, place) => make({ ...task, label, worker: WORKERS[place], place })),
  ).flat();
export const filePerWorker = (extension, make) =>
  Object.fromEntries(byWorker((own) => [`${own.worker}.${extension}`, make(own)]));
export const zipped = (keys, values) => Object.fromEntries(keys.map((key, at) => [key, values[at]]));

/** The panel's votes as `said` has them, sorted, under other names if a file has those. */
export const panel = (tasks = TASKS, workers = WORKERS) =>
  byVote(({ at, place, label }) => `${tasks[at]}|${workers[place]}|${label}`).sort();
export const ROWS = [1, 2, 3, 4, 5];
export const numbered = (prefix) => [1, 2, 3].map((number) => prefix + number);
