/**
 * What is believed of a task, and what a term of evidence on it is:
 *
 * | form          | a belief                 | a term                              |
 * | ------------- | ------------------------ | ----------------------------------- |
 * | `categorical` | the chance of each class | a log likelihood for each class     |
 * | `bernoulli`   | the chance of each label | log odds for each label             |
 * | `gaussian`    | a mean and its variance  | a precision x a mean, the precision |
 */
export type OutcomeForm = 'categorical' | 'bernoulli' | 'gaussian';
