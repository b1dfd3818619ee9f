import type { VNode } from 'preact';
import type { Choices, Contents, FilesReading } from '../../files/reading.js';
import { count, counted, titled } from '../figures.js';
import { KINDS } from '../kinds.js';
import { Card, Scroller } from '../parts/layout.js';
import { Name } from '../parts/names.js';

const FILES_SHOWN = 6;
const LISTED = new Intl.ListFormat('en');

/** What `bila inspect` would print. */
export function Preview({
  reading,
  onAdvice,
}: {
  reading: FilesReading;
  onAdvice: (choices: Choices) => void;
}): VNode {
  const { answer, files, firstVotes, summary, contents, problem } = reading;
  const isCaution = (line: string): boolean => /^(warning|note): |: skipped \d/.test(line);
  return (
    <Card title="How it was read" note={contents && `answers are ${KINDS[answer].title}`}>
      <div class="stack">
        {problem && (
          <div class="notice" role="alert">
            <b>
              {problem.advice.length > 0 ? 'This needs your decision.' : 'This cannot be loaded as it is.'}
            </b>
            <p class="lines">{problem.message}</p>
            <div class="advice">
              {problem.advice.map(({ meaning, flags, choices }) => (
                <button key={flags} onClick={() => onAdvice(choices)}>
                  {titled(meaning || meaningOf(choices))} <code>{flags}</code>
                </button>
              ))}
            </div>
          </div>
        )}
        {contents && <Counts {...contents} subject={KINDS[answer].subject} />}
        {summary.filter(isCaution).map((line) => (
          <p class="notice">{line.replace(/^(warning|note): /, '')}</p>
        ))}
        <div class="readings">
          <div>
            {files.slice(0, FILES_SHOWN).map(({ name, roles }) => (
              <div class="roles">
                <h3>{name}</h3>
                <dl>
                  {roles.map(([role, columns]) => [
                    <dt>{role === 'label' ? 'answer' : role}</dt>,
                    <dd>{columns}</dd>,
                  ])}
                </dl>
              </div>
            ))}
            {files.length > FILES_SHOWN && (
              <p class="quiet">and {counted(files.length - FILES_SHOWN, 'more file')}</p>
            )}
          </div>
          {firstVotes.length > 0 && (
            <div>
              <h3>The first votes{problem && ', as far as they were understood'}</h3>
              <Scroller label="The first votes">
                <table class="rows tight">
                  <thead>
                    <tr>
                      {['Task', 'Worker', 'Answer'].map((title) => (
                        <th>{title}</th>
                      ))}
                    </tr>
                  </thead>
                  <tbody>
                    {firstVotes.map((cells) => (
                      <tr>
                        {cells.map((cell) => (
                          <td>
                            <Name text={cell} />
                          </td>
                        ))}
                      </tr>
                    ))}
                  </tbody>
                </table>
              </Scroller>
            </div>
          )}
        </div>
        <div class="quiet lines remarks">{summary.filter((line) => !isCaution(line)).join('\n')}</div>
      </div>
    </Card>
  );
}

/** For advice that the readers leave to its flags, such as `--label-column stars`. */
function meaningOf(choices: Choices): string {
  const parts = Object.entries(choices).map(([key, value]) => {
    const name = key.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
    return typeof value === 'boolean' ? `${value ? '' : 'no '}${name}` : `the ${name} “${String(value)}”`;
  });
  return `read it with ${LISTED.format(parts)}`;
}

function Counts({
  items,
  tasks,
  workers,
  classes,
  classCount,
  subject,
}: Contents & { subject: string }): VNode {
  const others = [
    items.tasks > 0 && `the contents of ${counted(items.tasks, 'task')}`,
    items.gold > 0 && counted(items.gold, 'gold answer'),
    items.audits > 0 && counted(items.audits, 'audit'),
    items.predictions > 0 && counted(items.predictions, 'prediction'),
    items.workers > 0 && `${counted(items.workers, 'change')} to workers, such as a ban`,
  ].filter((part) => part !== false);
  return (
    <div>
      <p class="headline">
        {items.votes > 0
          ? `${counted(items.votes, 'vote')} on ${counted(tasks, subject)} from ${counted(workers, 'worker')}`
          : 'No votes'}
      </p>
      {others.length > 0 && <p>Also {LISTED.format(others)}.</p>}
      {classes.length > 0 && (
        <ul class="tallies" aria-label="Votes by class">
          {classes.map(([name, votes]) => (
            <li>
              <Name text={name} /> <span class="quiet">{count(votes)}</span>
            </li>
          ))}
          {classCount > classes.length && (
            <li class="quiet">and {count(classCount - classes.length)} more</li>
          )}
        </ul>
      )}
    </div>
  );
}
