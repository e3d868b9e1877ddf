/** What a terminal keeps for a renderer that is late or slow. */
export const BACKLOG_BYTES = 1024 * 1024
const MOST_READ_BYTES = 64 * 1024

/** The latest output of one terminal. Bytes are numbered from the first that it ever put out. */
export class Backlog {
  end = 0
  private readonly ring = new Uint8Array(BACKLOG_BYTES)

  add(bytes: Uint8Array): void {
    for (let rest = bytes; rest.length > 0;) {
      const at = this.end % BACKLOG_BYTES
      const part = rest.subarray(0, BACKLOG_BYTES - at)
      this.ring.set(part, at)
      this.end += part.length
      rest = rest.subarray(part.length)
    }
  }

  /** Some of the bytes from number `wanted` on, or from the oldest that is left. */
  read(wanted: number): { from: number; bytes: Uint8Array } {
    const from = Math.min(Math.max(wanted, this.end - BACKLOG_BYTES), this.end)
    const at = from % BACKLOG_BYTES
    return { from, bytes: this.ring.subarray(at, at + Math.min(this.end - from, MOST_READ_BYTES)) }
  }
}
