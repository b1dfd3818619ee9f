import { z } from 'zod';

export const MOST_ITEMS = 1000;

export const project = z.string().min(1).describe("The project's name.");
export const task = z.string().min(1).describe("The task's id.");
export const worker = z.string().min(1).describe("The worker's id.");

export function limit(usual: number): z.ZodDefault<z.ZodCoercedNumber> {
  return z.coerce.number().int().min(1).max(MOST_ITEMS).default(usual).describe('The most to list.');
}
