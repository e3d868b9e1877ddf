import type { Instant } from '../../emulator/kernel/time'
import { exactSeconds, valueCell } from '../csv'
import { isBefore } from '../moments'
import type { PowerRecord } from './record'

const ROWS_IN_A_PIECE = 16_384

/** The record from `position` to `to`, piece by piece: a row at each change, and one to mark the end. */
export class PowerCsvWriter {
  readonly header = 'seconds,IDD,board,VDD,mode\n'
  finished = false

  constructor(
    private readonly record: PowerRecord,
    public position: Instant,
    private readonly to: Instant,
  ) {}

  next(): string {
    const { entries } = this.record
    let text = ''
    let index = entries.indexAt(this.position)
    for (let rows = 0; rows < ROWS_IN_A_PIECE; rows++, index++) {
      text += this.row(this.position, index)
      this.finished = index + 1 === entries.length || !isBefore(entries.time(index + 1), this.to)
      if (this.finished) return text + this.row(this.to, index)
      this.position = entries.time(index + 1)
    }
    return text
  }

  private row({ seconds, picos }: Instant, index: number): string {
    const { entries } = this.record
    const { draw, volts } = entries.stateAt(index)
    const values = [entries.value(index), draw.boardAmps, volts].map(valueCell)
    return `${exactSeconds(seconds, picos)},${values.join()},${draw.mode}\n`
  }
}
