import type { SourceSetting } from '../../../preload/signals'
import { type Playback, sine } from '../../emulator/kernel/analog/shape'
import type { Samples } from '../../emulator/kernel/analog/table'
import { Component } from '../../emulator/kernel/component'
import { type Drive, OPEN, toShape, toVolts } from '../../emulator/kernel/drive'
import type { Driver } from '../../emulator/kernel/net'
import { type Instant, instant, picosBetween, type Ratio, SECOND, START } from '../../emulator/kernel/time'
import { restarted } from '../../emulator/kernel/wave'
import { noiseSamples } from './noise'

/** A file that has been read, as plain data. Volts are `gain` × a value + `offset`. */
export interface Stimulus {
  /** Differs whenever `samples` do. */
  readonly id: string
  readonly samples: Samples
  /** Positions a second. */
  readonly rate: number
  readonly gain: number
  readonly offset: number
  /** Picoseconds into the file at which the pin is let go, taken again, let go, and so on. */
  readonly gaps: readonly number[]
}

type Waveform = Extract<SourceSetting, { peakToPeak: number }>

/** Between -1 and 1, one lap a period. Like a sine, the triangle starts in the middle and rising. */
const SLOPES: Record<'triangle' | 'ramp', Samples> = {
  triangle: { values: Float32Array.of(0, 1, 0, -1), stepped: false, lap: 4 },
  ramp: { values: Float32Array.of(-1, 1), positions: Float64Array.of(0, 1), stepped: false, lap: 1 },
}
/** A square wave's duty and phase are rounded to this part of a period, and its frequency to a millihertz. */
const PARTS = 1e6

interface Gapped {
  readonly drive: Drive
  readonly gaps: readonly number[]
  /** In picoseconds, or 0. */
  readonly lap: number
  /** When the present lap began, and how many of its gaps' ends have come. */
  start: Instant
  passed: number
}

/** A signal generator on one driver. Waveforms count from time 0, and a file from the moment that it is put on. */
export class SignalSource extends Component {
  private readonly state = this.keep('state', { gapped: null as Gapped | null })
  private readonly nextGap = this.timer('gap', () => this.followGaps())

  constructor(private readonly driver: Driver) {
    super(driver.net.context, `source ${driver.net.name}`)
  }

  play(setting: SourceSetting, stimulus?: Stimulus): void {
    this.stop()
    const { driver } = this
    const { ohms } = setting
    switch (setting.kind) {
      case 'dc':
        return driver.set(toVolts(setting.volts, ohms))
      case 'square':
        return this.playSquare(setting)
      case 'sine': {
        const { hertz, peakToPeak, offset } = setting
        return driver.set(toShape(sine({ hertz, amplitude: peakToPeak / 2, offset, phase: phaseOf(setting) }), ohms))
      }
      case 'triangle':
      case 'ramp': {
        const { kind, hertz, peakToPeak, offset } = setting
        const { lap } = SLOPES[kind]
        const how = { rate: hertz * lap, phase: phaseOf(setting) * lap, gain: peakToPeak / 2, offset }
        return driver.set(
          toShape(
            this.playback(kind, () => SLOPES[kind], how),
            ohms,
          ),
        )
      }
      case 'noise': {
        const { seed, hertz: rate, rms: gain, offset } = setting
        return driver.set(
          toShape(
            this.playback(`noise ${seed}`, () => noiseSamples(seed), { rate, gain, offset }),
            ohms,
          ),
        )
      }
      case 'file':
        if (!stimulus) throw new Error(`${setting.path} has not been read`)
        return this.playFile(stimulus, ohms)
    }
  }

  /** Leaves the driver to its owner. */
  stop(): void {
    this.state.gapped = null
    this.nextGap.cancel()
  }

  private playback(
    table: string,
    samples: () => Samples,
    how: Pick<Playback, 'rate' | 'gain' | 'offset'> & Partial<Playback>,
  ): Playback {
    this.context.world.shapes.register(table, samples)
    return { kind: 'playback', table, start: START, phase: 0, tau: 0, ...how }
  }

  /** As a wave, it is as exact and as cheap as a timer's output. */
  private playSquare(setting: Waveform): void {
    const { hertz, peakToPeak, offset, duty = 0.5, ohms } = setting
    const [low, high] = [-1, 1].map((sign) => toVolts(offset + (sign * peakToPeak) / 2, ohms))
    const width = Math.round(duty * PARTS)
    if (width % PARTS === 0) return this.driver.set(width === 0 ? low : high)
    const late = Math.round(phaseOf(setting) * PARTS) % PARTS
    const level = late < width
    const edges = level ? [width - late, PARTS - late] : [PARTS - late, PARTS - late + width]
    const unit: Ratio = { num: (SECOND / PARTS) * 1e3, den: Math.round(hertz * 1e3) }
    // Any whole number of millihertz is back in phase after 1000 s.
    const { instant: now } = this.scheduler
    const start = instant(now.seconds - (now.seconds % 1e3), 0)
    this.driver.play(restarted({ start, unit, level, edges, period: PARTS }, now), low, high)
  }

  private playFile({ id, samples, rate, gain, offset, gaps }: Stimulus, ohms: number | undefined): void {
    const start = this.scheduler.instant
    const drive = toShape(
      this.playback(`file ${id}`, () => samples, { start, rate, gain, offset }),
      ohms,
    )
    if (gaps.length === 0) return this.driver.set(drive)
    this.state.gapped = { drive, gaps, lap: Math.round(samples.lap * (SECOND / rate)), start, passed: 0 }
    this.followGaps()
  }

  private followGaps(): void {
    const { gapped } = this.state
    if (!gapped) return
    const { gaps, lap } = gapped
    const after = (picos: number): Instant => instant(gapped.start.seconds, gapped.start.picos + picos)
    const hasCome = (picos: number): boolean => picosBetween(after(picos), this.scheduler.instant) >= 0
    if (lap > 0 && hasCome(lap)) Object.assign(gapped, { start: after(lap), passed: 0 })
    while (gapped.passed < gaps.length && hasCome(gaps[gapped.passed])) gapped.passed++
    const next = gaps.at(gapped.passed) ?? lap
    if (next > 0) this.nextGap.at(after(next))
    this.driver.set(gapped.passed % 2 === 1 ? OPEN : gapped.drive)
  }
}

/** From 0 up to 1. */
function phaseOf({ degrees = 0 }: Waveform): number {
  return (degrees / 360 + 1) % 1
}
