import { US } from '../kernel/time'
import type { StopMode } from './modes'

/** µs on the MSI at 48, 24 and 4 MHz, and on the HSI16 in Ranges 1 and 2. */
type Row = readonly [msi48: number, msi24: number, msi4: number, hsi1: number, hsi2: number]

/** DS10198 Table 52, typical. */
const STOP: Record<StopMode, { flash: Row; ram: Row }> = {
  stop0: { flash: [5.6, 5.7, 6.6, 4.7, 4.5], ram: [0.7, 0.8, 2.4, 1.7, 1.7] },
  stop1: { flash: [6.2, 6.3, 8.0, 6.3, 6.3], ram: [4.5, 5.0, 8.2, 5.5, 5.5] },
  stop2: { flash: [8.0, 8.2, 10.6, 7.3, 7.3], ram: [5.1, 5.5, 8.2, 5.7, 5.7] },
}
const STOP1_TO_LOW_POWER_RUN = { flash: 12.7, ram: 10.7 }
export const SLEEP_WAKE_UP_CYCLES = 6
export const SHUTDOWN_WAKE_UP = 256 * US

export interface StopExit {
  readonly clock: 'MSI' | 'HSI16'
  readonly msiHertz: number
  readonly range: 1 | 2
  readonly lowPowerRun: boolean
  readonly memory: 'flash' | 'ram'
}

/** A wake-up is a fixed time and some cycles, so between and beyond two rows it is a line in the clock's period. */
function byPeriod(hertz: number, fastHertz: number, fast: number, slowHertz: number, slow: number): number {
  return fast + ((slow - fast) * (1 / hertz - 1 / fastHertz)) / (1 / slowHertz - 1 / fastHertz)
}

/** Picoseconds from the event to the first instruction. */
export function stopWakeUpTime(mode: StopMode, { clock, msiHertz, range, lowPowerRun, memory }: StopExit): number {
  const [msi48, msi24, msi4, hsi1, hsi2] = STOP[mode][memory]
  if (clock === 'HSI16') return (range === 1 ? hsi1 : hsi2) * US
  const onMsi = (hertz: number): number =>
    hertz > 24e6 ? byPeriod(hertz, 48e6, msi48, 24e6, msi24) : byPeriod(hertz, 24e6, msi24, 4e6, msi4)
  return (onMsi(msiHertz) + (lowPowerRun ? STOP1_TO_LOW_POWER_RUN[memory] - onMsi(2e6) : 0)) * US
}

export function standbyWakeUpTime(msiHertz: number): number {
  return byPeriod(msiHertz, 8e6, 14.3, 4e6, 20.1) * US
}
