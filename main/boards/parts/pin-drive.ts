import type { SourceSetting } from '../../../preload/signals'
import { Component } from '../../emulator/kernel/component'
import { type Drive, OPEN, toGround, toVdd, toVolts } from '../../emulator/kernel/drive'
import type { Driver, Net } from '../../emulator/kernel/net'
import { type Instant, picosBetween } from '../../emulator/kernel/time'
import { SignalSource, type Stimulus } from './signal-source'

/** Ground, VDD, nothing, or a voltage. */
export type DriveLevel = 0 | 1 | 'z' | { readonly volts: number }

interface Step {
  readonly moment: Instant
  readonly level: DriveLevel
}

/** What the user puts on a pin: an ideal level, now or at given times, or a signal. Each replaces the other. */
export class PinDrive extends Component {
  private readonly driver: Driver
  private readonly source: SignalSource
  /** `steps` is latest first. */
  private readonly state = this.keep('state', { level: 'z' as DriveLevel, steps: [] as Step[] })
  private readonly next = this.timer('next', () => this.step())

  constructor(net: Net) {
    super(net.context, `drive ${net.name}`)
    this.driver = net.driver('the outside drive')
    this.source = new SignalSource(this.driver)
  }

  get level(): DriveLevel {
    return this.state.level
  }

  set(level: DriveLevel): void {
    this.state.level = level
    this.source.stop()
    this.driver.set(driveOf(level))
  }

  /** A file's setting comes with what was read from it. */
  play(setting: SourceSetting, stimulus?: Stimulus): void {
    this.state.level = 'z'
    this.source.play(setting, stimulus)
  }

  /** A moment that has come acts at once. Steps for one moment act in the order given. */
  at(moment: Instant, level: DriveLevel): void {
    const { steps } = this.state
    const after = steps.findIndex((step) => picosBetween(step.moment, moment) >= 0)
    steps.splice(after < 0 ? steps.length : after, 0, { moment, level })
    this.step()
  }

  private step(): void {
    const { steps } = this.state
    for (let step = steps.at(-1); step; step = steps.at(-1)) {
      if (this.scheduler.offsetOf(step.moment) > this.scheduler.now) return this.next.at(step.moment)
      steps.pop()
      this.set(step.level)
    }
  }
}

function driveOf(level: DriveLevel): Drive {
  if (level === 'z') return OPEN
  if (typeof level === 'object') return toVolts(level.volts)
  return level ? toVdd() : toGround()
}
