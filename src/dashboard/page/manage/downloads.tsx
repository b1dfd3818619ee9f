import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { DownloadButton, SaveButton } from '../parts/download.js';
import { Card, Heading } from '../parts/layout.js';
import { ofProject, type Parameters } from '../data/service.js';

export function DownloadsView({ project }: { project: string }): VNode {
  const [first, setFirst] = useState('');
  const [last, setLast] = useState('');
  const get = async (route: string, parameters?: Parameters): Promise<Blob> =>
    (await ofProject(project, route, parameters)).blob();
  const day = (name: string, value: string, set: (value: string) => void): VNode => (
    <label class="field">
      {name}
      <input type="date" value={value} onInput={({ currentTarget }) => set(currentTarget.value)} />
    </label>
  );
  return (
    <div class="stack column">
      <Heading title="Downloads">Each file is made from the project as it stands now.</Heading>
      <Offer title="The labels" text="A row for each task: its label, how sure that is, and its status.">
        <DownloadButton project={project} table="labels" />
      </Offer>
      <Offer
        title="The workers"
        text="A row for each worker, over all their work. Usefulness is the column “quality”, from 0 to 1."
      >
        <DownloadButton project={project} table="workers" />
      </Offer>
      <Offer
        title="Statements, for paying workers"
        text="Each worker's votes in a period, their accuracy with its likely range, and their flags. Days are in your own time zone. Leave them empty for all time."
      >
        {day('First day', first, setFirst)}
        {day('Last day', last, setLast)}
        <SaveButton
          project={project}
          file="statements.csv"
          get={() => get('statements', { format: 'csv', from: midnight(first, 0), to: midnight(last, 1) })}
        >
          Statements CSV
        </SaveButton>
      </Offer>
      <Offer
        title="The whole project"
        text="Its votes, tasks, gold and settings, to keep or to move. To load it again, drop it on this page or send it with bila produce."
      >
        <SaveButton project={project} file="export.jsonl" get={() => get('export')}>
          Export the project
        </SaveButton>
      </Offer>
    </div>
  );
}

/** The start of a day, or of one some days later, where the reader is. */
function midnight(day: string, later: number): string | undefined {
  if (day === '') return undefined;
  const date = new Date(`${day}T00:00`);
  date.setDate(date.getDate() + later);
  return date.toISOString();
}

function Offer({
  title,
  text,
  children,
}: {
  title: string;
  text: string;
  children: ComponentChildren;
}): VNode {
  return (
    <Card title={title}>
      <p class="quiet">{text}</p>
      <div class="fields">{children}</div>
    </Card>
  );
}
