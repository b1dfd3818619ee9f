// What a column's name or values suggest. A hint alone never gives a column a role.
import { bareName } from './column-names.js';

const RATER =
  'annotator|annot|anno|ann|rater|coder|judge|labell?er|reviewer|worker|grader|assessor|evaluator|observer|expert|reader|voter|turker|tagger';
const ANSWER =
  'label|answer|response|vote|annotation|judge?ment|rating|verdict|choice|score|class|grade|decision';

const NUMBERED_RATER = new RegExp(
  `(^| )((${RATER}) (\\d+|[a-z])|(w|r|lf) \\d+)( |$)|^(${RATER}|lf) \\w|\\w (${RATER})$`,
);
const RATER_IN_NAME = new RegExp(`(?<![a-z])((${RATER})([ _-]?\\d+|[ _-][a-z](?![a-z]))|[arw]\\d+)`, 'i');
const A_ROLE = new RegExp(`(^| )(?!ann )(${RATER}|lf)( |$)`);
const NAMES_WORKER = new RegExp(
  `(^| )(${RATER}|user|username|participant|respondent|contributor)s?( (id|name|num|number|no|code|email|model|key|hash)s?)?$|(completed|created|labell?ed|annotated|rated|coded) by$`,
);
const ANSWERS = new RegExp(`(${ANSWER})s$`);
const AN_ANSWER = new RegExp(`(${ANSWER})$`);
const STRONG_SUMMARY =
  /(^| )(majority|maj|consensus|adjudicat\w+|aggregat\w+|(dis)?agreement|ground truth|groundtruth|plurality|reconciled|authoritative)( |$)/;
const WEAK_SUMMARY =
  /(^| )(gold|golden|truth|true|gt|correct|expected|actual|reference|final|resolved|resolution|pseudo|agreed?|mv|agg|mean|avg|average|median|mode|std|sd|min|max|sum|total|counts?|n|num|entropy|confidence|unanimous|tie)( |$)/;
const FACET =
  /^((evaluation|eval|rubric) )?(criterion|criteria|aspect|dimension|metric|field|question|attribute|facet|rubric|property|variable|turn|system|model|candidate|target|topic|query|sentence|sent|segment|token|dataset|model under test|(tested|target|evaluated|candidate|generator|gen|response|answer) model)( (id|name|key|idx|index|type|no|number))?$/;
const RUN =
  /^(judge )?(run|rep|repeat|repetition|replicate|replication|seed|iteration|iter|epoch|trial|rollout)( (id|idx|index|no|num|number))?$|^sample (idx|index|no|num|number)$/;
const CONDITION =
  /^(condition|cond|variant|order|position|block|batch|round|wave|session|phase|arm|group|split|subset|fold|domain|genre|lang|language)( (id|name|no|number))?$/;
const USAGE = /(^| )(latency|elapsed|rt|cost|usage|tokens|length)( |$)/;
const CONTENT =
  /(^| )(text|sentence|content|title|tweet|post|comment|review|utterance|prompt|premise|hypothesis|passage|paragraph|abstract|headline|message|claim|query|input|context|instruction|description|body|data|image|img|audio|video|url|path|file|filename|word|term|stimulus)( \d+| [ab]| name)?$/;

/** A name as lower-case words and numbers: `rater2Label` is `rater 2 label`. */
export function wordsOf(name: string): string {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').toLowerCase();
  return (spaced.match(/\p{L}+|\p{N}+/gu) ?? []).join(' ');
}

/** One rater among several: `annotator_2`, `Coder B`, `lf_link`, an e-mail address or a well-known model. */
export function isRater(name: string): boolean {
  const words = wordsOf(name);
  if (isId(name) || isSummary(name) || namesWorker(name)) return false;
  return (
    NUMBERED_RATER.test(words) ||
    /^\S+@\S+\.\w+$/.test(name) ||
    /^(gpt|claude|gemini|llama|mistral|qwen)( |$)/.test(words)
  );
}

/** A rater by what they are, such as `coder_ann` or `r2`, and not by who. Ann is a person. */
export function namesRole(name: string): boolean {
  return raterIn(name) !== undefined || A_ROLE.test(wordsOf(name));
}

/** The two parts of a name such as `rater1_fluency`. */
export function raterIn(name: string): { rater: string; rest: string } | undefined {
  const [rater] = RATER_IN_NAME.exec(name) ?? [];
  return rater === undefined
    ? undefined
    : { rater, rest: name.replace(rater, '').replace(/^[\W_]+|[\W_]+$/g, '') };
}

/** One item among several: `item3`, `Q12`, a file's name, or a question in words. */
export function isItem(name: string): boolean {
  const numbered =
    /^(item|task|q|question|t|i|img|image|picture|unit|case|doc|sentence|s|stimulus|subject|sample|text|tweet|ex|example)( \d+)+( |$)/;
  return (
    numbered.test(wordsOf(name)) || /[?？[]|\.(jpe?g|png|wav|mp[34]|txt|pdf)$/i.test(name) || isSentence(name)
  );
}

/** An item by a name that no worker has. */
export function isSurelyItem(name: string): boolean {
  const numbered = /^(item|task|q|question|img|image|picture|sentence|stimulus|tweet)( \d+)+( |$)/;
  return (
    (numbered.test(wordsOf(name)) && !raterIn(name)) || /[?？]\s*$|\.(jpe?g|png|wav|mp[34])$/i.test(name)
  );
}

/** A column that says who answered: `!amt_worker_ids`, `annotator_email`, `completed_by`. Ann is a person. */
export const namesWorker = (name: string): boolean =>
  NAMES_WORKER.test(wordsOf(name)) && !/(^| )(ann|expert)$/.test(wordsOf(name));
export const namesAnswer = (name: string): boolean => AN_ANSWER.test(wordsOf(name));
export const namesAnswers = (name: string): boolean => ANSWERS.test(wordsOf(name));

/** Gold, a majority or a count. With `surely`, only by words that no rule or person would have in their name. */
export function isSummary(name: string, surely = false): boolean {
  const words = wordsOf(name);
  if (/^(lf|rule|keyword|regex) /.test(words) || name.includes('@')) return false;
  const isPerson =
    /^\p{Lu}\p{Ll}+ \p{Lu}\p{Ll}*\.?\d*$/u.test(name) &&
    !words.split(' ').some((word) => namesAnswer(word) || namesAnswers(word));
  return (
    STRONG_SUMMARY.test(words) ||
    (!surely && !isPerson && !/^(max|n|min)( \d+)?$/.test(words) && WEAK_SUMMARY.test(words))
  );
}

/** What a list of workers calls the right answers, or the crowd's. */
export const isKey = (name: string): boolean =>
  /^(gold( standard| label)?|truth|ground ?truth|key|answer ?key|majority( vote)?|consensus)$/.test(
    wordsOf(name),
  );
/** Which of several things was asked of one item. */
export const isFacet = (name: string): boolean => FACET.test(wordsOf(name));
/** Which of a model's repeated runs a row is. */
export const isRun = (name: string): boolean => RUN.test(wordsOf(name));
/** Under which of an experiment's conditions a row was made. */
export const isCondition = (name: string): boolean => CONDITION.test(wordsOf(name));
/** What an answer took or cost. */
export const isUsage = (name: string): boolean => USAGE.test(wordsOf(name));
export const isContent = (name: string): boolean => CONTENT.test(wordsOf(name));

export function isId(name: string): boolean {
  return (
    /(^| )(ids?|idx|index|uid|uuid|guid|key|qid|unnamed \d+)$/.test(wordsOf(name)) ||
    /^(no|nr|row)$/.test(bareName(name))
  );
}

export function isTime(name: string): boolean {
  return /(^| )(time|timestamp|date|datetime|day|duration|seconds|ms|created|updated|modified|submitted|version|revision)( |$)/.test(
    wordsOf(name),
  );
}

export const isNumber = (value: string): boolean => /^[+-]?(\d+([.,]\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(value);
export const isTimeValue = (value: string): boolean =>
  /^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T,]+\d\d?[:.]\d\d|$)/i.test(value);
export const isIdValue = (value: string): boolean =>
  /^[\da-f-]{16,}$|:\/\//i.test(value) || isTimeValue(value);

const MANY_SENTENCES = 12;

export function looksLikeFreeText(labels: readonly string[]): boolean {
  const sentences = labels.filter(isSentence).length;
  return sentences >= MANY_SENTENCES && sentences * 2 >= labels.length;
}

export function isSentence(value: string): boolean {
  return (
    value.split(' ', 4).length > 3 || /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]{10}/u.test(value)
  );
}

/** Whether a column's cells are a few short values that come back. */
export function isClassLike(cells: readonly string[]): boolean {
  const filled = cells.filter(Boolean);
  const values = [...new Set(filled)];
  const isShort = (value: string): boolean => value.length <= 48 && !isIdValue(value);
  return (
    values.length > 1 &&
    values.length <= Math.min(50, Math.max(2, 0.6 * filled.length)) &&
    values.every(isShort)
  );
}
