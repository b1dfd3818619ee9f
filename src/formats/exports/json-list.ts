/** A list in JSON, an item a line, without ever holding all of it. */
export function* jsonList(items: Iterable<object>): Generator<string> {
  let before = '\n';
  yield '[';
  for (const item of items) {
    yield before + JSON.stringify(item);
    before = ',\n';
  }
  yield '\n]';
}
