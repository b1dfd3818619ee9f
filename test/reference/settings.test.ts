import { Command, Help } from 'commander';
import { expect, test } from 'vitest';
import { addFileOptions, addLayoutOptions } from '../../src/cli/flags/files.js';
import { defaultOf, SETTINGS } from '../../src/cli/settings/config.js';
import { program } from '../../src/cli/program.js';
import { essence } from '../../src/cli/settings/setting.js';
import { code, expectReference, table } from '../support/reference.js';

function settings(...groups) {
  const rows = SETTINGS.filter(({ group }) => groups.includes(group)).map((setting) => {
    const { key, variable, shape, secret } = setting;
    const fallback = JSON.stringify(defaultOf(setting) ?? null).replaceAll('"', '');
    const choices = essence(shape).enum?.map(code).join(', ');
    const meaning = [
      shape.description,
      choices && `One of ${choices}.`,
      secret && 'A secret: it has no flag.',
    ];
    const shown = ['null', '[]', '{}'].includes(fallback) ? '' : code(fallback);
    return [code(key), code(variable), shown, meaning.filter(Boolean).join(' ')];
  });
  return table(['key', 'variable', 'default', 'meaning'], rows);
}

const flagRow = (option) => [code(option.flags), new Help().optionDescription(option)];
const isAmong = (options, { flags, description }) =>
  options.some((option) => option.flags === flags && option.description === description);

const LAYOUT = addLayoutOptions(new Command()).options;
const READING = addFileOptions(new Command()).options;

/** The flags of settings, and those for reading files, are described once and not for each command. */
function section(command) {
  const isSetting = ({ long, description }) =>
    SETTINGS.some(({ flag, shape }) => flag === long && description.startsWith(shape.description));
  const shared = [READING, LAYOUT].find((set) => set.every((option) => isAmong(command.options, option)));
  const rows = [
    ...command.registeredArguments.map((argument) => [code(argument.name()), argument.description]),
    ...command.options.filter((option) => !isSetting(option) && !isAmong(shared ?? [], option)).map(flagRow),
  ];
  const flags = command.options.filter(isSetting).map(({ long }) => code(long));
  const from = shared === LAYOUT ? `, from ${code(LAYOUT[0].long)} on` : '';
  return [
    `## \`bila ${command.name()} ${command.usage()}\``,
    command.description(),
    table(['argument or flag', 'meaning'], rows),
    shared ? `It also takes [the flags for reading files](#flags-for-reading-files)${from}.` : '',
    flags.length > 0 ? `Settings as flags: ${flags.join(', ')}.` : '',
  ].join('\n\n');
}

test('docs/settings.md has every setting', () =>
  expectReference('docs/settings.md', {
    projects: settings('engine', 'projects'),
    service: settings('server', 'log'),
    kafka: settings('kafka'),
  }));

test('docs/commands.md has every command and flag', () =>
  expectReference('docs/commands.md', {
    commands: program().commands.map(section).join('\n\n'),
    reading: table(['flag', 'meaning'], READING.map(flagRow)),
  }));

test('the help of each command explains every flag, and gives examples', () => {
  for (const command of program().commands) {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help).toMatch(new RegExp(`Examples:[^]*bila ${command.name()}`));
    expect(command.options.filter(({ description }) => !/^\S.*\w/.test(description))).toEqual([]);
  }
});
