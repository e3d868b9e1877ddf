import { isSleep } from '../modes'
import { clockAmps, regulatorOf } from './clocks'
import { MODE_TITLES, type Share, type Unknown } from './draw'
import { AT_3_VOLTS, atTemperature, atVolts, linear } from './interpolate'
import type { OperatingPoint } from './operating-point'
import {
  type ActiveTable,
  FLASH_MICROAMPS,
  INCLUDED_OSCILLATOR,
  RUN_ART_OFF,
  RUN_ART_ON,
  RUN_SRAM1,
  RUN_SRAM2,
  SLEEP,
} from './tables/active'
import { FABRIC_CLOCKS } from './tables/clocks'

const FLASH_AMPS = FLASH_MICROAMPS * 1e-6

/** A table's current at this point, without the oscillator that its rows include. */
export function activeAmps(table: ActiveTable, point: OperatingPoint): number {
  const regulator = regulatorOf(point)
  // Range 1 is published from 16 MHz up. At 100 kHz nearly all is static, so Range 2's row serves as its lower end.
  const rows = regulator === 'range1' ? [table.range2[0], ...table.range1] : table[regulator]
  const frequencies = rows.map(([mhz]) => mhz)
  const microamps = linear(frequencies, point.hclk / 1e6, (index) => {
    const [mhz, byTemperature, bySupply] = rows[index]
    const supply = atVolts(bySupply, point.volts) - bySupply[AT_3_VOLTS]
    return atTemperature(byTemperature, point.celsius) + supply - (INCLUDED_OSCILLATOR[regulator][mhz] ?? 0)
  })
  return microamps * 1e-6
}

function tableOf({ mode, code, instructionCache }: OperatingPoint): ActiveTable {
  if (isSleep(mode)) return SLEEP
  if (code === 'flash') return instructionCache ? RUN_ART_ON : RUN_ART_OFF
  return code === 'SRAM1' ? RUN_SRAM1 : RUN_SRAM2
}

function titleOf({ mode, range, hclk, code, instructionCache, flashOn }: OperatingPoint): string {
  const words = [`${MODE_TITLES[mode]} at ${Number((hclk / 1e6).toPrecision(3))} MHz`]
  if (mode === 'run' || mode === 'sleep') words.push(`Range ${range}`)
  if (!isSleep(mode)) words.push(code === 'flash' && !instructionCache ? 'from flash with no cache' : `from ${code}`)
  if (!flashOn) words.push('flash down')
  return words.join(', ')
}

/** The core, the memories and the regulator in Run, Sleep and their low-power forms. */
export function activeShares(point: OperatingPoint): Share[] {
  const { mode, flashOn, hclk } = point
  if (point.phase === 'reset') {
    // The datasheet has no figure. As in Sleep, the clock runs and the core does not.
    return [{ name: 'Held in reset', amps: activeAmps(SLEEP, point), source: 'assumption', kind: 'mode' }]
  }
  const table = tableOf(point)
  const rowHasFlash = mode !== 'lpRun' || point.code === 'flash'
  const amps = activeAmps(table, point) - (rowHasFlash && !flashOn ? FLASH_AMPS : 0)
  const source = mode === 'lpSleep' && !flashOn ? 'T44' : table.source
  const shares: Share[] = [{ name: titleOf(point), amps, source, kind: 'mode' }]
  if (flashOn && !rowHasFlash) {
    const clock = point.flashClocked ? clockAmps(FABRIC_CLOCKS.FLASH, hclk, point) : 0
    shares.push({ name: 'FLASH', amps: FLASH_AMPS + clock, source: 'PCC', kind: 'clock' })
  }
  return shares
}

/** Settings of the ART accelerator that no table covers. */
export function activeUnknowns(point: OperatingPoint): Unknown[] {
  if (point.phase !== 'steady' || isSleep(point.mode) || point.code !== 'flash') return []
  const unknowns: Unknown[] = []
  // At most as much again as the flash interface draws.
  if (point.prefetch) {
    unknowns.push({ name: 'Prefetch', lowAmps: 0, highAmps: clockAmps(FABRIC_CLOCKS.FLASH, point.hclk, point) })
  }
  if (point.instructionCache !== point.dataCache) {
    const other = activeAmps(point.dataCache ? RUN_ART_ON : RUN_ART_OFF, point) - activeAmps(tableOf(point), point)
    unknowns.push({ name: 'Only one cache on', lowAmps: Math.min(other, 0), highAmps: Math.max(other, 0) })
  }
  return unknowns
}
