import type { ComponentChildren, VNode } from 'preact';
import { linkTo, type Place } from '../place.js';
import { Icon, type IconName } from './icon.js';

interface HeadingProps {
  title: ComponentChildren;
  /** The list that this screen belongs to. */
  back?: { name: string; place: Place };
  badges?: ComponentChildren;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Heading({ title, back, badges, actions, children }: HeadingProps): VNode {
  return (
    <div class="heading">
      <div>
        {back && (
          <a class="back" href={linkTo(back.place)}>
            <Icon name="left" />
            {back.name}
          </a>
        )}
        <div class="title">
          <h1>{title}</h1>
          {badges}
        </div>
        <p class="quiet">{children}</p>
      </div>
      {actions && <div class="actions">{actions}</div>}
    </div>
  );
}

interface CardProps {
  title: string;
  note?: ComponentChildren;
  children: ComponentChildren;
}

export function Card({ title, note, children }: CardProps): VNode {
  return (
    <section class="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {note && <span class="quiet">{note}</span>}
      </header>
      {children}
    </section>
  );
}

interface TileProps {
  title: string;
  /** Null where nothing supports a figure yet. */
  value: ComponentChildren;
  chart: ComponentChildren;
  children: ComponentChildren;
}

/** One figure, and a line on what it means. */
export function Tile({ title, value, chart, children }: TileProps): VNode {
  return (
    <section class="card tile" aria-label={title}>
      <h2>{title}</h2>
      <p class={value === null ? 'figure unknown' : 'figure'}>{value ?? 'Unknown'}</p>
      {chart}
      <p class="quiet">{children}</p>
    </section>
  );
}

export function Nothing({ icon, children }: { icon?: IconName; children: ComponentChildren }): VNode {
  return (
    <p class="nothing">
      {icon && <Icon name={icon} />}
      {children}
    </p>
  );
}

/** On a narrow screen a wide table scrolls, and the keyboard has to be able to scroll it. */
export function Scroller({ label, children }: { label: string; children: ComponentChildren }): VNode {
  return (
    <div class="scroller" role="group" aria-label={label} tabIndex={0}>
      {children}
    </div>
  );
}
