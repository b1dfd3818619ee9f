import type { TaskContent } from '../../../messages/chunk.js';
import { LIMITS } from '../../../messages/limits.js';
import type { Fields } from '../../checks/field.js';
import type { Header } from '../../layouts/header.js';
import { isContent, isId } from '../../layouts/hints.js';

const ADDRESS =
  /^([a-z][a-z\d+]*:\/\/|\/data\/)\S+$|^[^\n]{1,200}\.(jpe?g|png|gif|webp|tiff?|bmp|wav|mp[34]|ogg|flac)$/i;

/** What a task showed, from the data that a tool was given for it. What is too large for a task is left out. */
export function contentOf(data: Fields, size: Fields = {}): TaskContent {
  const texts = Object.entries(data).filter(
    (entry): entry is [string, string] => typeof entry[1] === 'string' && !/^data:\w+\/|^\s*$/.test(entry[1]),
  );
  const url = texts.find(([, value]) => ADDRESS.test(value))?.[1];
  const words = texts.filter(([name, value]) => !ADDRESS.test(value) && !isId(name));
  const [, text] =
    words.find(([name]) => name === 'text') ??
    words.find(([name]) => isContent(name)) ??
    (words.length === 1 ? words[0] : []);
  const [width, height] = [Number(size.width), Number(size.height)];
  return {
    ...(text?.isWellFormed() && text.length <= LIMITS.taskText && { text }),
    ...(url?.isWellFormed() && Buffer.byteLength(url) <= LIMITS.idBytes && { url }),
    ...(width > 0 && height > 0 && Number.isFinite(width * height) && { width, height }),
  };
}

/** The cells of some columns as a task's data, by their names after `prefix`. */
export function dataIn(header: Header, cells: readonly unknown[], columns: number[], prefix = ''): Fields {
  return Object.fromEntries(
    columns.map((column) => [header.names[column].slice(prefix.length), cells[column]]),
  );
}
