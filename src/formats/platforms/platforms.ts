import { argillaCells, argillaColumns, argillaRecords, argillaTexts } from './argilla.js';
import { crowdFlower } from './crowdflower.js';
import { doccano } from './doccano.js';
import { labelStudioTable, labelStudioTasks } from './label-studio/exports.js';
import { mechanicalTurk } from './mechanical-turk.js';
import type { ObjectPlatform, TablePlatform } from './platform.js';
import { prodigy } from './prodigy.js';
import { qualtrics } from './qualtrics.js';
import { sageMakerRequest, sageMakerResponse } from './sagemaker.js';
import { toloka } from './toloka.js';
import { zooniverse } from './zooniverse.js';

export const TABLE_PLATFORMS: TablePlatform[] = [
  mechanicalTurk,
  toloka,
  crowdFlower,
  zooniverse,
  labelStudioTable,
  argillaColumns,
  argillaCells,
  qualtrics,
];
export const OBJECT_PLATFORMS: ObjectPlatform[] = [
  labelStudioTasks,
  sageMakerRequest,
  sageMakerResponse,
  prodigy,
  argillaRecords,
  argillaTexts,
  doccano,
];
