// Why a task waits for a person. The page reads this too.

/** Most pressing first. More votes will not mend the first two, and may well mend the last. */
export const REASONS = ['contradicted', 'exhausted', 'disputed', 'early'] as const;
export type Reason = (typeof REASONS)[number];

export const QUEUES = ['audit', 'review', ...REASONS] as const;
export type QueueName = (typeof QUEUES)[number];

export interface Queue {
  tasks: string[];
  /** For a review: all the tasks that wait, by why. */
  waiting?: Record<Reason, number>;
  /** For an audit: how many have been made. */
  audits?: number;
  /** The project is still being read. */
  partial?: boolean;
}
