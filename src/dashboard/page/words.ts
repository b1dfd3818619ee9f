// The page's plain word for each status, flag and alert, with its colour and its meaning.
import type { AlertKind, LabelStatus, Profile } from '../../messages/records.js';
import { type Baseline, weaknessOf } from '../tables/baseline.js';
import { profileOf, type Tag, type WorkerRow } from '../tables/workers.js';
import { percent } from './figures.js';

export type Word =
  Tag | LabelStatus | AlertKind | 'tie' | 'certified' | 'muted' | 'contradicted' | 'inferred';

export const WORDS: Record<Word, [text: string, tone: string, meaning: string]> = {
  ok: ['OK', 'good', 'Mostly right, and better than answering without looking.'],
  weak: [
    'low accuracy',
    'amber',
    'They do look at the task, so their votes count. But they are often wrong, or score about what no effort would.',
  ],
  unknown: [
    'too early to tell',
    'plain',
    'Too few of their votes could be checked so far. Their votes count.',
  ],
  spammer: [
    'spammer',
    'bad',
    'Their answers do not depend on the task, even if they are often right by luck. Their votes are not counted.',
  ],
  swapped: [
    'mixes up classes',
    'violet',
    'They keep giving one class in place of another. Their votes count, with that put right.',
  ],
  correlated: [
    'shares mistakes',
    'blue',
    'They make the same mistakes as someone else. Together they count as one vote.',
  ],
  degraded: ['slipping', 'amber', 'Their recent votes are worse than their record, and count for less.'],
  banned: ['banned', 'bad', 'Someone banned them. Their votes are kept, and not counted.'],
  cleared: ['cleared', 'plain', 'An earlier alert no longer holds.'],
  constraint: ['rule broken', 'amber', 'The votes disagree with a rule over labels that is in the settings.'],
  recovered: ['recovered', 'good', 'They are back to their usual accuracy.'],
  muted: ['not counted', 'plain', 'The vote of a spammer, or of a banned worker.'],
  open: ['needs votes', 'blue', 'Not sure enough yet, or with too few votes.'],
  settled: ['settled', 'good', 'Sure enough. It needs no more votes.'],
  exhausted: [
    'out of votes',
    'bad',
    'It has had the most votes that the settings allow, and is still unsure. A person should decide.',
  ],
  gold: ['gold', 'amber', 'You gave the right answer, which also serves to test the workers.'],
  tie: ['tie', 'amber', 'Another answer is just as likely.'],
  certified: [
    'backed by audits',
    'good',
    'Audits show that labels as sure as this one are right as often as the settings ask.',
  ],
  contradicted: [
    'votes look wrong',
    'violet',
    'What the task contains speaks clearly against what the workers said.',
  ],
  inferred: [
    'no votes yet',
    'plain',
    'The label is a guess from what the task contains, or from the tasks that it is tied to.',
  ],
};

export const textOf = (word: Word): string => WORDS[word][0];
export const toneOf = (word: Word): string => WORDS[word][1];

/** Under this quality a worker is accurate only by the tasks that they choose, as a rule is. */
const UNVARYING = 0.05;

const PROFILES: Partial<Record<Profile, string>> = {
  noisy: 'makes scattered mistakes',
  biased: 'leans towards some answers',
  random: 'answers look random',
  'one-answer': 'nearly always the same answer',
};

function nameOf({ commonest, isTypical }: Baseline): string {
  if (isTypical) return 'the typical worker';
  return commonest === undefined ? 'tossing a coin' : `always answering “${commonest}”`;
}

export function baselineText(baseline: Baseline): string {
  return `For comparison, ${nameOf(baseline)} ${baseline.isTypical ? 'scores' : 'would score'} ${percent(baseline.accuracy)}.`;
}

/** A few words on a worker, where their badges do not say it all. */
export function remarkOn(row: WorkerRow, baseline: Baseline | undefined): string | undefined {
  const weakness = weaknessOf(row, baseline);
  if (weakness === 'mostly-wrong') return 'more wrong than right';
  if (weakness === 'often-wrong') return 'often wrong';
  if (weakness) return `${weakness === 'under-baseline' ? 'below' : 'little above'} ${nameOf(baseline!)}`;
  if (row.tags[0] === 'ok' && baseline?.commonest !== undefined && row.quality < UNVARYING)
    return 'seldom varies the answer, but votes where it fits';
  return PROFILES[profileOf(row) ?? 'unknown'];
}

const SOURCES = new Map([
  ['features', 'what the task contains'],
  ['links', 'the tasks linked to it'],
  ['chain', 'the tasks before and after it'],
]);

/** What moved a label. Any other name is that of a rule. */
export function moverText(name: string): string {
  return SOURCES.get(name) ?? `the rule “${name}”`;
}

export const USEFULNESS =
  'From 0, for answers that are the same whatever the task, to 100, for answers that always reveal the truth.';

const MARKS = ['tie', 'certified', 'contradicted', 'inferred'] as const;

export function wordsOfLabel(
  label: { status: LabelStatus } & Partial<Record<(typeof MARKS)[number], boolean>>,
): Word[] {
  const marks = MARKS.filter((mark) => label[mark]);
  return label.inferred ? marks : [label.status, ...marks];
}
