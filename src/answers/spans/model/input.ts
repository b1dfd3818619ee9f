// Which of a task's votes go into its chains, and how much each counts.
import type { Evidence } from '../../evidence.js';
import { countIn, formIn, IN_CHARACTERS, marksIn, tokensIn, type Form, type Mark } from '../marks.js';
import type { SpansModel } from './model.js';
import { wordsOf, type Words } from './words.js';

/** A chain costs its voters times their spans times its states. Past these it takes the ablest voters, but never fewer than `least`. */
const CHAINED = { most: 48, cost: 300_000, least: 5 };
/** The spans of one task that training reads. */
const MOST_TRAINED = 1000;
/** How far two voters' errors go together. So n votes say as much as n / (1 + (n - 2) this) would apart. */
const CORRELATION = 0.18;
/**
 * Without its text: the fewest characters of a token; the most tokens of a usual span, so that any unit will do; and the
 * tokens that are taken to follow the last span.
 */
const UNREAD = { characters: 6, span: 6, after: 10 };

export interface Voter {
  /** Their row of the evidence. */
  vote: number;
  worker: number;
  weight: number;
  marks: Mark[];
  /** As `SpansModel.movesOf` gives them. */
  moves: number[];
}

export interface ChainInput {
  form: Form;
  /** In tokens or characters. */
  length: number;
  words: Words | undefined;
  /** The characters that count for a token, if there are no words. */
  unit: number;
  voters: Voter[];
  /** The sum of their weights. */
  weight: number;
  gold: Mark[] | undefined;
}

export function inputOf(evidence: Evidence, model: SpansModel): ChainInput {
  const { worker, weight, content } = evidence;
  const form = formOf(evidence);
  const votes: number[] = [];
  for (let vote = 0; vote < evidence.length; vote++)
    if (weight[vote] > 0 && tokensIn(evidence.detailOf(vote)) === form.tokens) votes.push(vote);
  const voters = ablestOf(votes, evidence, model).map((vote) => ({
    vote,
    worker: worker[vote],
    weight: weight[vote],
    marks: marksIn(evidence.detailOf(vote)),
    moves: model.movesOf(worker[vote]),
  }));
  const gold = evidence.gold && marksIn(evidence.gold.detail);
  const words = wordsOf(content, form.tokens);
  let [last, spans, covered] = [0, 0, 0];
  for (const marks of [gold ?? [], ...voters.map(({ marks }) => marks)]) {
    for (const { start, end } of marks) {
      last = Math.max(last, end);
      covered += end - start;
    }
    spans += marks.length;
  }
  const unit = Math.max(UNREAD.characters, Math.round(covered / (spans || 1) / UNREAD.span));
  const length =
    form.tokens === IN_CHARACTERS ? Math.max(last, words?.length ?? last + UNREAD.after * unit) : form.tokens;
  return {
    form,
    length,
    words,
    unit,
    voters,
    weight: voters.reduce((sum, voter) => sum + voter.weight, 0),
    gold,
  };
}

/** The power to which the likelihood of votes of this weight in all is raised. Two have nothing to spare. */
export function powerOf(weight: number): number {
  return 1 / (1 + CORRELATION * Math.max(0, weight - 2));
}

/** Answers that differ in form are refused, but tokens that come after a vote may show it to have been the wrong one. */
function formOf(evidence: Evidence): Form {
  let form = evidence.gold && formIn(evidence.gold.detail);
  for (let vote = 0; vote < evidence.length && !evidence.gold; vote++) {
    const detail = evidence.detailOf(vote);
    if (detail === undefined) continue;
    const own = formIn(detail);
    if (own.tokens === form?.tokens ? own.isBare : !form || own.tokens === evidence.content?.tokens?.length)
      form = own;
  }
  return form ?? { tokens: IN_CHARACTERS, isBare: false };
}

function ablestOf(votes: number[], evidence: Evidence, model: SpansModel): number[] {
  const spansOf = (vote: number): number => countIn(evidence.detailOf(vote));
  const isCheap = (voters: number, spans: number): boolean =>
    voters <= CHAINED.least ||
    (voters <= CHAINED.most && voters * spans * Math.min(voters, model.shares.length + 1) <= CHAINED.cost);
  if (
    isCheap(
      votes.length,
      votes.reduce((sum, vote) => sum + spansOf(vote), 0),
    )
  )
    return votes;
  const worthOf = (vote: number): number =>
    Math.log(evidence.weight[vote]) + model.skillOf(evidence.worker[vote]);
  let spans = 0;
  return votes
    .sort((a, b) => worthOf(b) - worthOf(a))
    .filter((vote, at) => isCheap(at + 1, (spans += spansOf(vote))));
}

/** The start of a long task teaches as much as a short task does, and training then costs no more for it. */
export function openingOf(input: ChainInput): ChainInput {
  const { voters, gold = [] } = input;
  const answers = [gold, ...voters.map(({ marks }) => marks)];
  let length = Math.min(
    ...answers.map((marks) => marks[Math.ceil(MOST_TRAINED / voters.length)]?.start ?? Infinity),
  );
  if (length === Infinity) return input;
  length = Math.max(1, length);
  const cut = (marks: Mark[]): Mark[] =>
    marks.filter(({ start }) => start < length).map((mark) => ({ ...mark, end: Math.min(mark.end, length) }));
  return {
    ...input,
    length,
    voters: voters.map((voter) => ({ ...voter, marks: cut(voter.marks) })),
    gold: input.gold && cut(gold),
  };
}
