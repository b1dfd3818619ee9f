import { expect, test } from 'vitest';
import { tokensOf } from '../../src/learners/encoding/words.js';

test.each([
  ["It's 3 cafés", "it ' s 3 cafés"],
  ['コーヒーがおいしい', 'コ ー ヒ ー が お い し い'],
  ['iPhoneをかった', 'iphone を か っ た'],
  ['50บาท', '50 บ า ท'],
  ['买了iPhone手机', '买 了 iphone 手 机'],
])('a script without spaces is cut into characters, whatever stands before it: %s', (text, tokens) =>
  expect(tokensOf(text).join(' ')).toBe(tokens),
);
