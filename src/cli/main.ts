#!/usr/bin/env node
// The command itself is run.ts. `node dist/cli/run.js` runs it from the separate modules, as a debugger may prefer.
import { compileBundle, runBundle } from './bundle.js';

await runBundle(compileBundle(import.meta.url), import.meta.url);
