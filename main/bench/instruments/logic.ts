import { parse } from 'node:path'
import type { LogicReplies } from '../../../preload/instruments/logic'
import { fromSeconds, type Instant } from '../../emulator/kernel/time'
import { InputError } from '../../input-error'
import type { Capture } from '../../instruments/capture'
import { edgesNear, hasEdge, lane } from '../../instruments/logic'
import { earlier, isBefore, later } from '../../instruments/moments'
import type { Trace } from '../../instruments/trace'
import { VcdWriter } from '../../instruments/vcd'
import type { Bench } from '../bench'
import type { Handlers } from '../handlers'

/** The bench runs on between the pieces, and may drop what is still to be written. */
function* vcdPieces(capture: Capture, traces: Trace[], from: Instant, to: Instant): Generator<string, string> {
  const writer = new VcdWriter(traces, from)
  const first = writer.next(to) ?? ''
  yield writer.header(traces) + first
  for (;;) {
    if (traces.some((trace) => isBefore(later(from, writer.position), trace.start))) {
      const cap = `${Math.round(capture.capBytes / 2 ** 20)} MiB`
      throw new InputError('VCD export', `the capture is full (${cap}) and moved on; pause the bench and try again`)
    }
    const text = writer.next(to)
    if (text === null) return writer.footer(to)
    yield text
  }
}

/** The logic analyser's requests. */
export function logicHandlers({ capture, config }: Bench): Handlers<keyof LogicReplies> {
  let pieces: Generator<string, string> | null = null
  return {
    lanes: ({ pins, ...view }) => {
      if (view.to <= view.from) throw new InputError('lanes', 'the view must end after it starts')
      const lanes = pins.map((pin) => {
        const trace = capture.traces.get(pin)
        return { pin, pixels: trace ? lane(trace, view, capture.now) : '0'.repeat(view.pixels) }
      })
      return { from: view.from, to: view.to, lanes }
    },
    edgesNear: ({ pin, at, count }) => {
      const trace = capture.traces.get(pin)
      return trace ? edgesNear(trace, fromSeconds(at), count, capture.now) : { before: [], after: [] }
    },
    exportVcd: ({ pins, from = 0, to }) => {
      const end = to === undefined ? capture.now : earlier(fromSeconds(to), capture.now)
      const start = later(fromSeconds(from), capture.keptFrom)
      if (!isBefore(start, end)) throw new InputError('VCD export', 'nothing is recorded in that range')
      const chosen = (trace: Trace): boolean => pins?.includes(trace.name) ?? hasEdge(trace, start, end)
      pieces = vcdPieces(capture, capture.pins.filter(chosen), start, end)
      return { suggestedName: `${parse(config.firmware.name).name}.vcd` }
    },
    exportNext: () => {
      const current = pieces
      if (!current) throw new InputError('VCD export', 'no export is under way')
      pieces = null
      const { value, done = false } = current.next()
      if (!done) pieces = current
      return { text: value, done }
    },
  }
}
