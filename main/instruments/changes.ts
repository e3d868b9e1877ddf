import { type Instant, picosBetween, SECOND } from '../emulator/kernel/time'
import { edgesUpTo, timeOfEdge } from '../emulator/kernel/wave'
import type { Entries, Run } from './entries'
import { isHighAfter, type Trace } from './trace'

/** Steps through a trace, expanding runs as it goes. It starts with the value in force at `from`. */
class Cursor {
  seconds: number
  picos: number
  state = 0
  value = NaN
  private index: number
  private run: Run | undefined
  private edges = 0

  constructor(
    private readonly entries: Entries,
    readonly channel: number,
    from: Instant,
  ) {
    this.seconds = from.seconds
    this.picos = from.picos
    this.index = entries.indexAt(from)
    if (this.index >= 0) this.enter()
    else this.advance()
  }

  /** `seconds` is Infinity once there is nothing more. */
  advance(): void {
    const { entries, run } = this
    const next = this.index + 1
    const offset = run ? timeOfEdge(run.wave, this.edges) : Infinity
    if (run && offset !== Infinity) {
      const picos = run.wave.start.picos + offset
      const carry = Math.floor(picos / SECOND)
      this.seconds = run.wave.start.seconds + carry
      this.picos = picos - carry * SECOND
      if (next === entries.length || entries.compare(next, this.seconds, this.picos) > 0) {
        return this.takePhase(run, this.edges + 1)
      }
    }
    if (next === entries.length) {
      this.seconds = Infinity
      return
    }
    this.index = next
    this.seconds = entries.seconds(next)
    this.picos = entries.picos(next)
    this.enter()
  }

  private enter(): void {
    const run = (this.run = this.entries.run(this.index))
    if (run) return this.takePhase(run, edgesUpTo(run.wave, picosBetween(run.wave.start, this)))
    this.state = this.entries.state(this.index)
    this.value = this.entries.value(this.index)
  }

  private takePhase(run: Run, edges: number): void {
    const high = isHighAfter(run, edges)
    this.edges = edges
    this.state = high ? run.highState : run.lowState
    this.value = high ? run.highValue : run.lowValue
  }
}

/** One change of the trace numbered `channel`. It is reused, so copy what you keep. */
export interface Change extends Instant {
  readonly channel: number
  readonly state: number
  readonly value: number
}

/**
 * Visits each trace's value at `from`, and then the changes of all before `to` in order of time; a change may repeat
 * the value before it. It stops early, between two moments, after about `most` changes. Returns where to go on from.
 */
export function visitChanges(
  traces: readonly Trace[],
  from: Instant,
  to: Instant,
  most: number,
  visit: (change: Change) => void,
): Instant {
  const live = picosBetween(from, to) > 0 ? traces.map((trace, i) => new Cursor(trace.entries, i, from)) : []
  let { seconds, picos } = from
  while (live.length > 0) {
    let first = 0
    for (let i = 1; i < live.length; i++) {
      if ((live[i].seconds - live[first].seconds || live[i].picos - live[first].picos) < 0) first = i
    }
    const cursor = live[first]
    if (picosBetween(cursor, to) <= 0) break
    if (--most < 0 && (cursor.picos !== picos || cursor.seconds !== seconds)) {
      return { seconds: cursor.seconds, picos: cursor.picos }
    }
    seconds = cursor.seconds
    picos = cursor.picos
    visit(cursor)
    cursor.advance()
    if (picosBetween(cursor, to) <= 0) live.splice(first, 1)
  }
  return to
}
