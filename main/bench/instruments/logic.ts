import { parse } from 'node:path'
import type { LogicReplies } from '../../../preload/instruments/logic'
import { fromSeconds, type Instant } from '../../emulator/kernel/time'
import { InputError } from '../../input-error'
import type { Capture } from '../../instruments/capture'
import { edgesNear, hasEdge, lane } from '../../instruments/logic'
import { isBefore, later } from '../../instruments/moments'
import type { Trace } from '../../instruments/trace'
import { VcdWriter } from '../../instruments/vcd'
import type { Bench } from '../bench'
import type { Handlers } from '../handlers'
import { type Exports, keptRange, overtaken, type Pieces } from './exports'

function* vcdPieces(capture: Capture, traces: Trace[], from: Instant, to: Instant): Pieces {
  const writer = new VcdWriter(traces, from)
  const first = writer.next(to) ?? ''
  yield writer.header(traces) + first
  for (;;) {
    if (traces.some((trace) => isBefore(later(from, writer.position), trace.start))) {
      throw overtaken('VCD export', capture)
    }
    const text = writer.next(to)
    if (text === null) return writer.footer(to)
    yield text
  }
}

/** The logic analyser's requests. */
export function logicHandlers({ capture, config }: Bench, exports: Exports): Handlers<keyof LogicReplies> {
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
    exportVcd: ({ pins, ...range }) => {
      const [start, end] = keptRange('VCD export', capture, range)
      const chosen = (trace: Trace): boolean => pins?.includes(trace.name) ?? hasEdge(trace, start, end)
      exports.start(vcdPieces(capture, capture.pins.filter(chosen), start, end))
      return { suggestedName: `${parse(config.firmware.name).name}.vcd` }
    },
    exportNext: () => exports.next(),
  }
}
