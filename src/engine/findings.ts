import type { Pair } from '../quality/workers/copying.js';
import type { Run } from '../quality/workers/drift.js';
import { rounded } from '../maths/rounding.js';
import type { Finding } from './state/alerts.js';
import type { WorkerRecord } from '../messages/records.js';
import { percent } from '../messages/wording.js';

/** Names beyond this many are counted in a sentence, and listed only in `workers`. */
const MOST_NAMED = 8;

/** The alert for a report whose status has become, or has ceased to be, an accusation. */
export function statusFinding(report: WorkerRecord, judged: number, favourite: string | undefined): Finding {
  const { worker, status, accuracy, quality, qualityHigh, correctedAccuracy } = report;
  const name = quoted(worker);
  const about = { workers: [worker], evidence: { judgedVotes: judged, accuracy, quality, qualityHigh } };
  const { reviews = 0, acceptance = 0, rubberStamping = 0 } = report;
  if (status === 'spammer' && rubberStamping * reviews > report.votes / 2) {
    const message = `${name} accepts ${percent(acceptance)} of the ${reviews} answers that they were shown, and those that others found wrong too. Their acceptances count for next to nothing. Review a sample of their work before you act.`;
    return { kind: 'spammer', message, ...about, evidence: { ...about.evidence, reviews, acceptance } };
  }
  if (status === 'spammer') {
    const habit =
      favourite !== undefined
        ? `answers ${quoted(favourite)} to most tasks, whatever they are`
        : 'gives answers that are unrelated to the task';
    const message = `${name} ${habit} (${judged} votes checked). Their votes are being muted. Review a sample of their work before you act.`;
    return { kind: 'spammer', message, ...about };
  }
  if (correctedAccuracy !== null) {
    const swaps = listed(report.swaps.map(({ truth, answer }) => `${quoted(answer)} for ${quoted(truth)}`));
    const message = `${name} answers ${swaps}: ${percent(accuracy)} right as given, ${percent(correctedAccuracy)} once that is undone. Check their instructions and their screen.`;
    return { kind: 'swapped', message, ...about, evidence: { ...about.evidence, correctedAccuracy } };
  }
  const message = `The earlier alert on ${name} no longer holds (${judged} votes checked, ${percent(accuracy)} right). Undo any action that was taken on it.`;
  return { kind: 'cleared', message, ...about };
}

/** `run` ends at the vote on `task`. Votes are numbered in the order in which they could be checked. */
export function driftFinding(
  worker: string,
  degraded: boolean,
  run: Run,
  task: string,
  usual: number,
): Finding {
  const votes = run.last - run.first + 1;
  const span = `${votes} votes from task ${quoted(run.task)} to task ${quoted(task)}`;
  const agreement = rounded(run.agreement);
  return {
    kind: degraded ? 'degraded' : 'recovered',
    workers: [worker],
    message: degraded
      ? `${quoted(worker)} is usually ${percent(usual)} right, but their ${span} agree with the others only ${percent(agreement)} of the time. Their votes count for less while this lasts. Review their work from there on.`
      : `${quoted(worker)} is back to their usual accuracy, by their ${span}. The suspect votes end before those.`,
    evidence: { firstVote: run.first, lastVote: run.last, agreement, usualAccuracy: rounded(usual) },
  };
}

export function ringFinding(workers: string[], pairs: Pair[]): Finding {
  const mean = (of: (pair: Pair) => number): number =>
    pairs.reduce((sum, pair) => sum + of(pair), 0) / pairs.length;
  const strength = rounded(mean((pair) => pair.sharedMistakes) / mean((pair) => pair.mistakes));
  const sharedTasks = Math.round(mean((pair) => pair.sharedTasks));
  return {
    kind: 'correlated',
    workers,
    message: `${listed(workers.map(quoted))} make the same mistakes: when one of a pair is wrong, both give the same answer ${percent(strength)} of the time, over ${sharedTasks} shared tasks a pair. Together they now count as one vote. They may copy, or share a tool or a misreading: ask before you accuse.`,
    evidence: { strength, sharedTasks, pairs: pairs.length },
  };
}

function quoted(text: string): string {
  return JSON.stringify(text);
}

function listed(items: string[]): string {
  const named =
    items.length > MOST_NAMED
      ? [...items.slice(0, MOST_NAMED - 1), `${items.length - MOST_NAMED + 1} more`]
      : items;
  return named.length > 1 ? `${named.slice(0, -1).join(', ')} and ${named.at(-1)}` : named[0];
}
