import { readdirSync, readFileSync } from 'node:fs'
import { extname, join } from 'node:path'

export interface Page {
  readonly body: Buffer<ArrayBuffer>
  readonly headers: Record<string, string>
}

export type Pages = ReadonlyMap<string, Page>

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
}

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  // xterm.js writes its colours and cell sizes into style elements.
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ')

function read(file: string): Page {
  return {
    body: readFileSync(file),
    headers: {
      'Content-Type': TYPES[extname(file)] ?? 'application/octet-stream',
      'Content-Security-Policy': POLICY,
      'Cross-Origin-Resource-Policy': 'same-origin',
      'X-Content-Type-Options': 'nosniff',
      'Referrer-Policy': 'no-referrer',
      'Cache-Control': 'no-store',
    },
  }
}

/** The built renderer by URL path, for both hosts. It is read once, so that no request ever names a file. */
export function readPages(folder = join(__dirname, '../renderer')): Pages {
  const pages = new Map([['/', read(join(folder, 'index.html'))]])
  for (const name of readdirSync(join(folder, 'assets')))
    pages.set(`/assets/${name}`, read(join(folder, 'assets', name)))
  return pages
}
