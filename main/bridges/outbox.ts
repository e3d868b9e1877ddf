/** How much output waits for a client. The earliest is kept, since that is where a boot banner is. */
export const KEPT_BYTES = 64 * 1024
/** A client that takes nothing for this long no longer holds up the bench. */
const PATIENCE_MS = 2000
const RETRY_MS = 2
const STALLED_RETRY_MS = 50

/** Hands bytes to a client without waiting, and returns how many it took. */
export type Send = (bytes: Uint8Array) => number

/** The firmware's output on its way to a client that may be absent, slow or stuck. */
export class Outbox {
  dropped = 0
  private readonly queue: Uint8Array[] = []
  private queued = 0
  private send: Send | null = null
  private movedAt = 0
  private retry: NodeJS.Timeout | undefined
  private waiters: { below: number; resolve: () => void }[] = []

  /** Null when the client has gone. */
  attach(send: Send | null): void {
    this.send = send
    this.movedAt = performance.now()
    this.pump()
  }

  write(bytes: Uint8Array): Promise<void> {
    if (this.queued === 0) this.movedAt = performance.now()
    const kept = this.flowing ? bytes : bytes.subarray(0, Math.max(0, KEPT_BYTES - this.queued))
    this.dropped += bytes.length - kept.length
    if (kept.length > 0) this.queue.push(kept)
    this.queued += kept.length
    return this.until(KEPT_BYTES)
  }

  /** Resolves when all is sent, or when there is no client that would take it. */
  flush(): Promise<void> {
    return this.until(0)
  }

  private get flowing(): boolean {
    return this.send !== null && performance.now() - this.movedAt < PATIENCE_MS
  }

  private until(below: number): Promise<void> {
    return new Promise((resolve) => {
      this.waiters.push({ below, resolve })
      this.pump()
    })
  }

  private pump(): void {
    const { queue, send } = this
    clearTimeout(this.retry)
    while (send && queue.length > 0) {
      const taken = send(queue[0])
      if (taken === 0) break
      this.movedAt = performance.now()
      this.queued -= taken
      if (taken === queue[0].length) queue.shift()
      else queue[0] = queue[0].subarray(taken)
    }
    const { flowing } = this
    if (send && queue.length > 0) this.retry = setTimeout(() => this.pump(), flowing ? RETRY_MS : STALLED_RETRY_MS)
    this.waiters = this.waiters.filter(({ below, resolve }) => {
      const waits = flowing && this.queued > below
      if (!waits) resolve()
      return waits
    })
  }
}
