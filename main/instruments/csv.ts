import { type Instant, START } from '../emulator/kernel/time'
import { visitChanges } from './changes'
import { isBefore } from './moments'
import type { Trace } from './trace'

const CHANGES_IN_A_PIECE = 16_384
/** All that a stored value holds. */
const DIGITS = 6

export function valueCell(value: number): string {
  return String(Number(value.toPrecision(DIGITS)))
}

export function exactSeconds(seconds: number, picos: number): string {
  return picos === 0 ? `${seconds}` : `${seconds}.${String(picos).padStart(12, '0').replace(/0+$/, '')}`
}

/** The values of some traces from time 0, one row at each change, piece by piece. A floating pin reads NaN. */
export class CsvWriter {
  private position = START
  private started = false
  private readonly cells: string[]

  constructor(private readonly traces: readonly Trace[]) {
    this.cells = traces.map(() => '')
  }

  /** The header, then the next piece of the rows before `to`, or null when they have all been written. */
  next(to: Instant): string | null {
    if (!this.started) {
      this.started = true
      return `seconds,${this.traces.map((trace) => trace.name).join(',')}\n`
    }
    if (!isBefore(this.position, to)) return null
    const { cells } = this
    let text = ''
    let time = ''
    const row = (): string => (time ? `${time},${cells.join(',')}\n` : '')
    this.position = visitChanges(this.traces, this.position, to, CHANGES_IN_A_PIECE, (change) => {
      const cell = valueCell(change.value)
      if (cell === cells[change.channel]) return
      const changeTime = exactSeconds(change.seconds, change.picos)
      if (changeTime !== time) text += row()
      time = changeTime
      cells[change.channel] = cell
    })
    return text + row()
  }
}
