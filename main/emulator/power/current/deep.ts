import { isDeep } from '../modes'
import { activeAmps } from './active'
import { MODE_TITLES, type Share, sumOf } from './draw'
import { AT_3_VOLTS, atVolts, type Grid, inGrid, linear, TEMPERATURES } from './interpolate'
import type { OperatingPoint } from './operating-point'
import { SLEEP } from './tables/active'
import {
  DEEP,
  type DeepTable,
  IWDG_AMPS,
  RTC_OSCILLATOR_AMPS,
  type RtcClock,
  SRAM2_KEPT,
  STANDBY_WITH_IWDG,
  WAKE_UP,
  type WakeUpRow,
} from './tables/deep'

type DeepMode = keyof typeof DEEP

const ROOM = TEMPERATURES[0]

/** What the RTC and its oscillator add to a table's bare row, in amperes. It stays level beyond the published points. */
function rtcAddition({ bare, rtc, unit }: DeepTable, clock: RtcClock, volts: number, celsius: number): number {
  const rows = rtc[clock]
  if (!rows) return 0
  const additions: Grid = rows.map((row, supply) =>
    TEMPERATURES.map((_, column) => {
      const published = Math.min(column, row.length - 1)
      return row[published] - bare[supply][published]
    }),
  )
  return inGrid(additions, volts, Math.max(celsius, ROOM)) * unit
}

function rtcShare({ mode, volts }: OperatingPoint, clock: RtcClock): Share {
  // Run, Sleep and Stop 0 have no row with the RTC, which draws the same whatever the core does.
  const table: DeepTable = isDeep(mode) && mode !== 'stop0' ? DEEP[mode as DeepMode] : DEEP.stop2
  const amps = Math.max(0, rtcAddition(table, clock, volts, ROOM) - RTC_OSCILLATOR_AMPS[clock])
  return { name: 'RTC', amps, source: table.source, kind: 'load' }
}

function iwdgShare({ mode, volts, rtc }: OperatingPoint): Share {
  if (mode !== 'standby')
    return { name: 'IWDG', amps: IWDG_AMPS - RTC_OSCILLATOR_AMPS.LSI, source: 'PCC', kind: 'load' }
  const { bare, rtc: rows, unit, source } = DEEP.standby
  const amps =
    rtc === 'LSI'
      ? (atVolts(STANDBY_WITH_IWDG.withRtc, volts) - inGrid(rows.LSI, volts, ROOM)) * unit
      : (atVolts(STANDBY_WITH_IWDG.alone, volts) - inGrid(bare, volts, ROOM)) * unit - RTC_OSCILLATOR_AMPS.LSI
  return { name: 'IWDG', amps, source, kind: 'load' }
}

/** The RTC and the IWDG in any mode, without their oscillators, which are loads of their own. */
export function timekeepingShares(point: OperatingPoint): Share[] {
  return [...(point.rtc ? [rtcShare(point, point.rtc)] : []), ...(point.iwdg ? [iwdgShare(point)] : [])]
}

function wakeUpMilliamps({ msi4, msi48 = msi4, hsi16 = msi4 }: WakeUpRow, point: OperatingPoint): number {
  if (point.wakeUpClock === 'HSI16') return hsi16
  return linear([4e6, 48e6], Math.max(point.msiHertz, 4e6), (index) => (index === 0 ? msi4 : msi48))
}

/** Stop, Standby, Shutdown and VBAT, and the way out of them. */
export function deepShares(point: OperatingPoint): Share[] {
  const { volts, celsius, rtc, debugBit } = point
  const mode = point.mode as DeepMode
  const table: DeepTable = DEEP[mode]
  const { bare, unit, source } = table
  // The RTC's share is its addition at 25 °C. What heat does to its row is leakage, and so the mode's.
  const heat = rtc ? rtcAddition(table, rtc, volts, celsius) - rtcAddition(table, rtc, volts, ROOM) : 0
  const amps = inGrid(bare, volts, celsius) * unit + heat
  const shares: Share[] = [{ name: MODE_TITLES[mode], amps, source, kind: 'mode' }]
  if (mode === 'standby' && point.sram2Kept) {
    shares.push({ name: 'SRAM2 kept', amps: inGrid(SRAM2_KEPT, volts, celsius) * unit, source, kind: 'load' })
  }
  const wakeUp = point.phase === 'waking' && WAKE_UP[mode]
  if (wakeUp) {
    const more = wakeUpMilliamps(wakeUp, point) * 1e-3 - bare[AT_3_VOLTS][0] * unit
    shares.push({ name: `Waking from ${MODE_TITLES[mode]}`, amps: more, source: wakeUp.source, kind: 'wake-up' })
  } else if (debugBit) {
    // The main regulator and HCLK stay on for the debugger, which is Sleep in all but name.
    const sleep = activeAmps(SLEEP, { ...point, mode: 'sleep', hclk: point.hclk || point.msiHertz })
    shares.push({ name: debugBit, amps: Math.max(0, sleep - sumOf(shares)), source: 'assumption', kind: 'debug' })
  }
  return shares
}
