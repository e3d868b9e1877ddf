import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { type WebSocket, WebSocketServer } from 'ws'
import { MOST_MESSAGE_BYTES } from '../../preload/protocol'
import type { BenchHost } from '../bench/host'
import { InputError } from '../input-error'
import { reasonOf } from '../system-error'
import { hasLoopbackHost, hasOwnOrigin, hasToken, pathOf } from './guards'
import type { Pages } from './pages'

export interface Server {
  readonly url: string
  close(): Promise<void>
}

type Bench = Pick<BenchHost, 'handle' | 'subscribe'>

/** A client this far behind has stopped reading; it gets everything afresh when it reconnects. */
const MOST_UNSENT_BYTES = 32 * 2 ** 20
const CLOSE_NOT_JSON = 1007

const LISTEN_ERRORS: Record<string, string> = {
  EADDRINUSE: 'another program is listening on this port; choose another, or leave --port out for a free one',
  EACCES: 'this user may not listen on this port; choose one above 1023',
}

function answer(request: IncomingMessage, response: ServerResponse, pages: Pages, token: string): void {
  const refuse = (status: number, reason: string): void =>
    void response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(`${reason}\n`)
  const path = pathOf(request)
  const page = pages.get(path)
  if (!hasLoopbackHost(request)) refuse(403, 'The bench answers only to 127.0.0.1 and localhost.')
  else if (request.headers.origin && !hasOwnOrigin(request)) refuse(403, 'The bench does not answer other sites.')
  else if (request.method !== 'GET') refuse(405, 'The bench takes only GET.')
  else if (!page) refuse(404, 'No such page.')
  else if (path === '/' && !hasToken(request, token))
    refuse(403, 'Open the whole URL that l4bench printed, with its token.')
  else response.writeHead(200, page.headers).end(page.body)
}

function attend(socket: WebSocket, bench: Bench): void {
  const send = (message: object): void => {
    if (socket.bufferedAmount > MOST_UNSENT_BYTES) socket.terminate()
    else socket.send(JSON.stringify(message))
  }
  socket.on('close', bench.subscribe(send))
  // `ws` has already begun to close the socket, with a code that says why.
  socket.on('error', () => undefined)
  socket.on('message', (data) => {
    try {
      void bench.handle(JSON.parse(data.toString())).then(send)
    } catch {
      socket.close(CLOSE_NOT_JSON, 'Messages are JSON.')
    }
  })
}

/** Serves the renderer and the protocol on loopback. Port 0 is any free one. */
export async function listen(bench: Bench, pages: Pages, port: number): Promise<Server> {
  const token = randomBytes(24).toString('base64url')
  const server = createServer((request, response) => answer(request, response, pages, token))
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MOST_MESSAGE_BYTES })
  server.on('upgrade', (request, stream, head) => {
    if (hasLoopbackHost(request) && hasOwnOrigin(request) && hasToken(request, token)) {
      sockets.handleUpgrade(request, stream, head, (socket) => attend(socket, bench))
    } else {
      stream.on('error', () => stream.destroy())
      stream.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => stream.destroy())
    }
  })

  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new InputError(`--port ${port}`, LISTEN_ERRORS[error.code ?? ''] ?? reasonOf(error))
  })
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}`,
    async close(): Promise<void> {
      for (const socket of sockets.clients) socket.terminate()
      server.close().closeAllConnections()
      await once(server, 'close')
    },
  }
}
