// Spans of a text: simulated sentences and workers, the measures, and the plain count.
import type { AnswerFields, Span } from '../../messages/answers.js';
import type { Random } from '../../model/random.js';
import type { Scored, Trial } from './trial.js';

const CLASSES = ['person', 'place', 'firm'];
/** A sentence's tokens; the chance that a span starts at one; and the most tokens in a span. */
const SENTENCE = { least: 12, most: 28, starts: 0.13, longest: 3 };
/** Words that stand outside spans, words of each class, and the share of a span's words that are of the first sort. */
const WORDS = { plain: 300, named: 150, ambiguous: 0.15 };
/** For each unit by which skill falls short of 1: the chances of three errors on a span, and of inventing one at a token. */
const ERRORS = { missed: 0.7, renamed: 0.2, moved: 0.3, invented: 0.02 };

export const spansTrial: Trial = trialOf(CLASSES);

function trialOf(classes: readonly string[]): Trial {
  return {
    withClasses: trialOf,
    task(random) {
      const length = SENTENCE.least + random.below(SENTENCE.most - SENTENCE.least + 1);
      const tags = tagsOf(scattered(length, SENTENCE.starts, classes, random), length);
      const tokens = tags.map((tag) =>
        tag === 'O' || random.next() < WORDS.ambiguous
          ? `word${Math.floor(WORDS.plain ** random.next())}`
          : `${tag.slice(2).toUpperCase()}${Math.floor(WORDS.named ** random.next())}`,
      );
      return { truth: { tags }, content: { tokens } };
    },
    worker(skill, habits) {
      const [missed, renamed, moved, invented] = Object.values(ERRORS).map(
        (rate) => (1 - skill) * rate * (0.5 + habits.next()),
      );
      return (truth, random) => {
        const length = lengthOf(truth);
        const seen = spansOf(truth)
          .filter(() => random.next() >= missed)
          .map((span) => (random.next() < renamed ? { ...span, label: anyOf(classes, random) } : span))
          .map((span) => (random.next() < moved ? withEdgeMoved(span, length, random) : span));
        const added = scattered(length, invented, classes, random).filter(
          (span) => !seen.some((s) => meet(s, span)),
        );
        return inFormOf(truth, [...seen, ...added]);
      };
    },
    guess: (truth, random) => inFormOf(truth, scattered(lengthOf(truth), SENTENCE.starts, classes, random)),
    measures: [
      { name: 'strict span F1', isHigherBetter: true, of: (cases) => f1(cases, sameSpans) },
      { name: 'overlap F1', isHigherBetter: true, of: (cases) => f1(cases, sameTokens) },
    ],
    baselines: { 'majority vote': majority },
  };
}

function anyOf(classes: readonly string[], random: Random): string {
  return classes[random.below(classes.length)];
}

function scattered(length: number, starts: number, classes: readonly string[], random: Random): Span[] {
  const spans: Span[] = [];
  for (let start = 0; start < length; start++) {
    if (random.next() >= starts) continue;
    const end = Math.min(length, start + 1 + random.below(SENTENCE.longest));
    spans.push({ start, end, label: anyOf(classes, random) });
    start = end;
  }
  return spans;
}

function withEdgeMoved(span: Span, length: number, random: Random): Span {
  const edge = random.next() < 0.5 ? 'start' : 'end';
  const moved = { ...span, [edge]: span[edge] + (random.next() < 0.5 ? -1 : 1) };
  return moved.start >= 0 && moved.start < moved.end && moved.end <= length ? moved : span;
}

function meet(one: Span, other: Span): boolean {
  return one.start < other.end && other.start < one.end;
}

function lengthOf({ tags, spans = [] }: AnswerFields): number {
  return tags?.length ?? Math.max(SENTENCE.most, ...spans.map(({ end }) => end));
}

function inFormOf({ tags }: AnswerFields, spans: Span[]): AnswerFields {
  return tags ? { tags: tagsOf(spans, tags.length) } : { spans };
}

function tagsOf(spans: readonly Span[], length: number): string[] {
  const tags = new Array<string>(length).fill('O');
  for (const { start, end, label } of spans) tags.fill(`I-${label}`, start, end)[start] = `B-${label}`;
  return tags;
}

/** As CoNLL's scorer reads tags: an I that continues nothing begins a span. */
function spansOf({ tags, spans = [] }: AnswerFields = {}): Span[] {
  if (!tags) return spans;
  const read: Span[] = [];
  tags.forEach((tag, at) => {
    if (tag === 'O') return;
    const [last, label] = [read.at(-1), tag.slice(2) || 'object'];
    if (tag[0] === 'I' && last?.end === at && last.label === label) last.end += 1;
    else read.push({ start: at, end: at + 1, label });
  });
  return read;
}

/** What each of two answers holds, and what both do. */
type Shared = (one: Span[], other: Span[]) => [one: number, other: number, both: number];

const sameSpans: Shared = (one, other) => {
  const [first, second] = [one, other].map(
    (spans) => new Set(spans.map(({ start, end, label }) => `${start} ${end} ${label}`)),
  );
  return [first.size, second.size, [...first].filter((key) => second.has(key)).length];
};

/** In tokens or characters, each with its class. */
const sameTokens: Shared = (one, other) => {
  const [first, second, either] = [one, other, [...one, ...other]].map(covered);
  return [first, second, first + second - either];
};

function covered(spans: Span[]): number {
  const reached = new Map<string, number>();
  let size = 0;
  for (const { start, end, label } of spans.toSorted((a, b) => a.start - b.start)) {
    const from = Math.max(start, reached.get(label) ?? 0);
    size += Math.max(0, end - from);
    reached.set(label, Math.max(from, end));
  }
  return size;
}

function f1(cases: readonly Scored[], shared: Shared): number {
  let [all, right] = [0, 0];
  for (const { truth, found } of cases) {
    const [wanted, given, both] = shared(spansOf(truth), spansOf(found));
    all += wanted + given;
    right += 2 * both;
  }
  return all === 0 ? 1 : right / all;
}

/** Each token takes its commonest tag, and in a tie a span's. Characters go by the stretches between the votes' edges. */
function majority(votes: readonly AnswerFields[]): AnswerFields {
  if (votes[0]?.tags) {
    const tags = votes[0].tags.map((_, at) => commonest(votes.map((vote) => vote.tags?.[at] ?? 'O')));
    return { tags: tagsOf(spansOf({ tags }), tags.length) };
  }
  const all = votes.map((vote) => spansOf(vote));
  const edges = [...new Set(all.flat().flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  const places = new Map(edges.map((edge, at) => [edge, at]));
  const tagged = all.map((spans) => {
    const placed = spans.map((span) => ({
      ...span,
      start: places.get(span.start)!,
      end: places.get(span.end)!,
    }));
    return { tags: tagsOf(placed, edges.length) };
  });
  const found = tagged.length === 0 ? [] : spansOf(majority(tagged));
  return { spans: found.map(({ start, end, label }) => ({ start: edges[start], end: edges[end], label })) };
}

function commonest(tags: string[]): string {
  const counts = new Map<string, number>();
  for (const tag of tags) counts.set(tag, (counts.get(tag) ?? (tag === 'O' ? -0.5 : 0)) + 1);
  return [...counts].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
}
