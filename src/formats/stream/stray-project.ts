import { quote } from '../../messages/wording.js';
import { type Fields, isFields } from '../checks/field.js';
import { intendedWord } from '../misspelling.js';

const LOOKALIKES = ['project', 'projectid', 'projectname', 'projectkey'];

/**
 * A warning if a chunk or a vote seems to name a project in a place that is not read. Its sender's own fields may
 * have any name, so it still counts, in `project`: but several customers' votes may have merged there.
 */
export function strayProject(source: Fields, project: string): string | undefined {
  const votes = Array.isArray(source.votes) ? source.votes : [];
  const consequence = `so the votes went to the project ${quote(project)}`;
  // A vote's number is read as text, as the chunk's is.
  const isElsewhere = (name: unknown): boolean =>
    (typeof name === 'string' || typeof name === 'number') && String(name) !== project;
  if (votes.some((vote) => isFields(vote) && isElsewhere(vote.project))) {
    return `"project" is not read inside the votes of a chunk, ${consequence}; put it beside "votes", or send a list of votes`;
  }
  if (source.project != null) return undefined;
  const name = [source, votes[0]].filter(isFields).flatMap(lookalikesIn).at(0);
  return name && `the field ${quote(name)} is not read, ${consequence}; name it "project"`;
}

function lookalikesIn(fields: Fields): string[] {
  return Object.keys(fields).filter(
    (name) =>
      name !== 'project' && /^\W*_*p/i.test(name) && fields[name] != null && intendedWord(name, LOOKALIKES),
  );
}
