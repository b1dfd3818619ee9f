// The setting `constraints`. A rule is declared and not earned, so it moves labels but never settles one.
import type { TaskContent } from '../../../../messages/chunk.js';
import type { EarnedWeight } from '../../../../messages/project-view.js';
import { inSlices, type Work } from '../../../../messages/work.js';
import type { ProjectStore } from '../../../state/codec.js';
import type { Beliefs, Occasion, Source, SourceHost, Term } from '../../source.js';
import type { Groups } from '../groups.js';
import { Records } from '../records.js';
import { fitRules, groupsIn } from './fit.js';
import { rulesOf, type Found } from './rules.js';
import { SMALL_GROUP, Solutions, type KeptSolution } from './solutions.js';
import { binds, moversIn, Solver } from './solver.js';

interface SavedConstraints {
  found: Found[];
  /** Whether a task has joined or left a group since the last fit. */
  isFilling: boolean;
}

export class Constraints implements Source {
  readonly #host: SourceHost;
  readonly #groups: Groups;
  readonly #links: Source;
  readonly #kept: Records<KeptSolution>;
  readonly #solutions = new WeakMap<Beliefs, Solutions>();
  /** The tasks that have joined or left each group in this chunk. */
  readonly #moved = new Map<string, string[]>();
  #found: Found[];
  #isFilling: boolean;

  constructor(host: SourceHost, store: ProjectStore, groups: Groups, links: Source, saved: unknown) {
    this.#host = host;
    this.#groups = groups;
    this.#links = links;
    this.#kept = new Records(store, 'group-solution');
    this.#found = (saved as SavedConstraints | undefined)?.found ?? [];
    this.#isFilling = (saved as SavedConstraints | undefined)?.isFilling ?? true;
  }

  get isActive(): boolean {
    return this.#host.settings.constraints.length > 0;
  }

  termOf(task: string, below: Beliefs): Term | undefined {
    const solutions = this.#solutionsOf(below);
    const { solver } = solutions;
    const group = solutions.hasGroupRules ? this.#host.tasks.contents.get(task)?.group : undefined;
    const ofWhole = solver.rules.some.length > 0 && group !== task ? solutions.of(task) : undefined;
    const ofGroup = group && !ofWhole ? solutions.of(group) : undefined;
    if (!below.of(task) && !ofWhole && !(ofGroup && binds(ofGroup))) return undefined;
    const adjusted = ofWhole ? solver.ofWhole(task, ofWhole) : solver.ofMember(task, ofGroup);
    if (adjusted.moves.length === 0) return undefined;
    return { by: moversIn(adjusted), evidence: adjusted.chances, isRuling: true, isUnproven: true };
  }

  noteContent(task: string, content: TaskContent, before: TaskContent | undefined): Iterable<string> {
    if (!this.isActive || content.group === before?.group) return [];
    for (const group of [before?.group, content.group]) if (group) addTo(this.#moved, group, task);
    this.#isFilling = true;
    return [];
  }

  *tiedTo(revised: ReadonlySet<string>, below: Beliefs): Work<string[]> {
    const solutions = this.#solutionsOf(below);
    const changed = new Map(this.#moved);
    this.#moved.clear();
    if (!solutions.hasGroupRules) return [];
    const hasWholes = solutions.solver.rules.some.length > 0;
    const tied = [...changed.values()].flat();
    yield* inSlices([...revised], (task) => {
      const group = this.#host.tasks.contents.get(task)?.group;
      if (group) addTo(changed, group, task);
      if (hasWholes && this.#groups.sizeOf(task) > 0) addTo(changed, task, task);
    });
    for (const [group, tasks] of changed) {
      for (const member of yield* solutions.note(group, tasks)) tied.push(member);
      if (hasWholes) tied.push(group);
      yield;
    }
    return [...new Set(tied)];
  }

  *refit(below: Beliefs, occasion: Occasion): Work {
    if (!this.isActive && this.#found.length === 0) return;
    const groups = yield* groupsIn(this.#host, this.#groups);
    const solverOf = (found: readonly Found[]): Solver =>
      new Solver(rulesOf(this.#host, found, below.blank), below, this.#links);
    this.#found = yield* fitRules(
      {
        host: this.#host,
        groups: this.#groups,
        names: groups,
        below,
        isFlush: occasion === 'flush',
        isFilling: this.#isFilling,
        solverOf,
      },
      this.#found,
    );
    this.#isFilling = this.#found.length === 0;
    const solutions = new Solutions(solverOf(this.#found), below, this.#groups, this.#kept);
    for (const group of solutions.hasGroupRules ? groups : [])
      if (this.#groups.sizeOf(group) > SMALL_GROUP) yield* solutions.renew(group);
  }

  earned(): EarnedWeight[] {
    return this.#found.map(({ earned }) => ({ ...earned }));
  }

  save(): SavedConstraints | undefined {
    this.#kept.save();
    return this.#found.length > 0 ? { found: this.#found, isFilling: this.#isFilling } : undefined;
  }

  #solutionsOf(below: Beliefs): Solutions {
    let solutions = this.#solutions.get(below);
    if (!solutions) {
      const solver = new Solver(rulesOf(this.#host, this.#found, below.blank), below, this.#links);
      this.#solutions.set(below, (solutions = new Solutions(solver, below, this.#groups, this.#kept)));
    }
    return solutions;
  }
}

function addTo(lists: Map<string, string[]>, group: string, task: string): void {
  if (lists.get(group)?.push(task) === undefined) lists.set(group, [task]);
}
