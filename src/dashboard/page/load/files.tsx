import type { VNode } from 'preact';
import { type DroppedRole, FILE_LIMITS, FILE_ROLES } from '../../files/reading.js';
import { count } from '../figures.js';
import { Icon } from '../parts/icon.js';
import { Card } from '../parts/layout.js';
import { Name } from '../parts/names.js';
import { Chooser } from './chooser.js';
import { type Dropped, ROLE_WORDS } from './dropped.js';

interface FilesProps {
  files: Dropped[];
  onAdd: (files: File[], role?: DroppedRole) => void;
  onChange: (files: Dropped[]) => void;
}

export function Files({ files, onAdd, onChange }: FilesProps): VNode {
  return (
    <Card title="Files" note={`up to ${FILE_LIMITS.megabytes} MB together`}>
      <ul class="files">
        {files.map(({ file, role }, at) => (
          <li>
            <span class="bar-name">
              <Name text={file.name} /> <small class="quiet">{count(Math.ceil(file.size / 1000))} kB</small>
            </span>
            <select
              aria-label={`What ${file.name} holds`}
              value={role}
              onChange={({ currentTarget }) =>
                onChange(files.with(at, { file, role: currentTarget.value as DroppedRole }))
              }
            >
              {FILE_ROLES.map((one) => (
                <option value={one}>{ROLE_WORDS[one]}</option>
              ))}
            </select>
            <button
              class="square"
              aria-label={`Remove ${file.name}`}
              onClick={() => onChange(files.toSpliced(at, 1))}
            >
              <Icon name="cross" />
            </button>
          </li>
        ))}
      </ul>
      <div class="fields">
        <Chooser name="More votes" onFiles={(added) => onAdd(added, 'votes')} />
        <Chooser name="Tasks' texts or pictures" onFiles={(added) => onAdd(added, 'tasks')} />
        <Chooser name="Right answers (gold)" onFiles={(added) => onAdd(added, 'gold')} />
      </div>
      <p class="footnote">
        A file of tasks has the column “task”, and “text” or “url”. A file of gold has “task” and the answer,
        as the votes have it.
      </p>
    </Card>
  );
}
