import type { Readable } from 'node:stream'
import type { Receiver } from './bridge'

/** Passes a stream to the firmware no faster than it is taken, so that a fast sender waits in the system's buffers. */
export function feed(source: Readable, receive: Receiver): void {
  source.on('data', (bytes: Buffer) => {
    source.pause()
    void receive(bytes).then(() => source.resume())
  })
}
