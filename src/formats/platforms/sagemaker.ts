import { basename, dirname, resolve } from 'node:path';
import { isFields } from '../checks/field.js';
import { innerJson } from '../layouts/cells.js';
import { formReplies, sizeIn } from './crowd-form.js';
import { objectsIn } from './platform.js';
import { addWork, type Work } from './work/work.js';
import type { ObjectPlatform } from './platform.js';

const NAME = 'SageMaker Ground Truth export';

/** The files under annotations/consolidated-annotation/consolidation-request. */
export const sageMakerRequest: ObjectPlatform = {
  name: NAME,
  wrote: (value) => value.datasetObjectId !== undefined && Array.isArray(value.annotations),
  roles: { datasetObjectId: 'task', workerId: 'worker', annotationData: 'label' },
  read(value, reading) {
    for (const { workerId, annotationData } of objectsIn(value.annotations)) {
      const form = isFields(annotationData) ? innerJson(annotationData.content) : undefined;
      if (form === undefined) reading.fault('an annotation has no JSON content');
      else
        addWork(
          { task: value.datasetObjectId, worker: workerId, ...workIn(form, value.dataObject) },
          reading,
        );
    }
  },
};

/** The files under annotations/worker-response. Each is one task, whose number is the name of its folder. */
export const sageMakerResponse: ObjectPlatform = {
  name: NAME,
  wrote: ({ answers }) =>
    answers !== undefined && objectsIn(answers).some((answer) => 'answerContent' in answer),
  roles: { workerId: 'worker', answerContent: 'label' },
  read(value, reading) {
    const task = basename(dirname(resolve(reading.report.name)));
    if (!/^\d+$/.test(task)) {
      throw reading.report.error('a worker response names no task; leave it in its numbered folder');
    }
    for (const { workerId, answerContent } of objectsIn(value.answers)) {
      addWork({ task, worker: workerId, ...workIn(innerJson(answerContent)) }, reading);
    }
  },
};

/** `shown` has the task's `content`, or its `s3Uri`. */
function workIn(form: unknown, shown?: unknown): Omit<Work, 'task' | 'worker'> {
  return {
    replies: formReplies(form),
    omitsEmpty: true,
    data: isFields(shown) ? shown : {},
    size: sizeIn(form),
  };
}
