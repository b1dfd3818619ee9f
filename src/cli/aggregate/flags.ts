import type { FileFlags } from '../flags/files.js';

export interface AggregateFlags extends FileFlags {
  out?: string;
  workers?: string;
  details?: boolean;
  softLabels?: string;
  toCheck?: string;
  toCheckLimit: number;
  report?: string[];
  state?: string;
  stream?: boolean;
  config?: string;
}
