import { nameOf, type Constraint } from '../../../../messages/constraints.js';
import { counted, percent, quote } from '../../../../messages/wording.js';
import { rounded } from '../../../../maths/rounding.js';
import type { Finding } from '../../../state/alerts.js';

const ADVICE = 'Labels still follow the rule. Check it, and the instructions that the workers have.';

export function groupFinding(
  constraint: Constraint,
  fault: string,
  share: number,
  groups: number,
  worst: string,
): Finding {
  const where =
    groups === 1
      ? `the group ${quote(worst)}`
      : `about ${percent(share)} of ${counted(groups, 'group')}, such as ${quote(worst)}`;
  return findingOf(constraint, `disagrees with the votes: in ${where}, ${fault}. ${ADVICE}`, {
    share: rounded(share),
    groups,
  });
}

export function shareFinding(constraint: Constraint, share: number, tasks: number): Finding {
  const { min = 0, max = 1 } = constraint;
  const bound = share > max ? `at most ${exactly(max)}` : `at least ${exactly(min)}`;
  const fault = `they give ${quote(constraint.class)} to ${percent(share)} of ${counted(tasks, 'task')}, and it asks for ${bound}`;
  return findingOf(constraint, `disagrees with the votes: ${fault}. ${ADVICE}`, {
    share: rounded(share),
    min,
    max,
    tasks,
  });
}

export function unseenFinding(constraint: Constraint, tasks: number): Finding {
  const fault = `names ${quote(constraint.class)}, which no vote on ${counted(tasks, 'task')} has given`;
  return findingOf(
    constraint,
    `${fault}. It does nothing until one does. Check its spelling, or declare the classes.`,
    { tasks },
  );
}

function findingOf(constraint: Constraint, fault: string, evidence: Finding['evidence']): Finding {
  return {
    kind: 'constraint',
    workers: [],
    message: `The constraint ${quote(nameOf(constraint))} ${fault}`,
    evidence,
  };
}

function exactly(share: number): string {
  return `${Number((100 * share).toFixed(4))}%`;
}
