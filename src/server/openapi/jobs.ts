// The shapes of lists and assignments.
import { z } from 'zod';
import type { ListedVote, UnlabelledTask } from '../../messages/lists.js';
import { LABEL_STATUSES } from '../../messages/records.js';
import { settingsSchema } from '../../messages/settings.js';
import type { Assignment } from '../../service/assignments/assignment.js';

const content = z.looseObject({}).optional().describe('With content=true: what the task is.');

const shown = z.object({
  text: z.string().optional(),
  tokens: z.array(z.string()).optional(),
  url: z.string().optional(),
  width: z.number().optional(),
  height: z.number().optional(),
});

const assignment = z.object({
  task: z.string(),
  expires: z.iso.datetime().describe('When the task may go to someone else. A later vote still counts.'),
  ...shown.shape,
  left: z.string().optional().describe('For a comparison: the two items, and what each is.'),
  right: z.string().optional(),
  leftContent: shown.optional(),
  rightContent: shown.optional(),
}) satisfies z.ZodType<Assignment>;

export const JOB_ANSWERS = {
  Assignments: z.object({ tasks: z.array(assignment) }),
  Settings: settingsSchema,
  UnlabelledTask: z
    .object({
      task: z.string(),
      label: z.null(),
      confidence: z.null(),
      votes: z.literal(0),
      status: z.literal('open'),
      content,
    })
    .describe('A task that has no label yet.') satisfies z.ZodType<UnlabelledTask>,
  WorkerVote: z.object({
    task: z.string(),
    answer: z.array(z.string()).describe('One class, several for oneOf, or none for an abstention.'),
    given: z
      .looseObject({})
      .optional()
      .describe('For an answer that is no class: its fields, as a vote has them.'),
    segment: z.string().optional().describe('The one that the vote itself named.'),
    shown: z
      .union([z.string(), z.looseObject({})])
      .optional()
      .describe('The answer that the worker was shown.'),
    abstained: z.boolean(),
    label: z.string().nullable().describe("The task's. For a comparison, the item with the higher score."),
    confidence: z.number().nullable(),
    status: z.enum(LABEL_STATUSES),
    agrees: z.boolean().nullable().describe('Null for an abstention, and for a task with no label.'),
    content,
  }) satisfies z.ZodType<ListedVote>,
};
