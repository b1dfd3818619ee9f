import { useEffect, useState } from 'preact/hooks';

/** Where the reader is. It is all in the URL's fragment, so that a link or the Back button brings it back. */
export type Place = Partial<
  Record<
    | 'project'
    | 'view'
    | 'worker'
    | 'task'
    | 'search'
    | 'filter'
    | 'label'
    | 'into'
    | 'sort'
    | 'order'
    | 'page',
    string
  >
>;

export function linkTo(place: Place): string {
  return `#${new URLSearchParams(Object.entries(place).filter(([, value]) => value))}`;
}

export function go(place: Place): void {
  location.hash = linkTo(place);
}

/** Changes a detail of the current place, such as a search, and adds nothing to the history. */
export function adjust(change: Place): void {
  location.replace(linkTo({ ...currentPlace(), ...change }));
}

export function usePlace(): Place {
  const [place, setPlace] = useState(currentPlace);
  useEffect(() => {
    const follow = (): void => setPlace(currentPlace());
    addEventListener('hashchange', follow);
    // It may have changed before anything was listening.
    follow();
    return () => removeEventListener('hashchange', follow);
  }, []);
  return place;
}

export function pageNumber({ page }: Place): number {
  return page && /^[1-9]\d{0,8}$/.test(page) ? Number(page) : 1;
}

function currentPlace(): Place {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}
