import type { VNode } from 'preact';
import type { ProjectReport } from '../../../messages/project-view.js';
import { certifiedText } from '../../../messages/wording.js';
import type { OfKind, Overview } from '../../source.js';
import { useAnswer } from '../answers.js';
import { brief, count, counted, decimal, percent, sum } from '../figures.js';
import { KINDS } from '../kinds.js';
import { Alerts } from '../parts/alerts.js';
import { Await, Notice } from '../parts/await.js';
import { Bar, BarList, Interval } from '../parts/bars.js';
import { DownloadButton } from '../parts/download.js';
import { Found } from '../parts/found.js';
import { Habits } from '../parts/habits.js';
import { Histogram } from '../parts/histogram.js';
import { Icon } from '../parts/icon.js';
import { Card, Heading, Nothing, Scroller, Tile } from '../parts/layout.js';
import { Models } from '../parts/models.js';
import { Name, TONES } from '../parts/names.js';
import { type Part, Ring } from '../parts/ring.js';
import { Throughput } from '../parts/throughput.js';
import { linkTo } from '../place.js';

const MOST_BARS = 5;
/** Any project has one vote a task as it begins. */
const FEW_TASKS = 20;

export function OverviewView({ project }: { project: string }): VNode {
  const answer = useAnswer((source) => source.overview(project), []);
  return <Await answer={answer}>{(overview) => <Panels {...overview} />}</Await>;
}

function Panels({ answer, report, alerts, throughput, settings, digest, crowd = {} }: Overview): VNode {
  const { project, tasks, votes, workers, labels, workerStatuses, model } = report;
  const kind = KINDS[answer];
  const raised = sum(Object.values(report.alerts));
  return (
    <>
      <Heading
        title={<Name text={project} />}
        actions={[
          <DownloadButton project={project} table="labels" />,
          <DownloadButton project={project} table="workers" />,
        ]}
      >
        {counted(votes, 'vote')} on {counted(tasks, kind.subject)} from {counted(workers, 'worker')} ·{' '}
        {answer === 'class' ? `model\u00a0${model}` : kind.title}
      </Heading>
      {answer !== 'pair' && tasks >= FEW_TASKS && report.votesPerTask === 1 && labels.gold === 0 && (
        <Notice>
          With one vote a task and no gold, each label is just its vote, and no worker can be judged. Give
          some tasks to a second worker, or add gold answers.
        </Notice>
      )}
      {report.warnings.map(({ message }) => (
        <Notice>{message}</Notice>
      ))}
      <Figures answer={answer} {...report} {...settings} />
      {kind.right && <p class="footnote meaning">{kind.right}</p>}
      <div class="overview">
        <div class={answer === 'class' ? 'panels' : 'panels own'}>
          <Card title="Progress" note={<a href={linkTo({ project, view: 'tasks' })}>{kind.list}</a>}>
            <Ring
              parts={partsOf(labels, ['settled', 'gold', 'exhausted', 'open'])}
              figure={percent((labels.settled + labels.gold) / (tasks || 1))}
              caption="decided"
            />
            {answer !== 'pair' && <p class="footnote">Certified: {certifiedText(report.certified)}.</p>}
          </Card>
          <Card title="Crowd" note={<a href={linkTo({ project, view: 'workers' })}>All workers</a>}>
            <Ring
              parts={partsOf(workerStatuses, [
                'ok',
                ...(kind.isClass || workerStatuses.swapped > 0 ? ['swapped' as const] : []),
                'spammer',
                'unknown',
              ])}
              figure={brief(workers)}
              caption={workers === 1 ? 'worker' : 'workers'}
            />
          </Card>
          {answer !== 'class' && [
            kind.isClass || !digest ? (
              <Classes answer={answer} {...report} />
            ) : (
              <Found project={project} answer={answer} {...digest} />
            ),
            <Habits answer={answer} crowd={crowd} />,
          ]}
          {throughput && <Throughput {...throughput} />}
          <Card title="Confidence" note={`${answer === 'pair' ? 'items' : 'labels'} in each tenth`}>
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
                <b>No alerts</b> Spammers, {kind.isClass && 'swapped classes, '}copying and falls in accuracy
                are reported here.
              </Nothing>
            )}
          </Card>
        </div>
      </div>
      {report.models.length > 0 && <Models models={report.models} />}
    </>
  );
}

function partsOf<Status extends keyof typeof TONES>(counts: Record<Status, number>, order: Status[]): Part[] {
  return order.map((name) => ({ name, value: counts[name], tone: TONES[name] }));
}

function Figures(report: ProjectReport & Overview['settings'] & OfKind): VNode {
  const { subject, isClass } = KINDS[report.answer];
  const { expectedAccuracy: expected, auditedAccuracy: audited, audits, alpha, votesPerTask } = report;
  return (
    <div class="tiles">
      <Tile
        title="Expected accuracy"
        value={expected === null ? null : percent(expected, 1)}
        chart={<Bar share={expected ?? 0} />}
      >
        {alpha === null && audits === 0
          ? 'Mostly an assumption, so far'
          : report.knownAnswers > 0
            ? `Corrected by ${counted(report.knownAnswers, 'known answer')}`
            : 'The mean confidence of the labels'}
      </Tile>
      <Tile
        title="Audited accuracy"
        value={audited && percent(audited.value, 1)}
        chart={audited ? <Interval {...audited} /> : <Bar share={0} />}
      >
        {audited
          ? `${percent(audited.low, 1)} to ${percent(audited.high, 1)}, on ${counted(audits, 'audit')}`
          : 'Send audits to measure it'}
      </Tile>
      <Tile
        title="Agreement"
        value={alpha === null ? null : decimal(alpha)}
        chart={<Bar share={alpha ?? 0} />}
      >
        {alpha === null
          ? `Needs shared tasks, and two ${isClass ? 'classes' : 'answers'}`
          : "Krippendorff's alpha, where 0 is chance"}
      </Tile>
      <Tile
        title={subject === 'item' ? 'Votes an item' : 'Votes a task'}
        value={votesPerTask?.toFixed(1) ?? null}
        chart={<Bar share={(votesPerTask ?? 0) / report.maxVotes} />}
      >
        Until {Number((100 * report.targetConfidence).toFixed(4))}% sure, or{' '}
        {counted(report.maxVotes, 'vote')}
        {subject === 'item' && ' a pair'}
      </Tile>
    </div>
  );
}

function Classes({ answer, classes, differFromCount }: ProjectReport & OfKind): VNode {
  const kept = classes.toSorted((first, second) => second.share - first.share).slice(0, MOST_BARS);
  const largest = answer === 'ordinal' ? classes.filter((one) => kept.includes(one)) : kept;
  const note = largest.length < classes.length ? `the largest of ${classes.length}` : 'share of the labels';
  return (
    <Card title="Classes" note={note}>
      {classes.length > 0 ? (
        <BarList
          relative={classes.length > MOST_BARS}
          rows={largest.map(({ name, share }) => ({ name: <Name text={name} />, share }))}
        />
      ) : (
        <Nothing>None yet.</Nothing>
      )}
      {differFromCount !== null && (
        <p class="footnote">{percent(differFromCount, 1)} of the labels differ from a plain count.</p>
      )}
    </Card>
  );
}

function Confused({ confused, classes }: ProjectReport): VNode {
  const rows = confused.slice(0, MOST_BARS).map(({ classes: [first, second], share }) => ({
    name: [<Name text={first} />, <Icon name="swap" />, <Name text={second} />],
    share,
    tone: 'amber',
  }));
  return (
    <Card title="Most confused" note="share of all disagreement">
      {rows.length > 0 ? (
        <BarList relative={classes.length > MOST_BARS} rows={rows} />
      ) : (
        <Nothing>No two workers have disagreed.</Nothing>
      )}
      {rows.length > 0 && classes.length === 2 && (
        <p class="footnote">With two classes, there is no other pair.</p>
      )}
    </Card>
  );
}
