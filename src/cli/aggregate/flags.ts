import type { LabelStudioOptions } from '../../formats/exports/label-studio-results.js';
import type { FileFlags } from '../flags/files.js';

export interface AggregateFlags extends FileFlags, LabelStudioOptions {
  out?: string;
  workers?: string;
  details?: boolean;
  softLabels?: string;
  contradicted?: string;
  toCheck?: string;
  toCheckLimit: number;
  report?: string[];
  labelStudio?: string;
  conll?: string;
  coco?: string;
  state?: string;
  stream?: boolean;
  config?: string;
}
