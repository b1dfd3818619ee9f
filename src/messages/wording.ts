import type { Certified } from './project-view.js';

/** Someone's text inside a message of ours: short, and with no control characters. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? noun : plural}`;
}

/** The first few of `names`, and how many more there are. */
export function listed(names: readonly string[], most = 8): string {
  return names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}

export function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

/** Such as `1,200 labels, 90% right or more at a risk of 10%; about 40 more audits would certify more`. */
export function certifiedText({ labels, target, risk, moreAudits }: Certified): string {
  const rate = `${Number((100 * target).toFixed(4))}% right or more`;
  const next =
    moreAudits && `about ${counted(moreAudits, 'more audit')} would certify ${labels > 0 ? 'more' : 'some'}`;
  if (labels === 0) return next ? `none yet; ${next}` : `none; the audits show no labels to be ${rate}`;
  return `${counted(labels, 'label')}, ${rate} at a risk of ${percent(risk)}${next ? `; ${next}` : ''}`;
}
