import { once } from 'node:events'
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net'
import { InputError } from '../input-error'
import { reasonOf } from '../system-error'
import type { Bridge, Receiver } from './bridge'
import { feed } from './inflow'
import { Outbox } from './outbox'

const LINGER_MS = 1000

/** A raw TCP port with one client at a time. A new client takes the place of the one before. */
export class TcpBridge implements Bridge {
  readonly kind = 'tcp'
  readonly address: string
  private readonly outbox = new Outbox()
  private client: Socket | null = null
  private receive: Receiver | null = null

  private constructor(private readonly server: Server) {
    const { address, family, port } = server.address() as AddressInfo
    this.address = family === 'IPv6' ? `[${address}]:${port}` : `${address}:${port}`
    server.on('connection', (socket) => this.accept(socket))
  }

  static async open(subject: string, host: string, port: number): Promise<TcpBridge> {
    // Half open, so that `echo help | nc` still hears the answer.
    const server = createServer({ allowHalfOpen: true, noDelay: true })
    try {
      await once(server.listen(port, host), 'listening')
    } catch (error) {
      throw new InputError(subject, `cannot listen on ${host}:${port}: ${reasonOf(error)}`)
    }
    return new TcpBridge(server)
  }

  get dropped(): number {
    return this.outbox.dropped
  }

  async start(receive: Receiver): Promise<void> {
    this.receive = receive
    if (this.client) feed(this.client, receive)
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.outbox.write(bytes)
  }

  async close(): Promise<void> {
    this.server.close()
    await this.outbox.flush()
    this.outbox.attach(null)
    const { client } = this
    if (!client) return
    await new Promise<void>((resolve) => {
      client.end(resolve)
      setTimeout(resolve, LINGER_MS).unref()
    })
    client.destroy()
  }

  private accept(socket: Socket): void {
    this.client?.destroy()
    this.client = socket
    socket.on('error', () => socket.destroy())
    socket.on('close', () => {
      if (this.client !== socket) return
      this.client = null
      this.outbox.attach(null)
    })
    if (this.receive) feed(socket, this.receive)
    this.outbox.attach((bytes) => {
      if (!socket.writable || socket.writableNeedDrain) return 0
      socket.write(bytes)
      return bytes.length
    })
  }
}
