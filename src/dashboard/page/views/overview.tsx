import type { VNode } from 'preact';
import type { ProjectReport } from '../../../messages/project-view.js';
import type { Overview } from '../../source.js';
import { useQuery, useConnection } from '../data/queries.js';
import { brief, count, counted, percent, sum } from '../figures.js';
import { KINDS } from '../kinds.js';
import { Alerts } from '../parts/alerts.js';
import { Await, Notice } from '../parts/await.js';
import { DownloadButton } from '../parts/download.js';
import { LabelSummary } from '../charts/label-summary.js';
import { Habits } from '../charts/habits.js';
import { Histogram } from '../charts/histogram.js';
import { Icon } from '../parts/icon.js';
import { Card, Heading, Nothing, Scroller } from '../parts/layout.js';
import { Models } from '../charts/models.js';
import { Name } from '../parts/names.js';
import { type Part, Ring } from '../charts/ring.js';
import { Throughput } from '../charts/throughput.js';
import { Glossary } from '../parts/glossary.js';
import { Sources } from '../charts/sources.js';
import { linkTo } from '../place.js';
import { baselineText, textOf, toneOf, type Word } from '../words.js';
import { Classes, Confused, Figures } from './overview-cards.js';

/** Any project has one vote a task as it begins. */
const FEW_TASKS = 20;

const TERMS: [string, string][] = [
  ['Label', 'The answer that is worked out for a task from all its votes. Better workers count for more.'],
  ['Audit', 'Your own answer to a task that was drawn at random. It measures the labels, and changes none.'],
];

export function OverviewView({ project }: { project: string }): VNode {
  const result = useQuery((source) => source.overview(project), []);
  return <Await result={result}>{(overview) => <Panels {...overview} />}</Await>;
}

function Panels(overview: Overview): VNode {
  const {
    answer,
    report,
    alerts,
    throughput,
    settings,
    digest,
    baseline,
    workerCounts,
    crowd = {},
  } = overview;
  const { canManage } = useConnection();
  const weak = Math.min(workerCounts?.weak ?? 0, report.workerStatuses.ok);
  const crowdParts: Word[] = [
    'ok',
    'weak',
    ...(KINDS[answer].isClass ? ['swapped' as const] : []),
    'spammer',
    'unknown',
  ];
  const { project, tasks, votes, workers, labels, workerStatuses } = report;
  const kind = KINDS[answer];
  const raised = sum(Object.values(report.alerts));
  return (
    <>
      <Heading
        title={<Name text={project} />}
        actions={[
          canManage && (
            <a class="button" href={linkTo({ project, view: 'load', into: project })}>
              <Icon name="upload" />
              Add files
            </a>
          ),
          <DownloadButton project={project} table="labels" />,
          <DownloadButton project={project} table="workers" />,
        ]}
      >
        {counted(votes, 'vote')} on {counted(tasks, kind.subject)} from {counted(workers, 'worker')} · answers
        are {kind.title}
        {!!overview.unlabelled && ` · ${counted(overview.unlabelled, 'more task')} waiting for a first vote`}
      </Heading>
      {answer !== 'pair' && tasks >= FEW_TASKS && report.votesPerTask === 1 && labels.gold === 0 && (
        <Notice>
          With one vote a task and no gold, each label is just its vote, and no worker can be judged. Give
          some tasks to a second worker, or add gold answers.
        </Notice>
      )}
      {settings.closed && <Notice>This project is closed, and takes no more votes or answers.</Notice>}
      {report.warnings.map(({ message }) => (
        <Notice>{message}</Notice>
      ))}
      <Figures answer={answer} {...report} {...settings} />
      <p class="footnote meaning">
        {kind.right} {baseline && baselineText(baseline)}
      </p>
      <div class="overview">
        <div class={answer === 'class' ? 'panels' : 'panels own'}>
          <Card
            title="Progress"
            note={
              canManage ? (
                <a href={linkTo({ project, view: 'review' })}>Review the unsure ones</a>
              ) : (
                <a href={linkTo({ project, view: 'tasks' })}>{kind.list}</a>
              )
            }
          >
            <Ring
              parts={partsOf(labels, ['settled', 'gold', 'exhausted', 'open'])}
              figure={percent((labels.settled + labels.gold) / (tasks || 1))}
              caption="decided"
            />
            {answer !== 'pair' && <p class="footnote">{certifiedText(report.certified)}</p>}
          </Card>
          <Card title="Crowd" note={<a href={linkTo({ project, view: 'workers' })}>All workers</a>}>
            <Ring
              parts={partsOf({ ...workerStatuses, ok: workerStatuses.ok - weak, weak }, crowdParts)}
              figure={brief(workers)}
              caption={workers === 1 ? 'worker' : 'workers'}
            />
            {!!workerCounts?.banned && (
              <p class="footnote">
                {count(workerCounts.banned)} of them {workerCounts.banned === 1 ? 'is' : 'are'} banned.
              </p>
            )}
          </Card>
          {answer !== 'class' && [
            kind.isClass || !digest ? (
              <Classes answer={answer} {...report} />
            ) : (
              <LabelSummary project={project} answer={answer} {...digest} />
            ),
            <Habits answer={answer} crowd={crowd} />,
          ]}
          {throughput && <Throughput {...throughput} />}
          <Card title="How sure the labels are" note={`${kind.subject}s at each level`}>
            <Histogram bins={report.confidence} />
          </Card>
          {answer === 'class' && [<Classes answer={answer} {...report} />, <Confused {...report} />]}
        </div>
        <div class="feed">
          <Card title="Recent alerts" note={raised > alerts.length && `${alerts.length} of ${count(raised)}`}>
            {alerts.length > 0 ? (
              <Scroller label="Alerts">
                <Alerts alerts={alerts} />
              </Scroller>
            ) : (
              <Nothing icon="bell">
                <b>No alerts</b> Spammers, {kind.isClass && 'mixed-up classes, '}copying and falls in accuracy
                are reported here.
              </Nothing>
            )}
          </Card>
        </div>
      </div>
      {report.sources.length > 0 && <Sources {...report} />}
      {report.models.length > 0 && <Models models={report.models} />}
      <Glossary
        terms={TERMS}
        words={['settled', 'gold', 'exhausted', 'open', ...crowdParts, ...alerts.map(({ kind }) => kind)]}
      />
    </>
  );
}

function partsOf(counts: Partial<Record<Word, number>>, order: Word[]): Part[] {
  return order.map((word) => ({ name: textOf(word), value: counts[word] ?? 0, tone: toneOf(word) }));
}

function certifiedText({ labels, target, risk, moreAudits }: ProjectReport['certified']): string {
  const rate = `at least ${Number((100 * target).toFixed(4))}% right`;
  const more = moreAudits && `About ${counted(moreAudits, 'more audit')} could show`;
  if (labels === 0)
    return more ? `${more} which labels are ${rate}.` : `Audits show no labels to be ${rate}.`;
  const shown = `Audits show ${counted(labels, 'label')} to be ${rate}, with a ${percent(risk)} chance that they mislead.`;
  return more ? `${shown} ${more} it of more.` : shown;
}
