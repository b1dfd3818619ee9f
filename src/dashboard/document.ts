import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

/** The page as `npm run build` bundles it. This path is right from src/ and from dist/ alike. */
const BUNDLE = new URL('../../dist/dashboard/', import.meta.url);

const ICON = encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="9" fill="#0b7f74"/>' +
    '<path d="M7 9c7 0 6 7 13 7M7 16h13M7 23c7 0 6-7 13-7" fill="none" stroke="#fff" stroke-width="2.2" stroke-linecap="round"/>' +
    '<circle cx="22" cy="16" r="4" fill="#fff"/></svg>',
);

export interface PageDocument {
  html: string;
  /** Its Content-Security-Policy: only its own script and style apply, and no text can become markup. */
  policy: string;
}

interface PageOptions {
  /** A report's data, in base64. The page then shows that, and may make no request at all. */
  saved?: string;
  /** Where tasks' pictures and sounds may come from. */
  origins?: readonly string[];
}

/** The whole dashboard in one document. */
export function pageDocument({ saved, origins = [] }: PageOptions): PageDocument {
  const allowed = origins.map((origin) => new URL(origin).origin).join(' ');
  const [script, style] = ['page.js', 'page.css'].map((name) => readFileSync(new URL(name, BUNDLE), 'utf8'));
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    'font-src data:',
    `img-src data: ${allowed}`.trimEnd(),
    ...(allowed ? [`media-src ${allowed}`] : []),
    `connect-src ${saved === undefined ? "'self'" : "'none'"}`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<meta name="content-origins" content="${allowed}">
<title>bila-stream</title>
<link rel="icon" href="data:image/svg+xml,${ICON}">
<style>${style}</style>
<body>
<noscript>The dashboard of bila-stream needs JavaScript.</noscript>
<div id="app"></div>
${saved === undefined ? '' : `<script id="saved" type="application/octet-stream">${saved}</script>`}
<script>${script}</script>
</body>
</html>
`;
  return { html, policy };
}

function hashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
