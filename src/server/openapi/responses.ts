// The shapes of the API's answers. `satisfies` holds each to the type that the engine gives.
import { z } from 'zod';
import { REJECT_REASONS } from '../../messages/outcome.js';
import {
  WARNING_KINDS,
  type ExplainedVote,
  type Plan,
  type ProjectReport,
  type SimilarTask,
  type TaskOffer,
  type TasksToCheck,
  type WorkerOffer,
} from '../../messages/project-view.js';
import { ALERT_KINDS, LABEL_STATUSES, WORKER_STATUSES } from '../../messages/records.js';
import { CHUNK_LISTS } from '../../formats/checks/chunk.js';
import type { Receipt } from '../../service/service.js';
import { ERRORS } from '../http-error.js';
import { JOB_ANSWERS } from './jobs.js';

const count = z.int().min(0);
const bits = z.number().describe('The information that the vote is expected to bring.');
const estimate = z
  .object({ value: z.number(), low: z.number(), high: z.number() })
  .describe('A value with its 95% interval.');
const scores = { precision: estimate, recall: estimate, f1: estimate };

const receipt = z.object({
  accepted: count.describe(
    'Votes taken. On Kafka, until counted: written to the input topic, where the engine may yet reject them.',
  ),
  rejected: z.array(
    z.object({
      reason: z.enum(REJECT_REASONS),
      message: z.string(),
      list: z
        .enum(CHUNK_LISTS)
        .optional()
        .describe('The list that held the item. Absent if it is no one item.'),
      index: count.optional().describe("The item's place in that list, from 0."),
    }),
  ),
  unlisted: count.optional().describe('Further rejections, of a message that is mostly junk.'),
  warnings: z.array(z.string()).optional().describe('What counted, but probably not as its sender meant.'),
}) satisfies z.ZodType<Receipt>;

const report = z
  .object({
    project: z.string(),
    model: z.string(),
    votes: count.describe('Votes that stand. A replaced vote counts once.'),
    tasks: count.describe('Tasks that have a label.'),
    workers: count,
    remembered: count.describe('Tasks in the window.'),
    votesPerTask: z.number().nullable(),
    labels: z.record(z.enum(LABEL_STATUSES), count).describe('Tasks by status.'),
    workerStatuses: z.record(z.enum(WORKER_STATUSES), count),
    alerts: z.record(z.enum(ALERT_KINDS), count).describe('Alerts raised so far, by kind.'),
    classes: z.array(z.object({ name: z.string(), share: z.number() })).describe('Shares of the labels.'),
    confidence: z.array(count).describe('Labels by confidence, in ten equal bins from 0 to 1.'),
    alpha: z.number().nullable().describe("Krippendorff's alpha of the votes."),
    alphaDistance: z.string().describe('What alpha takes for the distance between two answers.'),
    expectedAccuracy: z.number().nullable().describe('The mean confidence of the labels.'),
    audits: count.describe('Audited tasks that have a label from votes.'),
    auditedAccuracy: estimate.nullable(),
    knownAnswers: count.describe(
      "The gold and audits behind the labels' confidence and the workers' figures.",
    ),
    certified: z
      .object({
        labels: count,
        target: z.number(),
        risk: z.number().describe('The chance that the audits mislead, however often they are looked at.'),
        moreAudits: count
          .nullable()
          .describe(
            'About how many more would certify more. Null if all are, or if the others are wrong too often.',
          ),
      })
      .describe('The labels that audits vouch for: together, they are right at the rate target or more.'),
    confused: z
      .array(z.object({ classes: z.tuple([z.string(), z.string()]), share: z.number() }))
      .describe('The pairs on which voters disagree most, each with its share of all disagreement.'),
    models: z
      .array(
        z.object({
          model: z.string(),
          predictions: count,
          accuracy: estimate,
          ...scores,
          classes: z.array(z.object({ name: z.string(), ...scores })),
        }),
      )
      .describe("Classifiers' predictions, graded against the crowd and corrected for its errors."),
    differFromCount: z
      .number()
      .nullable()
      .describe('The share of labels that have fewer votes than another answer, in a sample of up to 2,000.'),
    warnings: z
      .array(z.object({ kind: z.enum(WARNING_KINDS), message: z.string() }))
      .describe('Reasons to doubt the labels as a whole. Each says what was seen and what to do.'),
    inferred: count.describe('Labels of tasks that have no vote.'),
    contradicted: count.describe("Labels whose tasks' features speak clearly against the votes."),
    sources: z
      .array(
        z.object({
          source: z.string().describe("A learner, a user's model, links, chain or a rule."),
          weight: z.number().describe('How much its word counts. At 0 it changes nothing.'),
          bits: z
            .number()
            .describe('How much better it predicted votes that it had not seen, in bits a task.'),
          tasks: count.describe('The tasks that it was tried on.'),
          agreement: z
            .number()
            .optional()
            .describe('For links and chain: the learnt chance that two neighbours have the same class.'),
        }),
      )
      .describe('What each source of evidence from outside the votes has earned.'),
  })
  .describe(
    'How a project stands. A figure that nothing supports yet is null.',
  ) satisfies z.ZodType<ProjectReport>;

const explainedVote = z.object({
  worker: z.string(),
  answer: z.array(z.string()).describe('One class, several for oneOf, or none for an abstention.'),
  given: z
    .looseObject({})
    .optional()
    .describe('For an answer that is no class: its fields, as a vote has them.'),
  weight: z.number().describe('1 for a plain vote, 0 for one that is muted.'),
  shift: z.number().describe("The label's probability with this vote, less that without it."),
}) satisfies z.ZodType<ExplainedVote>;

const taskOffer = z.object({
  task: z.string(),
  left: z.string().optional().describe('For a comparison: the two items.'),
  right: z.string().optional(),
  label: z.string(),
  confidence: z.number(),
  votes: count,
  bits,
}) satisfies z.ZodType<TaskOffer>;

const toCheck = z.array(taskOffer.omit({ bits: true }));
const tasksToCheck = z.object({
  audit: toCheck.describe('A random sample, to be sent back as audits. Any first part of it is one too.'),
  gold: toCheck.describe('Those whose answers would mend and teach most, to be sent back as gold.'),
}) satisfies z.ZodType<TasksToCheck>;

const workerOffer = z.object({
  worker: z.string(),
  status: z.enum(WORKER_STATUSES),
  bits,
}) satisfies z.ZodType<WorkerOffer>;

const similarTask = z.object({
  task: z.string(),
  label: z.string(),
  similarity: z.number().describe('The cosine between the two, at most 1.'),
}) satisfies z.ZodType<SimilarTask>;

const plan = z.object({
  votes: count.nullable().describe('Null if this crowd is not known to reach the accuracy.'),
  accuracies: z.array(z.number()).describe('The accuracy expected of 1, 2, 3... votes.'),
}) satisfies z.ZodType<Plan>;

export const ANSWERS = {
  Receipt: receipt.extend({
    counted: z
      .boolean()
      .optional()
      .describe(
        'With wait. False, with status 202, if the chunk is durable but was not seen to count in time.',
      ),
    removed: z
      .array(z.array(z.string()).length(3))
      .optional()
      .describe('Once counted: the keys that are gone.'),
    records: z
      .array(z.looseObject({}))
      .optional()
      .describe('Once counted: the labels, reports and alerts that changed.'),
  }),
  Projects: z.object({ projects: z.array(z.string()) }),
  Report: report,
  Votes: z.object({
    votes: z.array(explainedVote),
    reason: z
      .string()
      .nullable()
      .describe('Why the label is not the answer with the most votes. Null if it is.'),
  }),
  SimilarTasks: z.object({
    tasks: z.array(similarTask).describe('None until the nearest neighbours have earned a weight.'),
  }),
  NextTasks: z.object({ tasks: z.array(taskOffer) }),
  BestWorkers: z.object({ workers: z.array(workerOffer) }),
  ...JOB_ANSWERS,
  Plan: plan,
  TasksToCheck: tasksToCheck,
  Removed: z
    .object({ type: z.literal('removed'), key: z.array(z.string()).length(3) })
    .describe('The record under the key [type, project, id] is gone.'),
  StreamError: z
    .object({ type: z.literal('error'), message: z.string() })
    .describe('The stream was cut short.'),
  Error: z.object({
    error: z.object({ code: z.enum(Object.keys(ERRORS)), message: z.string() }),
    ...receipt.partial().shape,
    url: z.string().optional().describe('The instance that holds the project.'),
  }),
};
