import { closeSync, writeSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { ReadStream } from 'node:tty'
import { InputError } from '../input-error'
import { reasonOf } from '../system-error'
import type { Bridge, Receiver } from './bridge'
import { feed } from './inflow'
import { linkTo } from './link'
import { Outbox } from './outbox'
import { PtyMaster } from './posix-pty'

/** A master has no event for "a client has opened the slave". */
const LOOK_MS = 20
/** pySerial and picocom empty the port just after opening it, which would take the waiting output with it. */
const SETTLE_MS = 150
/** Closing the master discards what the client has not read. */
const LINGER_MS = 1000

/** A pseudo-terminal that clients may open and close at will. */
export class PtyBridge implements Bridge {
  readonly kind = 'pty'
  readonly address: string
  private readonly outbox = new Outbox()
  private readonly master: PtyMaster
  private readonly removeLink?: () => void
  private looking: NodeJS.Timeout | undefined
  private client: ReadStream | null = null

  constructor(subject: string, link?: string) {
    try {
      this.master = new PtyMaster()
    } catch (error) {
      throw new InputError(subject, `cannot create a pty: ${reasonOf(error)}`)
    }
    this.address = link ?? this.master.device
    try {
      if (link !== undefined) this.removeLink = linkTo(this.master.device, link, subject)
    } catch (error) {
      closeSync(this.master.fd)
      throw error
    }
  }

  get dropped(): number {
    return this.outbox.dropped
  }

  async start(receive: Receiver): Promise<void> {
    this.looking = setInterval(() => {
      if (!this.client && this.master.inUse) this.accept(receive)
    }, LOOK_MS)
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.outbox.write(bytes)
  }

  async close(): Promise<void> {
    clearInterval(this.looking)
    await this.outbox.flush()
    this.outbox.attach(null)
    for (let waited = 0; this.client && waited < LINGER_MS; waited += LOOK_MS) {
      await sleep(LOOK_MS)
      if (!this.master.unread) break
    }
    this.client?.removeAllListeners('close').destroy()
    this.removeLink?.()
    closeSync(this.master.fd)
  }

  private accept(receive: Receiver): void {
    const client = (this.client = new ReadStream(this.master.duplicate()))
    let settledAt = performance.now() + SETTLE_MS
    client.once('data', () => (settledAt = 0))
    feed(client, receive)
    // Reading fails with EIO once the last client has closed the slave.
    client.on('error', () => client.destroy())
    client.on('close', () => {
      this.client = null
      this.outbox.attach(null)
      if (!this.master.inUse) this.master.makeRaw()
    })
    this.outbox.attach((bytes) => (performance.now() < settledAt ? 0 : this.send(bytes)))
  }

  private send(bytes: Uint8Array): number {
    try {
      return this.master.inUse ? writeSync(this.master.fd, bytes) : 0
    } catch {
      // The pty is full, or the client is just leaving: the bytes stay in the outbox.
      return 0
    }
  }
}
