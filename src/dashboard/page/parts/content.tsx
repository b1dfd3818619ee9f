// What a task is. Its text stays text, and its address is loaded only from an origin that the operator has listed.
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { TaskContent } from '../../../messages/chunk.js';
import { useConnection } from '../data/queries.js';
import { Scroller } from './layout.js';

/** The page's Content-Security-Policy has the same list, so a redirect cannot leave it either. */
const ORIGINS = document.querySelector<HTMLMetaElement>('meta[name=content-origins]')!.content.split(' ');
const SOUND = /\.(mp3|wav|flac|ogg|oga|opus|m4a|aac)$/i;
const FILM = /\.(mp4|webm|mov|ogv)$/i;

export type Media =
  | { state: 'none' }
  | { state: 'barred' | 'loading' | 'failed' | 'sound' | 'film'; url: string; origin?: string }
  | { state: 'picture'; url: string; width: number; height: number };

function webAddress(text: string): URL | undefined {
  return /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}

/** A task's id is often the address of its picture, and is tried if the task gives no other. */
export function useMedia(task: string, { url: given, width, height }: TaskContent = {}): Media {
  const url = given || task;
  const address = webAddress(url);
  const origin = address?.origin;
  const isAllowed = origin !== undefined && ORIGINS.includes(origin);
  const played = address && (SOUND.test(address.pathname) ? 'sound' : FILM.test(address.pathname) && 'film');
  const [loaded, setLoaded] = useState<{ url: string; size?: [number, number] }>();
  useEffect(() => {
    if (!isAllowed || played) return;
    const image = new Image();
    image.onload = () => setLoaded({ url, size: [image.naturalWidth, image.naturalHeight] });
    image.onerror = () => setLoaded({ url });
    image.src = url;
    return () => void (image.onload = image.onerror = null);
  }, [url]);
  if (!given && !address) return { state: 'none' };
  if (!isAllowed) return { state: 'barred', url, origin };
  if (played) return { state: played, url };
  if (loaded?.url !== url) return { state: 'loading', url };
  if (!loaded.size) return { state: 'failed', url };
  // Boxes and outlines are in the units of the task's own size, where it gives one.
  const [across, down] = width && height ? [width, height] : loaded.size;
  return { state: 'picture', url, width: across, height: down };
}

interface ContentProps {
  content?: TaskContent;
  media: Media;
  /** The part that a drawing shows already. */
  without?: 'text' | 'picture';
}

function textIn({ text, tokens }: TaskContent = {}): string | undefined {
  return text || tokens?.join(' ') || undefined;
}

export function hasContent({ content, media, without }: ContentProps): boolean {
  const hasMedia = media.state !== 'none' && !(media.state === 'picture' && without === 'picture');
  return hasMedia || (without !== 'text' && textIn(content) !== undefined);
}

export function Content({ content, media, without }: ContentProps): VNode {
  const text = without === 'text' ? undefined : textIn(content);
  return (
    <div class="content">
      {text && (
        <Scroller label="What the task says">
          <p class="passage" dir="auto">
            {text}
          </p>
        </Scroller>
      )}
      {!(media.state === 'picture' && without === 'picture') && <Shown media={media} />}
    </div>
  );
}

function Shown({ media }: { media: Media }): VNode | null {
  const { savedAt } = useConnection().source;
  const [unplayable, setUnplayable] = useState<string>();
  if (media.state === 'none') return null;
  const { url } = media;
  if (media.state === 'picture') return <img src={url} alt="The task's picture" />;
  if (media.state === 'loading') return <p class="quiet">Loading the picture…</p>;
  if ((media.state === 'sound' || media.state === 'film') && unplayable !== url) {
    const Player = media.state === 'sound' ? 'audio' : 'video';
    return <Player src={url} controls aria-label="The task's recording" onError={() => setUnplayable(url)} />;
  }
  return (
    <div class="unloaded">
      <p class="address">{url}</p>
      <p class="quiet">
        {media.state !== 'barred'
          ? 'It could not be loaded. It may be gone, need a login, lead to another site, or be neither a picture nor a recording.'
          : savedAt
            ? 'A saved report loads nothing.'
            : media.origin === undefined
              ? 'Only an address that starts with http or https can be shown.'
              : [
                  'This site is not on the list that the page may load from. To allow it, start the service with ',
                  <code>--content-origins {media.origin}</code>,
                  '.',
                ]}
      </p>
    </div>
  );
}
