import { NotOwnerError } from '../service/service.js';
import { forward, isForwarded } from '../server/forward.js';
import type { Call } from '../server/route.js';
import type { ProjectList } from './source.js';

/** The projects of every instance, so that the page is the same whichever one a load balancer picks. */
export async function projectList({ service, access, request }: Call): Promise<ProjectList> {
  const projects = (await service.projects()).filter((name) => access.covers(name));
  const peers = isForwarded(request) ? [] : ((await service.peers?.()) ?? []);
  const lists = await Promise.all(
    peers.map(async (url): Promise<ProjectList> => {
      try {
        const answer = await forward(request, new NotOwnerError('It holds other projects.', url));
        const list = (await answer.json()) as ProjectList;
        if (answer.ok) return list;
      } catch {
        // The page names the instance, and shows the rest.
      }
      return { projects: [], unreachable: [url] };
    }),
  );
  return {
    // A project that is changing hands may be named twice.
    projects: [...new Set(projects.concat(...lists.map((list) => list.projects)))].sort(),
    unreachable: lists.flatMap((list) => list.unreachable),
  };
}
