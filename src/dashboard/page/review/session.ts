// One person's way through a queue: the task in hand, and the answers that they can take back.
import { useEffect, useState } from 'preact/hooks';
import type { AnswerFields } from '../../../messages/answers.js';
import type { Answer } from '../../../messages/chunk.js';
import { briefOf } from '../../answers/brief.js';
import type { Question } from '../../review/question.js';
import { type Action, useAction } from '../data/action.js';
import { useOnce } from '../data/queries.js';
import { MissingError } from '../data/errors.js';
import { json } from '../data/service.js';

export interface Session {
  /** While the next is on its way, it is still the last. */
  question?: Question;
  /** Differs each time that a task is put. */
  turn: number;
  /** Whether the question on the screen is the one that a key would answer. */
  isReady: boolean;
  isOver: boolean;
  error?: Error;
  action: Action;
  answered: number;
  skipped: number;
  answer: (fields: AnswerFields, brief?: string) => void;
  skip: () => void;
  undo: () => void;
  /** Puts the skipped tasks back in the queue. */
  revisit: () => void;
}

interface Step {
  task: string;
  /** What puts the task back as it was. A skip has none. */
  reversal?: Answer;
  /** It no longer needed an answer when its turn came. */
  isMoot?: boolean;
}

/** `isChosen` says that the reader asked for these tasks, whatever their state. */
export function useSession(project: string, tasks: string[], isBlind: boolean, isChosen: boolean): Session {
  const action = useAction();
  const [steps, setSteps] = useState<Step[]>([]);
  // The queue changes as votes come, and the task in hand must not change with it.
  const [hand, setHand] = useState<{ task: string; isBack?: boolean }>();
  const passed = new Set(steps.map(({ task }) => task));
  const next = tasks.find((task) => !passed.has(task));
  useEffect(() => {
    if (!hand && next !== undefined) setHand({ task: next });
  }, [hand, next]);
  const pass = (step: Step): void => (setSteps((earlier) => [...earlier, step]), setHand(undefined));

  const [shown, setShown] = useState<{ question: Question; hand: object; turn: number }>();
  const { error } = useOnce(
    async (signal) => {
      if (!hand) return;
      const { task, isBack } = hand;
      const question = await json<Question>('dashboard/question', { project, task, blind: isBlind }).catch(
        (error: unknown) => {
          if (isChosen || !(error instanceof MissingError)) throw error;
        },
      );
      if (signal.aborted) return;
      if (!question || (question.crowd && !question.crowd.reason && !isChosen && !isBack))
        pass({ task, isMoot: true });
      else setShown((earlier) => ({ question, hand, turn: (earlier?.turn ?? 0) + 1 }));
    },
    [hand],
  );

  const isReady = hand !== undefined && shown?.hand === hand && !action.busy;
  const send = (known: Answer, done: string): Promise<boolean> =>
    action.run({ project, [isBlind ? 'audits' : 'gold']: [known] }, done);
  const answer = async (fields: AnswerFields, brief = briefOf(fields)): Promise<void> => {
    if (!isReady) return;
    const { task, crowd } = shown.question;
    if (await send({ task, ...fields }, `Saved “${brief}”.`))
      pass({ task, reversal: { task, ...(crowd?.gold ?? { retract: true }) } });
  };
  const undo = async (): Promise<void> => {
    const last = steps.findLast(({ isMoot }) => !isMoot);
    if (!last || action.busy || (last.reversal && !(await send(last.reversal, 'Taken back.')))) return;
    setSteps((earlier) => earlier.filter((step) => step !== last));
    setHand({ task: last.task, isBack: true });
  };
  return {
    question: shown?.question,
    turn: shown?.turn ?? 0,
    isReady,
    isOver: !hand && next === undefined,
    error,
    action,
    answered: steps.filter(({ reversal }) => reversal).length,
    skipped: steps.filter(({ reversal, isMoot }) => !reversal && !isMoot).length,
    answer: (fields, brief) => void answer(fields, brief),
    skip: () => void (hand && (isReady || error) && pass({ task: hand.task })),
    undo: () => void undo(),
    revisit: () => setSteps(steps.filter(({ reversal }) => reversal)),
  };
}
