import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { useConnection } from '../data/queries.js';
import { theme, token } from '../data/storage.js';
import { go, linkTo, type Place, usePlace } from '../place.js';
import { Icon } from './icon.js';

const SAVED_AT = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

export function TopBar({ status, children }: { status?: VNode; children?: ComponentChildren }): VNode {
  const { source, canManage } = useConnection();
  const place = usePlace();
  const logo = document.querySelector<HTMLLinkElement>('link[rel=icon]')!.href;
  return (
    <header class="top-bar">
      <div>
        <span class="brand">
          <img src={logo} alt="" />
          bila-stream
        </span>
        {children}
        <div class="top-end">
          {status && canManage && (
            <a
              class="button new-project"
              href={linkTo({ project: place.project, view: 'load' })}
              aria-label="New project"
            >
              <Icon name="plus" />
              <span>New project</span>
            </a>
          )}
          {status}
          {status && !source.savedAt && token.get() !== null && (
            <button
              class="square"
              aria-label="Forget the token"
              title="Forget the token, or use another"
              onClick={() => (token.set(''), location.reload())}
            >
              <Icon name="lock" />
            </button>
          )}
          <ThemeSwitch />
        </div>
      </div>
    </header>
  );
}

interface NavigationProps {
  project: string;
  projects: string[];
  place: Place;
}

export function Navigation({ project, projects, place }: NavigationProps): VNode {
  const { source, canManage } = useConnection();
  const section = place.worker ? 'workers' : place.task ? 'tasks' : place.view || undefined;
  const names = projects.includes(project) ? projects : [project, ...projects];
  const tab = (name: string, view?: string): VNode => (
    <a href={linkTo({ project, view })} aria-current={view === section ? 'page' : undefined}>
      {name}
    </a>
  );
  return (
    <>
      {names.length > 1 && (
        <select
          aria-label="Project"
          value={project}
          onChange={({ currentTarget }) =>
            go({ project: currentTarget.value, view: section === 'load' ? undefined : section })
          }
        >
          {names.map((name) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
      )}
      <nav aria-label="Sections">
        {tab('Overview')}
        {tab('Workers', 'workers')}
        {tab('Tasks', 'tasks')}
        {canManage && [tab('Review', 'review'), tab('Audit', 'audit')]}
        {!source.savedAt && [tab('Downloads', 'downloads'), tab('Settings', 'settings')]}
      </nav>
    </>
  );
}

export function LiveSwitch({
  failing,
  onPause,
}: {
  failing: boolean;
  onPause: (paused: boolean) => void;
}): VNode {
  const { source, paused } = useConnection();
  if (source.savedAt)
    return <span class="quiet saved-at">Saved {SAVED_AT.format(new Date(source.savedAt))}</span>;
  const state = paused ? 'Paused' : failing ? 'Reconnecting' : 'Live';
  return (
    <button
      class="live"
      data-state={state}
      title={paused ? 'Resume updates' : 'Pause updates'}
      onClick={() => onPause(!paused)}
    >
      {state}
    </button>
  );
}

/** The system's choice holds until the reader makes their own. */
function ThemeSwitch(): VNode {
  const [chosen, setChosen] = useState(theme.get());
  useLayoutEffect(() => {
    if (chosen) document.documentElement.dataset.theme = chosen;
  }, [chosen]);
  const toggle = (): void => {
    const isDark = chosen ? chosen === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
    theme.set(isDark ? 'light' : 'dark');
    setChosen(theme.get());
  };
  return (
    <button class="square" aria-label="Switch between light and dark" title="Light or dark" onClick={toggle}>
      <Icon name="theme" />
    </button>
  );
}
