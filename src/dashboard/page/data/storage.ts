/** A value in the browser's storage. Where storage is blocked, it lasts until the page is left. */
class Remembered {
  readonly #key: string;
  readonly #storage: () => Storage;
  #value: string | null = null;

  constructor(key: string, storage: () => Storage) {
    this.#key = key;
    this.#storage = storage;
    unlessBlocked(() => (this.#value = storage().getItem(key)));
  }

  get(): string | null {
    return this.#value || null;
  }

  set(value: string): void {
    this.#value = value;
    unlessBlocked(() => this.#storage().setItem(this.#key, value));
  }
}

function unlessBlocked(use: () => unknown): void {
  try {
    use();
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
  }
}

/** For this tab alone, so that a shared computer keeps no secret. */
export const token = new Remembered('bila-token', () => sessionStorage);
/** The project that files were being sent to. If it is still here later, only some of them arrived. */
export const unfinished = new Remembered('bila-unfinished', () => localStorage);
export const theme = new Remembered('bila-theme', () => localStorage);
