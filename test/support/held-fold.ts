import { onTestFinished, vi } from 'vitest';
import { Projects } from '../../src/engine/projects.js';

/** Makes every fold go on pausing, with its chunk in memory and nothing committed, until it is released. */
export function holdFolds() {
  const { fold } = Projects.prototype;
  const hold = { isHolding: false, isReleased: false };
  const spy = vi.spyOn(Projects.prototype, 'fold').mockImplementation(function* (this: Projects, chunk) {
    const folded = yield* fold.call(this, chunk);
    hold.isHolding = true;
    while (!hold.isReleased) yield;
    return folded;
  });
  onTestFinished(() => {
    hold.isReleased = true;
    spy.mockRestore();
  });
  return hold;
}

/** Notes the key of each record that is built from now on. */
export function watchBuilds() {
  const { fold } = Projects.prototype;
  const built: string[][] = [];
  const spy = vi.spyOn(Projects.prototype, 'fold').mockImplementation(function* (this: Projects, chunk) {
    const folded = yield* fold.call(this, chunk);
    const revisions = folded.revisions.map((revision) => ({
      key: revision.key,
      record: () => (built.push(revision.key), revision.record()),
    }));
    return { ...folded, revisions };
  });
  onTestFinished(() => spy.mockRestore());
  return built;
}
