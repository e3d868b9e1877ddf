import { readFileSync } from 'node:fs'
import { loadFirmware } from '../../main/firmware/load'
import { bootChip } from '../support/chip'
import { compile } from '../support/firmware'

const MODES = ['run', 'sleep', 'stop0', 'stop1', 'stop2', 'standby', 'shutdown'] as const
const MEMORIES = ['flash', 'SRAM1', 'SRAM2'] as const
const RTC_CLOCKS = [undefined, 'LSI', 'LSE bypass', 'LSE crystal'] as const
const CLOCKS = ['MSI', 'HSI16', 'HSE', 'PLL'] as const
const MSI_MHZ = [0.1, 0.2, 0.4, 0.8, 1, 2, 4, 8, 16, 24, 32, 48]
const SRAM2 = 0x1000_0000

/** What conditions.c can set up. The clock is the datasheet's for that frequency unless one is named. */
export interface Conditions {
  readonly mode: (typeof MODES)[number]
  readonly mhz?: number
  readonly range?: 1 | 2
  readonly lowPower?: boolean
  readonly clock?: (typeof CLOCKS)[number]
  readonly code?: (typeof MEMORIES)[number]
  readonly noCache?: boolean
  readonly flashDown?: boolean
  readonly rtc?: (typeof RTC_CLOCKS)[number]
  readonly iwdg?: boolean
  readonly sram2?: boolean
  readonly wakeable?: boolean
}

let firmware

/** A chip whose firmware has reached these conditions. */
export function chipIn(conditions: Conditions) {
  const { mode, mhz = 4, lowPower, code = 'flash', noCache, flashDown, rtc, iwdg, sram2, wakeable } = conditions
  const active = mode === 'run' || mode === 'sleep'
  const { range = lowPower ? 2 : 1, clock = lowPower || !active ? 'MSI' : mhz > 48 ? 'PLL' : 'HSE' } = conditions
  const clocks = [mhz * 1000, CLOCKS.indexOf(clock), MSI_MHZ.indexOf(mhz)]
  const memory = [MEMORIES.indexOf(code), noCache, flashDown]
  const words = [
    MODES.indexOf(mode),
    range,
    lowPower,
    ...clocks,
    ...memory,
    RTC_CLOCKS.indexOf(rtc),
    iwdg,
    sram2,
    wakeable,
  ]
  const data = new Uint8Array(Int32Array.from(words, (word) => Number(word ?? 0)).buffer)
  firmware ??= loadFirmware(compile(readFileSync(new URL('conditions.c', import.meta.url), 'utf8')))
  const t = bootChip(
    { ...firmware, segments: [...firmware.segments, { address: SRAM2, data }] },
    { package: 'LQFP64', hseHertz: clock === 'PLL' ? 4e6 : mhz * 1e6 },
  )
  t.drive('PA0', 0)
  t.run(rtc === 'LSE crystal' ? 2.01 : 0.01)
  return t
}

/** The mean over the next millisecond, as an ammeter in the supply would read it. */
export function measureAmps(t): number {
  const before = t.chip.current.coulombs
  t.run(1e-3)
  return (t.chip.current.coulombs - before) / 1e-3
}

/** Microseconds from an edge on PA0 until the core starts an instruction, to within 10 ns. */
export function measureWakeUp(t): number {
  const { instructions } = t.chip.core
  const start = t.world.scheduler.seconds
  t.drive('PA0', 1)
  for (let i = 0; i < 50_000 && t.chip.core.instructions === instructions; i++) t.run(1e-8)
  return (t.world.scheduler.seconds - start) * 1e6
}
