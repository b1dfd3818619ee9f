import type { SettingsInput } from './settings.js';

/** The settings that a process starts with: those of every project, and over them those of some by name. */
export interface Defaults extends SettingsInput {
  projects?: Record<string, SettingsInput>;
}

export function defaultsOf(project: string, { projects = {}, ...common }: Defaults = {}): SettingsInput {
  return Object.hasOwn(projects, project) ? { ...common, ...projects[project] } : common;
}
