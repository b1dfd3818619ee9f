import { type CheckedMessage, partsOf } from '../../formats/stream/check-message.js';
import { quote } from '../../messages/wording.js';
import { HttpError } from '../http-error.js';
import { type Scope, SCOPES } from './tokens.js';

/** A chunk's fields that are votes. Any other needs `manage`: `undoRefs` too, which can take back gold. */
const OF_VOTES = new Set(['project', 'votes', 'withdraw']);

/** What one caller may do. A refusal never depends on whether a project exists. */
export class Access {
  static readonly ALL = new Access(['manage']);
  static readonly NONE = new Access([], []);

  readonly scopes: readonly Scope[];
  /** Undefined for all of them. */
  readonly projects: ReadonlySet<string> | undefined;

  constructor(scopes: readonly Scope[], projects?: readonly string[]) {
    this.scopes = SCOPES.filter((scope) => scopes.includes(scope) || scopes.includes('manage'));
    this.projects = projects && new Set(projects);
  }

  has(scope: Scope): boolean {
    return this.scopes.includes(scope);
  }

  covers(project: string): boolean {
    return this.projects?.has(project) ?? true;
  }

  requireScope(scope: Scope, purpose = 'This route'): void {
    if (this.has(scope)) return;
    throw new HttpError(
      'forbidden',
      `${purpose} needs the scope ${scope}, and this token has ${this.scopes.join(' and ')}.`,
    );
  }

  /** With no project named, it requires all of them. */
  requireProject(project: string | undefined): void {
    if (project === undefined ? !this.projects : this.covers(project)) return;
    throw new HttpError(
      'forbidden',
      project === undefined
        ? 'This route needs a token for all projects.'
        : `This token is not for the project ${quote(project)}.`,
    );
  }

  /**
   * Throws unless the caller may send all of a message. It judges what the service decoded, so that no encoding or
   * envelope can mean one thing here and another to the engine.
   */
  admit(message: CheckedMessage): void {
    for (const { chunk, rejected } of partsOf(message)) {
      if (!chunk) continue;
      this.requireProject(chunk.project);
      // Kafka keeps a message as it came, so an item that is invalid here may yet count on another version.
      const attempted = rejected.map(({ list }) => list ?? 'settings');
      for (const field of [...Object.keys(chunk), ...attempted])
        this.requireScope(OF_VOTES.has(field) ? 'vote' : 'manage', `A chunk with "${field}"`);
    }
  }
}
