import type { Context } from './context'
import { type Drive, OPEN, solve } from './drive'
import { type Scheduler, Timer } from './scheduler'
import { edgesUpTo, levelAt, restarted, timeOfEdge, type Wave } from './wave'

/** Schmitt thresholds as a share of VDD: the middle of DS10198 Table 70's VIL and VIH, 200 mV apart. */
const RISING = 0.5
const FALLING = 0.44

/**
 * One wire. It works out its voltage from its drivers, and holds a wave as it is:
 * edges become events only while someone listens, or while two waves meet.
 */
export class Net {
  /** The wave on the net, or null while it is steady. */
  wave: Wave | null = null
  /** Volts while the wave is low and high, or twice the steady voltage. NaN is floating. */
  lowVolts = NaN
  highVolts = NaN
  /** What an input reads in each of those two phases. A floating net keeps its last level. */
  lowLevel = false
  highLevel = false

  /** Shared by all nets that are wired together. */
  drivers: Driver[] = []
  private group: Net[] = [this]
  private readonly listeners: NetListener[] = []
  private readonly observers: ((net: Net) => void)[] = []
  private readonly scratch: Drive[] = []
  private readonly scheduler: Scheduler
  private readonly nextEdge: Timer
  private heard = 0
  private toldLevel = false
  private tangled = false

  constructor(
    readonly context: Context,
    readonly name: string,
  ) {
    const { scheduler, store } = context.world
    const path = `${context.prefix}net:${name}`
    this.scheduler = scheduler
    this.nextEdge = new Timer(scheduler, path, () => (this.tangled ? this.resolve() : this.tellListeners()))
    store.keep(path, this, ['wave', 'lowVolts', 'highVolts', 'lowLevel', 'highLevel', 'heard', 'toldLevel', 'tangled'])
    context.supply.onChange(() => this.resolve())
  }

  get level(): boolean {
    return this.inHighPhase ? this.highLevel : this.lowLevel
  }

  /** NaN while floating. */
  get volts(): number {
    return this.inHighPhase ? this.highVolts : this.lowVolts
  }

  get floating(): boolean {
    return Number.isNaN(this.volts)
  }

  /** When, on the scale of `Scheduler.now`, the level may next change without an event. */
  get steadyUntil(): number {
    return this.scheduler.now + this.untilEdge(this.wave)
  }

  /** `name` is unique on this net, such as `pad`, `pull` or `LD2`. */
  driver(name: string): Driver {
    const driver = new Driver(this, name)
    this.drivers.push(driver)
    return driver
  }

  /** Calls `onEdge` at each change of level, while enabled. Enable it only while edges matter. */
  listener(name: string, onEdge: (level: boolean) => void): NetListener {
    const listener = new NetListener(this, name, onEdge)
    this.listeners.push(listener)
    return listener
  }

  /** For instruments: called when the steady voltage or the wave changes, never for the edges inside a wave. */
  observe(observer: (net: Net) => void): void {
    this.observers.push(observer)
  }

  /** Makes one wire of two nets, which may belong to different chips. */
  connect(other: Net): void {
    if (this.group === other.group) return
    const group = [...this.group, ...other.group]
    const drivers = [...this.drivers, ...other.drivers]
    for (const net of group) Object.assign(net, { group, drivers })
    this.driversChanged()
  }

  /** For {@link Driver}. */
  driversChanged(): void {
    for (const net of this.group) net.resolve()
  }

  /** For {@link NetListener}. */
  countListener(change: 1 | -1): void {
    if (this.heard === 0) this.toldLevel = this.level
    this.heard += change
    this.awaitEdge()
  }

  private get inHighPhase(): boolean {
    return this.wave !== null && levelAt(this.wave, this.elapsed(this.wave))
  }

  private elapsed(wave: Wave): number {
    return this.scheduler.now - this.scheduler.offsetOf(wave.start)
  }

  private untilEdge(wave: Wave | null): number {
    if (!wave) return Infinity
    const elapsed = this.elapsed(wave)
    return timeOfEdge(wave, edgesUpTo(wave, elapsed)) - elapsed
  }

  private resolve(): void {
    const { drivers, scratch } = this
    const vdd = this.context.supply.vdd
    const before = this.level
    let playing = -1
    this.tangled = false
    for (let i = 0; i < drivers.length; i++) {
      const { wave, low, high } = drivers[i]
      scratch[i] = wave && levelAt(wave, this.elapsed(wave)) ? high : low
      if (this.untilEdge(wave) === Infinity) continue
      this.tangled = playing >= 0
      playing = i
    }
    let wave = playing >= 0 && !this.tangled ? drivers[playing].wave : null
    if (wave) scratch[playing] = drivers[playing].low
    const lowVolts = solve(scratch, vdd)
    if (wave) scratch[playing] = drivers[playing].high
    const highVolts = wave ? solve(scratch, vdd) : lowVolts
    if (Object.is(lowVolts, highVolts)) wave = null

    const changed = wave !== this.wave || !Object.is(lowVolts, this.lowVolts) || !Object.is(highVolts, this.highVolts)
    this.wave = wave
    this.lowVolts = lowVolts
    this.highVolts = highVolts
    this.highLevel = schmitt(highVolts, vdd, wave ? schmitt(lowVolts, vdd, before) : before)
    this.lowLevel = schmitt(lowVolts, vdd, this.highLevel)
    if (changed) for (const observer of this.observers) observer(this)
    this.tellListeners()
  }

  private tellListeners(): void {
    this.awaitEdge()
    if (this.heard === 0) return
    const level = this.level
    if (level === this.toldLevel) return
    this.toldLevel = level
    for (const listener of this.listeners) if (listener.enabled) listener.onEdge(level)
  }

  private awaitEdge(): void {
    let wait = Infinity
    if (this.tangled) for (const driver of this.drivers) wait = Math.min(wait, this.untilEdge(driver.wave))
    else if (this.heard > 0 && this.lowLevel !== this.highLevel) wait = this.untilEdge(this.wave)
    this.nextEdge.after(wait)
  }
}

function schmitt(volts: number, vdd: number, before: boolean): boolean {
  return before ? !(volts < FALLING * vdd) : volts > RISING * vdd
}

/** One thing that pushes or pulls on a net. */
export class Driver {
  wave: Wave | null = null
  /** The drives while the wave is low and high; without a wave both are the steady drive. */
  low: Drive = OPEN
  high: Drive = OPEN

  constructor(
    readonly net: Net,
    readonly name: string,
  ) {
    const { scheduler, store } = net.context.world
    store.keep(`${net.context.prefix}driver:${net.name}.${name}`, this, ['wave', 'low', 'high'])
    scheduler.onEpoch(() => {
      if (this.wave?.period) this.play(restarted(this.wave, scheduler.instant), this.low, this.high)
    })
  }

  set(drive: Drive): void {
    if (this.wave === null && drive === this.low) return
    this.wave = null
    this.low = this.high = drive
    this.net.driversChanged()
  }

  play(wave: Wave, low: Drive, high: Drive): void {
    this.wave = wave
    this.low = low
    this.high = high
    this.net.driversChanged()
  }
}

export class NetListener {
  enabled = false

  constructor(
    private readonly net: Net,
    name: string,
    readonly onEdge: (level: boolean) => void,
  ) {
    net.context.world.store.keep(`${net.context.prefix}listener:${net.name}.${name}`, this, ['enabled'])
  }

  enable(on: boolean): void {
    if (on === this.enabled) return
    this.enabled = on
    this.net.countListener(on ? 1 : -1)
  }
}
