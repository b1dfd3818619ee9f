import './styles/index.css';
import { render } from 'preact';
import { App } from './app.js';
import { liveSource } from './data/live-source.js';
import { savedSource } from './data/saved-source.js';

async function start(root: HTMLElement): Promise<void> {
  const saved = document.getElementById('saved')?.textContent;
  try {
    render(<App source={saved ? await savedSource(saved) : liveSource} />, root);
  } catch (error) {
    root.textContent = `This report is damaged, or the browser is too old for it (${String(error)}).`;
  }
}

void start(document.getElementById('app')!);
