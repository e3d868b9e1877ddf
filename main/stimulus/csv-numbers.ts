import { InputError } from '../input-error'

/** What a column may be measured in: for each pattern of a unit, its size in picoseconds or in volts. */
export interface Quantity {
  readonly what: string
  readonly units: readonly (readonly [RegExp, number])[]
  /** The size of the unit of a bare number. */
  readonly plain: number
}

/** A micro sign from a legacy code page arrives as the replacement character. */
export const TIME: Quantity = {
  what: 'time',
  plain: 1e12,
  units: [
    [/^(s|secs?|seconds?)$/i, 1e12],
    [/^(ms|msecs?|millis|milliseconds?)$/i, 1e9],
    [/^([uµμ\uFFFD]s(ecs?)?|micros|microseconds?)$/i, 1e6],
    [/^(ns|nsecs?|nanoseconds?)$/i, 1e3],
    [/^(ps|picoseconds?)$/i, 1],
    [/^(min|minutes?)$/i, 60e12],
    [/^(h|hours?)$/i, 3600e12],
  ],
}

export const VOLTAGE: Quantity = {
  what: 'voltage',
  plain: 1,
  units: [
    [/^(V|volts?)$/i, 1],
    [/^(mV|millivolts?)$/i, 1e-3],
    [/^([uµμ\uFFFD]V|microvolts?)$/i, 1e-6],
  ],
}

export function sizeOf({ units }: Quantity, unit: string): number | undefined {
  return units.find(([pattern]) => pattern.test(unit))?.[1]
}

const CELL = /^'?([-+−]?)\s?((?:\d|[.,](?=\d))(?:[\d.,]|[\s'’](?=\d{3}))*)(e[-+]?\d+)?\s*([a-zµμ\uFFFD]*)$/i
const GROUPED = /^[1-9]\d{0,2}([.,]\d{3})+$/

export function isNumber(cell: string): boolean {
  const unit = CELL.exec(cell)?.[4]
  return unit !== undefined && (unit === '' || (sizeOf(TIME, unit) ?? sizeOf(VOLTAGE, unit)) !== undefined)
}

/** Reads the numbers of one file, which has one decimal mark throughout. Show it every cell before reading any. */
export class NumberReader {
  private mark: { readonly character: string; readonly line: number } | null = null
  private doubtful: { readonly cell: string; readonly line: number } | null = null

  constructor(private readonly name: string) {}

  /** `small` says that the number cannot be in the thousands. */
  learn(cell: string, line: number, small: boolean): void {
    const [, , digits = '', exponent] = CELL.exec(cell) ?? []
    const character = /[.,](?=[^.,]*$)/.exec(digits)?.[0]
    if (!character) return
    if (GROUPED.test(digits) && !digits.includes(character === '.' ? ',' : '.') && !small && !exponent) {
      if (character === ',') this.doubtful ??= { cell, line }
      return
    }
    this.mark ??= { character, line }
    if (character === this.mark.character) return
    const other = `line ${this.mark.line} has "${this.mark.character}"`
    throw new InputError(this.name, `"${cell}" has "${character}" as its decimal mark, but ${other}`, line)
  }

  /** In picoseconds or volts. `size` is that of the column's unit, which a unit in the cell overrides. */
  read(cell: string, line: number, quantity: Quantity, size: number): number {
    const { mark, doubtful, name } = this
    if (!mark && doubtful) {
      const reason = `the comma in "${doubtful.cell}" may mark decimals or thousands; write it with a point, or with neither`
      throw new InputError(name, reason, doubtful.line)
    }
    const [, sign, digits = '', exponent = '', unit] = CELL.exec(cell) ?? []
    const [whole, fraction = '', ...more] = digits.replace(/[\s'’]/g, '').split(mark?.character ?? '.')
    const plain = GROUPED.test(whole) ? whole.replace(/[.,]/g, '') : whole
    const value = Number(`${plain}.${fraction}${exponent}`) * (unit ? (sizeOf(quantity, unit) ?? NaN) : size)
    if (more.length === 0 && Number.isFinite(value)) return sign && sign !== '+' ? 0 - value : value
    const reason = cell ? `"${cell.slice(0, 40)}" is not a ${quantity.what}` : `the ${quantity.what} is missing`
    throw new InputError(name, reason, line)
  }
}
