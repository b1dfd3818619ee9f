import type { AlertRecord } from '../../messages/records.js';
import type { WorkerTruth } from '../../evaluation/simulation/population.js';
import { DEMO_TASKS } from '../../evaluation/simulation/demo-crowd.js';
import type { Findings, WorkerFinding } from '../../evaluation/simulation/findings.js';
import { mean } from '../../evaluation/scores.js';
import { count, paint, textTable } from '../terminal/text-table.js';

const BAR_WIDTH = 30;
const LINE_WIDTH = 88;

const percent = (share: number, digits = 0): string => `${(100 * share).toFixed(digits)}%`;
const section = (title: string, ...bodies: string[]): string =>
  `\n${paint('bold', title)}\n${bodies.join('\n').replace(/^(?=.)/gm, '  ')}\n`;

/** What the demo found. Only what is headed "planted" or "right" comes from the simulator. */
export function account(found: Findings, alerts: AlertRecord[], seconds: number): string {
  const { votes, tasks, workers } = found;
  const opening =
    `A simulated crowd of ${workers.length} cast ${count(votes)} votes on ${count(tasks)} reviews.\n` +
    `The service took them in ${seconds.toFixed(1)} s, with no known answers and no word of who is who.\n`;
  const examples = alerts.filter((alert) => alert === alerts.find(({ kind }) => kind === alert.kind));
  return [
    opening,
    section('Labels', labelLines(found)),
    section('Workers', workerLines(workers, alerts)),
    section(
      `Alerts: the first of each kind, of ${alerts.length} in all`,
      alertLines(examples).trimEnd() || 'None was raised.',
    ),
  ].join('');
}

function labelLines({ model, tasks, accuracy, majorityAccuracy, statuses }: Findings): string {
  const worst = 1 - Math.min(accuracy, majorityAccuracy);
  const row = (name: string, right: number, colour: 'green' | 'dim'): string[] => [
    name,
    `${percent(right, 1)} right`,
    `${count((1 - right) * tasks)} wrong`,
    paint(colour, '█'.repeat(Math.round((BAR_WIDTH * (1 - right)) / worst))),
  ];
  const table = textTable(
    [],
    [row('majority vote', majorityAccuracy, 'dim'), row(model, accuracy, 'green')],
    'lrrl',
  );
  const parts = statuses.map(
    (part) => `${count(part.tasks)} ${part.status} (${percent(part.accuracy, 1)} right)`,
  );
  return `${table}\nBy status: ${parts.join(', ')}.`;
}

function workerLines(workers: WorkerFinding[], alerts: AlertRecord[]): string {
  const alertsOn = ({ report }: WorkerFinding): string[] => [
    ...new Set(alerts.filter((alert) => alert.workers.includes(report.worker)).map(({ kind }) => kind)),
  ];
  const honest = workers.filter(({ planted }) => planted.kind === 'honest');
  // An honest worker whom the service doubts is a mistake, and is shown like any other finding.
  const quiet = honest.filter((worker) => worker.report.status === 'ok' && alertsOn(worker).length === 0);
  const rows = workers
    .filter((worker) => !quiet.includes(worker))
    .map((worker) => {
      const { planted, accuracy, report } = worker;
      return [
        report.worker,
        describe(planted),
        percent(accuracy),
        percent(report.accuracy),
        report.quality.toFixed(2),
        paint(report.status === 'ok' ? 'dim' : 'red', report.status),
        paint(
          'yellow',
          alertsOn(worker)
            .filter((kind) => kind !== report.status)
            .join(', '),
        ),
      ];
    });
  const miss = mean(honest.map(({ accuracy, report }) => Math.abs(accuracy - report.accuracy)));
  return (
    `${textTable(['', 'planted', 'right', 'estimate', 'quality', 'status', 'alerts'], rows, 'llrrrll')}\n` +
    `${quiet.length} of the ${honest.length} honest workers are ok, with no alert. ` +
    `Their estimates are ${(100 * miss).toFixed(1)} points off on average.`
  );
}

function describe({ kind, answer, swap, segment, isBad }: WorkerTruth): string {
  switch (kind) {
    case 'random':
      return 'answers at random';
    case 'one-answer':
      return `always says ${answer}`;
    case 'swapper':
      return `swaps ${swap?.join(' and ')}`;
    case 'turning':
      return isBad?.(DEMO_TASKS - 1) ? 'turns bad' : 'turns bad, then recovers';
    case 'ring':
      return 'copies in a ring';
    case 'specialist':
      return `knows only ${segment}`;
    default:
      return kind;
  }
}

export function alertLines(alerts: AlertRecord[]): string {
  const margin = 12;
  const width = Math.max(40, Math.min(process.stdout.columns || LINE_WIDTH, LINE_WIDTH) - margin - 2);
  const wrap = (text: string): string =>
    text.replace(new RegExp(`(?=.{${width + 1}})(.{1,${width}}) `, 'g'), `$1\n${' '.repeat(margin)}`);
  return alerts
    .map(({ kind, message }) => `${paint('yellow', kind.padEnd(margin))}${wrap(message)}\n`)
    .join('');
}

export function farewell(): string {
  const rows = [
    [paint('cyan', 'bila aggregate votes.csv'), 'label a file of your own: task, worker, label'],
    [paint('cyan', 'bila demo --watch'), 'keep this crowd voting, with the dashboard live'],
  ];
  return section(
    'Next',
    textTable([], rows, 'll'),
    paint('dim', 'In a clone, "npm start --" stands for "bila".'),
  );
}

export function invitation(url: string, project: string, rate: number): string {
  const rows = Object.entries({
    dashboard: '/',
    'a task': `/v1/projects/${project}/tasks/t1`,
    'a worker': `/v1/projects/${project}/workers/w21`,
    metrics: '/metrics',
  }).map(([name, path]) => [name, paint('cyan', url + path)]);
  const note =
    'The crowd now asks for its work, and each task gets votes only until it settles.\n' +
    'Some known answers and two classifiers to grade come too. New alerts appear below.';
  return `${section(`Votes keep coming, ${rate} a second, until Ctrl-C`, textTable([], rows, 'll'), note)}\n`;
}
