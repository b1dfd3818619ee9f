/**
 * What is believed of a task, and what a term of evidence on it is:
 *
 * | form     | a belief                | a term                              |
 * | -------- | ----------------------- | ----------------------------------- |
 * | `class`  | the chance of each      | a log likelihood for each class     |
 * | `labels` | the chance of each      | log odds for each label             |
 * | `number` | a mean and its variance | a precision x a mean, the precision |
 */
export type OutcomeForm = 'class' | 'labels' | 'number';
