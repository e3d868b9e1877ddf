import { MOST_TYPED_BYTES, type SerialPortName } from '../../preload/protocol'
import { toBase64 } from '../bench/base64'
import { useNotices } from '../bench/notices'
import { useBench } from '../bench/store'

const RETRY_MS = 50

/** Sends text to a port in order. A long paste waits for room in the port's queue, so none of it is lost. */
export function senderTo(port: SerialPortName): (text: string) => void {
  const bench = useBench()

  async function send(bytes: Uint8Array, generation: number | undefined): Promise<void> {
    for (let rest = bytes; rest.length > 0 && bench.alive && generation === bench.generation;) {
      const piece = rest.subarray(0, MOST_TYPED_BYTES)
      const { accepted } = await bench.request('terminalWrite', { port, data: toBase64(piece) })
      rest = rest.subarray(accepted)
      if (accepted < piece.length) await new Promise((resolve) => setTimeout(resolve, RETRY_MS))
    }
  }

  let queue = Promise.resolve()
  return (text) => {
    const { generation } = bench
    queue = queue.then(() => send(new TextEncoder().encode(text), generation)).catch(useNotices().report)
  }
}
