import type { VNode } from 'preact';
import { type Word, WORDS } from '../words.js';
import { Badge } from './names.js';

interface GlossaryProps {
  words: Word[];
  terms?: [term: string, meaning: string][];
}

/** What the words of a screen mean, on that screen. */
export function Glossary({ words, terms = [] }: GlossaryProps): VNode {
  return (
    <section class="card" aria-label="What the words mean">
      <header>
        <h2>What the words mean</h2>
      </header>
      <dl class="glossary">
        {terms.map(([term, meaning]) => (
          <div>
            <dt>{term}</dt>
            <dd>{meaning}</dd>
          </div>
        ))}
        {[...new Set(words)].map((word) => (
          <div>
            <dt>
              <Badge word={word} />
            </dt>
            <dd>{WORDS[word][2]}</dd>
          </div>
        ))}
      </dl>
    </section>
  );
}
