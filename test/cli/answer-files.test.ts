import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readFiles, saved, savedAll } from '../formats/read.js';
import { runBila, serveBila, spawnBila } from '../support/cli.js';

/** Three workers who agree. */
const agreed = (names, ...rows) =>
  `task,worker,${names}\n${['ann', 'bob', 'cy'].flatMap((worker) => rows.map((row) => `t,${worker},${row}\n`)).join('')}`;

function folderWith(files) {
  const cwd = dirname(savedAll(files)[0]);
  return (args) => runBila(args.split(' '), { cwd });
}

describe.concurrent('bila aggregate', () => {
  test.each([
    ['labels', agreed('labels', 'a\\|b|c')],
    ['spans', agreed('tags', 'O B-X I-X')],
    ['spans', agreed('start,end,label', '0,2,X', '3,5,X')],
    ['text', agreed('text', '"- Yes, it is"')],
    ['boxes', agreed('x,y,width,height,label', '1,2,30,40,cat', '100,2,30,40,cat')],
  ])('prints %s that read back as gold (%#)', async (answer, text) => {
    const path = saved(text);
    const { stdout, stderr } = await runBila(['aggregate', path]);
    expect(stderr).toContain(`read as if with --answer ${answer}`);
    const { votes, gold } = await readFiles({ votes: [path], gold: [saved(stdout)] });
    expect(gold).toEqual([{ ...votes[0], worker: undefined }]);
  });

  test("reads later files as of the stored project's kind, and refuses another", async () => {
    const bila = folderWith({
      'lists.csv': agreed('labels', 'a|b'),
      'one.csv': 'task,worker,label\nu,ann,a\n',
      'boxes.csv': agreed('x,y,width,height', '1,2,3,4'),
    });
    await bila('aggregate lists.csv --state state');
    expect((await bila('aggregate one.csv --state state')).stdout).toMatch(/^task,labels.*\nt,a\|b.*\nu,a,/);
    for (const [args, message] of [
      ['boxes.csv', /its answers are boxes.*kind of answer is labels/],
      ['one.csv --answer text', /began with --answer labels, and cannot change to text/],
    ])
      expect(await bila(`aggregate ${args} --state state`)).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(message),
      });
  });

  test("adds to a worker's boxes as a pipe brings them", async () => {
    const bila = spawnBila(['aggregate', '-', '--stream']);
    const labels = () =>
      bila.stdout
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line))
        .filter(({ boxes }) => boxes);
    bila.child.stdin.write('task,worker,x,y,width,height,label\nt,ann,1,2,30,40,cat\n');
    await bila.until('the first box', () => labels().length > 0);
    bila.child.stdin.end('t,ann,100,2,30,40,cat\n');
    await bila.until('both boxes in one vote', () =>
      labels().some(({ boxes, votes }) => boxes.length === 2 && votes === 1),
    );
  });
});

test('bila produce gives a new project its kind, and sends nothing to one of another', async () => {
  const { url } = await serveBila(['--state', dirname(saved('')) + '/state']);
  const bila = folderWith({ 'text.csv': agreed('text', 'it purrs'), 'lists.csv': agreed('labels', 'a|b') });
  expect((await bila(`produce text.csv --url ${url}`)).stderr).toContain('Sent 3 votes');
  expect(await bila(`produce lists.csv --url ${url}`)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('the answer labels'),
  });
  expect(await (await fetch(`${url}/v1/projects/default/tasks/t`)).json()).toMatchObject({
    text: 'it purrs',
    votes: 3,
  });
});
