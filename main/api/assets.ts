import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { RENDERER_FOLDER } from '../installation.ts';

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.ttf': 'font/ttf',
};

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "worker-src 'self'",
  "connect-src 'self'",
  // Monaco writes its theme into style elements.
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

export interface Asset {
  body: Uint8Array<ArrayBuffer>;
  headers: Record<string, string>;
}

/** A file of the built renderer, with the headers that both hosts send. */
export async function readAsset(path: string): Promise<Asset | undefined> {
  const name = path || 'index.html';
  if (!/^(assets\/)?\w[\w.-]*$/.test(name)) return undefined;
  const body = await readFile(join(RENDERER_FOLDER, name)).catch(() => undefined);
  const headers = {
    'Content-Type': MEDIA_TYPES[extname(name)] ?? 'application/octet-stream',
    'Content-Security-Policy': CONTENT_SECURITY_POLICY,
    'X-Content-Type-Options': 'nosniff',
    'Referrer-Policy': 'no-referrer',
    'Cache-Control': name.startsWith('assets/') ? 'max-age=86400' : 'no-store',
  };
  return body && { body, headers };
}
