import { timingSafeEqual } from 'node:crypto'
import type { IncomingMessage } from 'node:http'

/** Any port, because an SSH tunnel or a container may map it to another. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/

/** A site that points its own name at 127.0.0.1 still sends that name as Host. */
export function hasLoopbackHost({ headers }: IncomingMessage): boolean {
  return LOOPBACK_HOST.test(headers.host ?? '')
}

export function hasOwnOrigin({ headers }: IncomingMessage): boolean {
  return headers.origin === `http://${headers.host}`
}

export function hasToken({ url = '' }: IncomingMessage, token: string): boolean {
  const given = Buffer.from(new URLSearchParams(url.split('?')[1]).get('token') ?? '')
  const wanted = Buffer.from(token)
  return given.length === wanted.length && timingSafeEqual(given, wanted)
}

export function pathOf({ url = '' }: IncomingMessage): string {
  return url.split('?')[0]
}
