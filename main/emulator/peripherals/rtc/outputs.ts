import type { Clock } from '../../kernel/clock'
import type { PinSignal } from '../../kernel/signal'
import { instant, lengthOf, scaled } from '../../kernel/time'
import type { Wave } from '../../kernel/wave'
import type { AdditionalFunction } from '../gpio/additional-function'
import type { Calendar } from './calendar'
import { CALIBRATION_CYCLE, pulsesPerCycle } from './calibration'

export interface OutputPorts {
  readonly clock: Clock
  readonly calendar: Calendar
  readonly cr: { readonly OSEL: number; readonly POL: boolean; readonly COE: boolean; readonly COSEL: boolean }
  readonly or: { readonly ALARMOUTTYPE: boolean; readonly OUT_RMP: boolean }
  readonly isr: { readonly value: number }
  /** RTC_OUT on PC13, and as the alternate function of PB2. */
  readonly direct: AdditionalFunction
  readonly remapped: PinSignal
}

/** OSEL 1, 2 and 3 select ALRAF, ALRBF and WUTF, which follow this bit of RTC_ISR. */
const OSEL_BASE = 7
/** RTC_CALIB is this bit of the asynchronous prescaler (512 Hz) or of the synchronous one (1 Hz). */
const FAST_BIT = 1 << 5
const SLOW_BIT = 1 << 7

/** RTC_ALARM and RTC_CALIB, and the pins that they go to (RM0351 34.3.2, 34.3.15, 34.3.16). */
export class Outputs {
  constructor(private readonly ports: OutputPorts) {}

  /** After a change of settings, of the calendar or of its clock. */
  route(): void {
    const { cr, or, direct, remapped } = this.ports
    const { alarmPin } = this
    const calibrationPin = !cr.COE ? null : or.OUT_RMP ? remapped : alarmPin ? null : direct
    this.followFlags()
    if (calibrationPin) this.playCalibration(calibrationPin)
    if (alarmPin === direct || calibrationPin === direct) direct.take({ openDrain: !!alarmPin && !or.ALARMOUTTYPE })
    else direct.release()
    if (alarmPin !== remapped && calibrationPin !== remapped) remapped.release()
  }

  followFlags(): void {
    const { cr, isr } = this.ports
    this.alarmPin?.set((((isr.value >> (OSEL_BASE + cr.OSEL)) & 1) !== 0) !== cr.POL)
  }

  /** With both outputs on, the remap moves only the calibration output. */
  private get alarmPin(): AdditionalFunction | PinSignal | null {
    const { cr, or, direct, remapped } = this.ports
    if (cr.OSEL === 0) return null
    return or.OUT_RMP && !cr.COE ? remapped : direct
  }

  /** Smooth calibration shows as the wave's mean rate, without its jitter of one RTCCLK period. */
  private playCalibration(pin: AdditionalFunction | PinSignal): void {
    const { calendar, clock, cr } = this.ports
    const { predivA, predivS } = calendar.format
    const [top, bit, scale] = cr.COSEL ? [predivS, SLOW_BIT, predivA + 1] : [predivA, FAST_BIT, 1]
    const edges: number[] = []
    for (let count = (top % bit) + 1; count <= top; count += bit) edges.push(count * scale)
    const period = (top + 1) * scale
    if (edges.length % 2 === 1) edges.push(period)
    if (!clock.period || !calendar.running || edges.length === 0) return pin.set(false)

    const steps = cr.COSEL ? predivS - (calendar.subSeconds % (predivS + 1)) : 0
    const unit = scaled(clock.period, CALIBRATION_CYCLE, pulsesPerCycle(calendar.calibration))
    const picos = clock.timeOf(clock.ticks) - lengthOf(steps * scale + calendar.phase, unit)
    const wave: Wave = { start: instant(clock.scheduler.epoch, picos), unit, level: (top & bit) !== 0, edges, period }
    pin.play(wave)
  }
}
