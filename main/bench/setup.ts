import type { PinLevel } from '../../preload/protocol'
import type { SignalSettings } from '../../preload/signals'
import { BOARD_NAMES, type BoardName, BOARDS } from '../boards/catalog'
import type { Engine } from '../emulator/cpu/ports'
import type { Instant } from '../emulator/kernel/time'
import { pinsOf } from '../emulator/peripherals/gpio/packages'
import { InputError } from '../input-error'

export const CHIPS = ['stm32l476', 'stm32l486'] as const
export const BOOT_AREAS = ['flash', 'sram1', 'system'] as const

export interface DriveStep {
  readonly pin: string
  readonly level: PinLevel
  readonly at: Instant
}

/** Everything that decides how a firmware runs, as plain data. */
export interface BenchSetup extends SignalSettings {
  readonly board: BoardName
  readonly chip: (typeof CHIPS)[number]
  readonly boot: (typeof BOOT_AREAS)[number]
  readonly engine: Engine
  readonly vdd: number
  readonly temperature: number
  readonly drives: readonly DriveStep[]
}

export const DEFAULT_SETUP: BenchSetup = {
  board: 'generic',
  chip: 'stm32l476',
  boot: 'flash',
  engine: 'jit',
  vdd: 3.3,
  temperature: 25,
  drives: [],
  sources: {},
  wires: {},
}

/** A century. The capture counts seconds in 32 bits. */
export const END_OF_TIME: Instant = { seconds: 36_525 * 86_400, picos: 0 }

/** DS10198 Table 23, for the widest temperature grade and a 5 V tolerant pin; Table 20 for the other pins. */
const LIMITS = {
  vdd: { what: "the chip's supply range", low: 1.71, high: 3.6, unit: 'V' },
  temperature: { what: "the chip's temperature range", low: -40, high: 125, unit: '°C' },
  pin: { what: 'what a pin can take', low: -0.3, high: 5.5, unit: 'V' },
  threeVoltPin: { what: 'what a pin without 5 V tolerance can take', low: -0.3, high: 4, unit: 'V' },
}

/** Returns `value`, or refuses it with the limits named. */
export function withinLimits(subject: string, quantity: keyof typeof LIMITS, value: number, line?: number): number {
  const { what, low, high, unit } = LIMITS[quantity]
  if (value >= low && value <= high) return value
  throw new InputError(subject, `${value} ${unit} is outside ${what}, ${low} to ${high} ${unit}`, line)
}

/** The one of `names` that `text` spells, in any case. */
export function oneOf<Name extends string>(subject: string, what: string, names: readonly Name[], text: string): Name {
  const name = names.find((known) => known.toLowerCase() === text.trim().toLowerCase())
  if (name) return name
  throw new InputError(subject, `there is no such ${what}; choose from ${names.join(', ')}`)
}

export function boardNamed(subject: string, text: string): BoardName {
  return oneOf(subject, 'board', BOARD_NAMES, text)
}

/** Whether the board has it is checked once the board is known. */
export function parsePin(subject: string, text: string): string {
  const match = /^P([A-H])(0?\d|1[0-5])$/.exec(text.trim().toUpperCase())
  if (!match) throw new InputError(subject, `"${text}" is not a pin; pins are named PA0 to PH1`)
  return `P${match[1]}${Number(match[2])}`
}

export function hasPin(board: BoardName, pin: string): boolean {
  return pinsOf(BOARDS[board].package).includes(pin)
}

export function checkPin(subject: string, board: BoardName, pin: string): void {
  if (!hasPin(board, pin)) throw new InputError(subject, `${board} (${BOARDS[board].package}) has no pin ${pin}`)
}
