// Which of a task's votes go into its chains, and how much each counts.
import type { Evidence } from '../evidence.js';
import { countIn, formIn, IN_CHARACTERS, marksIn, tokensIn, type Form, type Mark } from './marks.js';
import type { SpansModel } from './model.js';
import { wordsOf, type Words } from './words.js';

/** A chain costs its voters times their spans. Past these it takes the ablest voters, but never fewer than `least`. */
const HEARD = { most: 48, spans: 10_000, least: 5 };
/** How far two voters' errors go together. So n votes say as much as n / (1 + (n - 2) this) would apart. */
const CORRELATION = 0.18;
/** Without its text, a task is taken to go on for this many characters past its last span. */
const UNSEEN = 60;

export interface Voter {
  /** Their row of the evidence. */
  vote: number;
  worker: number;
  weight: number;
  marks: Mark[];
  /** As `SpansModel.movesOf` gives them. */
  moves: number[];
}

export interface Hearing {
  form: Form;
  /** In tokens or characters. */
  length: number;
  words: Words | undefined;
  voters: Voter[];
  /** The sum of their weights. */
  weight: number;
  gold: Mark[] | undefined;
}

export function hear(evidence: Evidence, model: SpansModel): Hearing {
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
  let last = 0;
  for (const marks of [gold ?? [], ...voters.map(({ marks }) => marks)])
    for (const { end } of marks) last = Math.max(last, end);
  const length = form.tokens === IN_CHARACTERS ? Math.max(last, words?.length ?? last + UNSEEN) : form.tokens;
  return { form, length, words, voters, weight: voters.reduce((sum, voter) => sum + voter.weight, 0), gold };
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
  if (votes.length <= HEARD.most && votes.reduce((sum, vote) => sum + spansOf(vote), 0) <= HEARD.spans)
    return votes;
  const worthOf = (vote: number): number =>
    Math.log(evidence.weight[vote]) + model.skillOf(evidence.worker[vote]);
  let spans = 0;
  return votes
    .sort((a, b) => worthOf(b) - worthOf(a))
    .slice(0, HEARD.most)
    .filter((vote, at) => (spans += spansOf(vote)) <= HEARD.spans || at < HEARD.least);
}
