import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Source } from '../source.js';
import { ConnectionContext, useAnswer, useConnection } from './answers.js';
import { Await, Blank, Notice } from './parts/await.js';
import { LiveSwitch, Navigation, TopBar } from './parts/top-bar.js';
import { adjust, type Place, usePlace } from './place.js';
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
  return (
    <ConnectionContext.Provider value={{ source, paused, askForToken: () => setLocked(true) }}>
      {locked ? <TokenPrompt onAccepted={() => setLocked(false)} /> : <Shell onPause={setPaused} />}
    </ConnectionContext.Provider>
  );
}

function Shell({ onPause }: { onPause: (paused: boolean) => void }): VNode {
  const { savedAt } = useConnection().source;
  const place = usePlace();
  const list = useAnswer((source) => source.projects(), []);
  const { projects = [], unreachable = [] } = list.data ?? {};
  const project = (savedAt ? undefined : place.project) || projects.at(0);
  // Otherwise a new project that sorts first would take the page over.
  useEffect(() => {
    if (project && !place.project) adjust({ project });
  }, [project, place.project]);

  const screen = JSON.stringify([project, place.view, place.worker, place.task]);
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
        {project ? (
          <Screen key={screen} project={project} place={place} />
        ) : (
          <Await answer={list}>
            {() =>
              savedAt ? <Blank title="No votes">The input of this report had none.</Blank> : <Welcome />
            }
          </Await>
        )}
      </main>
    </>
  );
}

function Screen({ project, place }: { project: string; place: Place }): VNode {
  if (place.worker) return <WorkerView project={project} worker={place.worker} />;
  if (place.task) return <TaskView project={project} task={place.task} />;
  if (place.view === 'workers') return <WorkersView project={project} place={place} />;
  if (place.view === 'tasks') return <TasksView project={project} place={place} />;
  return <OverviewView project={project} />;
}
