import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { listen } from '../../main/server/listen'
import { readPages } from '../../main/server/pages'
import { MOST_MESSAGE_BYTES } from '../../preload/protocol'

const listeners = new Set()
const bench = {
  handle: async (message) => ({ id: message.id, result: message.name }),
  subscribe(listener) {
    listeners.add(listener)
    return () => listeners.delete(listener)
  },
}
let folder, pages, server, url

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'l4bench-pages-'))
  mkdirSync(join(folder, 'renderer/assets'), { recursive: true })
  writeFileSync(join(folder, 'renderer/index.html'), 'the page')
  writeFileSync(join(folder, 'renderer/assets/app.js'), 'the script')
  writeFileSync(join(folder, 'private.txt'), 'not served')
  pages = readPages(join(folder, 'renderer'))
  server = await listen(bench, pages, 0)
  url = new URL(server.url)
})

afterAll(async () => {
  await server.close()
  rmSync(folder, { recursive: true })
})

/** Unlike `fetch`, this sends the path and the Host header as they are. */
async function get(path, options = {}) {
  const [response] = await once(request({ host: url.hostname, port: url.port, path, ...options }).end(), 'response')
  return { status: response.statusCode, headers: response.headers, body: (await response.toArray()).join('') }
}

async function connect(query = url.search, options = { origin: url.origin }) {
  const socket = new WebSocket(`ws://${url.host}/${query}`, options)
  await once(socket, 'open')
  return socket
}

describe('pages', () => {
  test('the printed URL is on loopback and gives the page under a strict policy', async () => {
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[\w-]{32}$/)
    const { status, headers, body } = await get(`/${url.search}`)
    expect([status, body]).toEqual([200, 'the page'])
    expect(headers['content-security-policy']).toContain("default-src 'none'; script-src 'self';")
    expect(headers['referrer-policy']).toBe('no-referrer')
    expect((await get('/assets/app.js')).headers['content-type']).toContain('text/javascript')
  })

  test.each(['', '?token=', '?token=short', `?token=${'a'.repeat(32)}`, `?token=${'%C3%A9'.repeat(32)}`])(
    'the page and the socket are refused with the query "%s"',
    async (query) => {
      expect((await get(`/${query}`)).status).toBe(403)
      await expect(connect(query)).rejects.toThrow('403')
    },
  )

  test.each(['bench.example', '127.0.0.1.example', 'localhost.example:80'])('the Host %s is refused', async (host) => {
    expect((await get(`/${url.search}`, { headers: { host } })).status).toBe(403)
    await expect(connect(url.search, { origin: `http://${host}`, headers: { host } })).rejects.toThrow('403')
  })

  test('a tunnel may change the port', async () => {
    expect((await get(`/${url.search}`, { headers: { host: 'localhost:9000' } })).status).toBe(200)
  })

  test.each(['http://bench.example', 'http://127.0.0.1:1', 'null'])('the Origin %s is refused', async (origin) => {
    expect((await get(`/${url.search}`, { headers: { origin } })).status).toBe(403)
    await expect(connect(url.search, { origin })).rejects.toThrow('403')
  })

  test.each(['/../private.txt', '/assets/../../private.txt', '/assets/%2e%2e%2f%2e%2e%2fprivate.txt', '//', '/%'])(
    'the path %s finds nothing',
    async (path) => expect((await get(path + url.search)).status).toBe(404),
  )

  test('nothing can be posted', async () => {
    expect((await get(`/${url.search}`, { method: 'POST' })).status).toBe(405)
  })
})

describe('the socket', () => {
  test('needs an Origin', async () => {
    await expect(connect(url.search, {})).rejects.toThrow('403')
  })

  test('carries replies and events until it closes', async () => {
    const socket = await connect()
    const next = async () => JSON.parse((await once(socket, 'message'))[0])
    socket.send(JSON.stringify({ id: 7, name: 'hello' }))
    expect(await next()).toEqual({ id: 7, result: 'hello' })
    for (const listener of listeners) listener({ event: 'notice' })
    expect(await next()).toEqual({ event: 'notice' })
    socket.close()
    await vi.waitFor(() => expect(listeners.size).toBe(0), 10_000)
  })

  test.each([
    ['not JSON', () => '{', 1007],
    ['too large', () => Buffer.alloc(MOST_MESSAGE_BYTES + 1), 1009],
  ])('closes at a message that is %s, and the server lives on', async (_, message, code) => {
    const socket = await connect()
    socket.send(message())
    expect((await once(socket, 'close'))[0]).toBe(code)
    expect((await get(`/${url.search}`)).status).toBe(200)
  })
})

test('a taken port is named, and each server has its own token', async () => {
  await expect(listen(bench, pages, Number(url.port))).rejects.toThrow(
    `--port ${url.port}: another program is listening`,
  )
  const other = await listen(bench, pages, 0)
  expect(new URL(other.url).search).not.toBe(url.search)
  await other.close()
})
