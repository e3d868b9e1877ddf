import { type Instant, NS } from '../emulator/kernel/time'
import { type Change, visitChanges } from './changes'
import { levelOf } from './logic'
import { isBefore } from './moments'
import type { Trace } from './trace'

const CHANGES_IN_A_PIECE = 16_384
const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'

/** Letters only: some readers stumble over `$` and `#` in an identifier. */
function identifier(channel: number): string {
  const rest = Math.floor(channel / LETTERS.length)
  return LETTERS[channel % LETTERS.length] + (rest > 0 ? identifier(rest - 1) : '')
}

/** Built from digits, since nanoseconds outgrow a double after 104 days. */
function stamp(seconds: number, nanos: number): string {
  return seconds === 0 ? `#${nanos}\n` : `#${seconds}${String(nanos).padStart(9, '0')}\n`
}

function wholeNanos({ seconds, picos }: Instant): Instant {
  return { seconds, picos: picos - (picos % NS) }
}

/** A Value Change Dump at 1 ns, piece by piece: `header`, then each `next`, then `footer`. */
export class VcdWriter {
  /** Everything before this moment has been written. */
  position: Instant
  private readonly from: Instant
  private readonly ids: string[]
  private readonly initial: number[]
  private readonly written: number[]
  private readonly changed = new Set<Trace>()
  private seconds: number
  private nanos: number

  constructor(
    private readonly traces: readonly Trace[],
    from: Instant,
  ) {
    this.position = this.from = wholeNanos(from)
    this.ids = traces.map((_, channel) => identifier(channel))
    this.initial = traces.map((trace) => trace.summarise(from, { ...from, picos: from.picos + 1 }).states)
    this.written = [...this.initial]
    this.seconds = from.seconds
    this.nanos = this.from.picos / NS
  }

  /** Declares `wires`. The default is those that changed, which is known only once the rest has been written. */
  header(wires: readonly Trace[] = this.traces.filter((trace) => this.changed.has(trace))): string {
    const channels = wires.map((trace) => this.traces.indexOf(trace))
    return [
      '$version l4bench $end\n$timescale 1 ns $end\n$scope module l4bench $end\n',
      ...channels.map((i) => `$var wire 1 ${this.ids[i]} ${this.traces[i].name} $end\n`),
      '$upscope $end\n$enddefinitions $end\n',
      stamp(this.from.seconds, this.from.picos / NS),
      ...channels.map((i) => `${levelOf(this.initial[i])}${this.ids[i]}\n`),
    ].join('')
  }

  /** The next piece of the changes before `to`, or null when they have all been written. */
  next(to: Instant): string | null {
    const end = wholeNanos(to)
    if (!isBefore(this.position, end)) return null
    let text = ''
    this.position = visitChanges(this.traces, this.position, end, CHANGES_IN_A_PIECE, (change) => {
      if (change.state !== this.written[change.channel]) text += this.line(change)
    })
    return text
  }

  footer(end: Instant): string {
    return isBefore(this.from, wholeNanos(end)) ? stamp(end.seconds, Math.floor(end.picos / NS)) : ''
  }

  private line({ seconds, picos, channel, state }: Change): string {
    const nanos = Math.floor(picos / NS)
    this.written[channel] = state
    if (seconds === this.from.seconds && nanos * NS === this.from.picos && this.position === this.from) {
      this.initial[channel] = state
      return ''
    }
    this.changed.add(this.traces[channel])
    const line = `${levelOf(state)}${this.ids[channel]}\n`
    if (nanos === this.nanos && seconds === this.seconds) return line
    this.seconds = seconds
    this.nanos = nanos
    return stamp(seconds, nanos) + line
  }
}
