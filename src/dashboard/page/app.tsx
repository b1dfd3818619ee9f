import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Source } from '../source.js';
import { ConnectionContext, useQuery, useConnection } from './data/queries.js';
import { useDrop } from './load/dropped.js';
import { LoadView } from './load/load.js';
import { DownloadsView } from './manage/downloads.js';
import { SettingsView } from './manage/settings.js';
import { unfinished } from './data/storage.js';
import { Await, Blank, Notice } from './parts/await.js';
import { LiveSwitch, Navigation, TopBar } from './parts/top-bar.js';
import { adjust, go, linkTo, type Place, usePlace } from './place.js';
import { ReviewView } from './review/review.js';
import { OverviewView } from './views/overview.js';
import { TaskView } from './views/task.js';
import { TasksView } from './views/tasks.js';
import { TokenPrompt } from './views/token-prompt.js';
import { Welcome } from './views/welcome.js';
import { WorkerView } from './views/worker.js';
import { WorkersView } from './views/workers.js';

export function App({ source }: { source: Source }): VNode {
  const [paused, setPaused] = useState(false);
  const [locked, setLocked] = useState(false);
  const [changes, setChanges] = useState(0);
  const [canManage, setCanManage] = useState(false);
  const changed = (): void => setChanges((earlier) => earlier + 1);
  return (
    <ConnectionContext.Provider
      value={{ source, paused, canManage, changes, changed, askForToken: () => setLocked(true) }}
    >
      {locked ? (
        <TokenPrompt onAccepted={() => setLocked(false)} />
      ) : (
        <Shell onPause={setPaused} onAccess={setCanManage} />
      )}
    </ConnectionContext.Provider>
  );
}

function Shell({ onPause, onAccess }: Record<'onPause' | 'onAccess', (is: boolean) => void>): VNode {
  const { source, canManage } = useConnection();
  const { savedAt } = source;
  const place = usePlace();
  const list = useQuery(async () => {
    const [found, mayManage] = await Promise.all([source.projects(), source.canManage()]);
    onAccess(mayManage);
    return found;
  }, []);
  const { projects = [], unreachable = [] } = list.data ?? {};
  const project = (savedAt ? undefined : place.project) || projects.at(0);
  // Otherwise a new project that sorts first would take the page over.
  useEffect(() => {
    if (project && !place.project) adjust({ project });
  }, [project, place.project]);

  const isLoading = canManage && place.view === 'load';
  const [arrivals, setArrivals] = useState<File[]>([]);
  const take = (files: File[]): void => {
    setArrivals(files);
    if (!isLoading) go({ project, view: 'load' });
  };
  const isDragging = useDrop(canManage ? take : undefined);

  const screen = JSON.stringify(
    isLoading ? [place.view, place.into] : [project, place.view, place.worker, place.task],
  );
  const main = useRef<HTMLElement>(null);
  const shown = useRef<string | undefined>(undefined);
  useLayoutEffect(() => {
    document.title = [place.worker ?? place.task, project, 'bila-stream'].filter(Boolean).join(' · ');
    // The link that had the focus is gone, so the keyboard carries on from the top of the new screen.
    if (shown.current && document.activeElement === document.body) main.current?.focus();
    scrollTo(0, 0);
    if (project) shown.current = screen;
  }, [screen]);

  return (
    <>
      <TopBar status={<LiveSwitch failing={list.error !== undefined} onPause={onPause} />}>
        {project && <Navigation project={project} projects={projects} place={place} />}
      </TopBar>
      <main ref={main} tabIndex={-1}>
        {unreachable.length > 0 && (
          <Notice>Some projects may be missing. No list came from {unreachable.join(', ')}.</Notice>
        )}
        {isDragging && <p class="dragging">Drop the file to see how it is read</p>}
        {canManage && !isLoading && project && unfinished.get() === project && (
          <Notice>
            Files were being loaded into this project, and not all of their rows have arrived.{' '}
            <a href={linkTo({ project, view: 'load', into: project })}>Load them again</a>: no vote will count
            twice.
          </Notice>
        )}
        {isLoading ? (
          <LoadView key={screen} into={place.into} arrivals={arrivals} onTaken={() => setArrivals([])} />
        ) : project && (list.data || list.error) ? (
          <Screen key={screen} project={project} place={place} />
        ) : (
          <Await result={list}>
            {() =>
              savedAt ? (
                <Blank title="No votes">The input of this report had none.</Blank>
              ) : (
                <Welcome onFiles={take} />
              )
            }
          </Await>
        )}
      </main>
    </>
  );
}

function Screen({ project, place }: { project: string; place: Place }): VNode {
  const { source, canManage } = useConnection();
  if (canManage && (place.view === 'review' || place.view === 'audit'))
    return <ReviewView project={project} place={place} />;
  if (!source.savedAt && place.view === 'settings') return <SettingsView project={project} />;
  if (!source.savedAt && place.view === 'downloads') return <DownloadsView project={project} />;
  if (place.worker)
    return <WorkerView project={project} worker={place.worker} atWork={place.view === 'work'} />;
  if (place.task) return <TaskView project={project} task={place.task} />;
  if (place.view === 'workers') return <WorkersView project={project} place={place} />;
  if (place.view === 'tasks') return <TasksView project={project} place={place} />;
  return <OverviewView project={project} />;
}
