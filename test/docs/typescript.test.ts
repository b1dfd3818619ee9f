import { beforeAll, test } from 'vitest';
import { PAGES } from './pages.js';
import { applicationFolder, compile, expectToRun, programsOf } from './programs.js';

const programs = PAGES.flatMap(programsOf);
const cwd = applicationFolder();

beforeAll(() => compile(programs, cwd));

test.each(programs)('$name runs, and prints what the comments at its end say', (program) =>
  expectToRun(program, cwd),
);
