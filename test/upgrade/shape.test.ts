import { expect, test } from 'vitest';
import { lostInText } from './shape.js';

test.each([
  ['task,label\nt1,a', 'task,label,more\nt1,b,1', 0],
  ['task,label\nt1,a', 'task,more,label\nt1,1,a', 1],
  ['data set  accuracy\nrte  .9', 'data set  F1\nrte  .9', 1],
  ['{"a":1,"b":[{"c":null}]}', '{"a":2,"new":1,"b":[{"c":"x"}]}', 0],
  ['{"a":1,"b":2}', '{"b":2,"a":1}', 1],
  ['{\n  "a": [\n    {"b": 1}\n  ]\n}\n', '{"a":[{"b":"1"}]}', 1],
  ['{"type":"x","a":1}\n{"type":"y"}\n', '{"type":"y"}\n{"type":"x"}\n', 1],
  ['words', '', 1],
])('from %j to %j, the comparison finds %i losses', (earlier, later, losses) => {
  expect(lostInText(earlier, later)).toHaveLength(losses);
});
