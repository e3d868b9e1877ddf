import type { Clock, TickTimer } from '../../kernel/clock'
import type { Context } from '../../kernel/context'
import { hex } from '../../kernel/findings'
import { type Field, field, flag, type Register } from '../../kernel/register'
import type { Line } from '../../kernel/signal'
import { isSleep, isStop, type PowerMode } from '../../power/modes'
import { timeSince, Watchdog, type WatchdogPorts } from './watchdog'
import { unguardedLanes, type WriteGuard } from '../write-guard'

export interface IwdgPorts extends WatchdogPorts {
  readonly lsi: Clock
  readonly lsiRequest: Line
}

const KEY_UNLOCK = 0x5555
const KEY_RELOAD = 0xaaaa
const KEY_START = 0xcccc
const FULL = 0xfff
/** A write takes up to this many prescaled cycles to reach the counter's supply domain. */
const UPDATE_CYCLES = 5

type Setting = 'PR' | 'RL' | 'WIN'

const RESET_STATE = {
  started: false,
  unlocked: false,
  /** The counter took this value on this tick. */
  value: FULL,
  tick: 0,
  /** A reload crosses into the counter's domain behind the reload value written before it. */
  reloadQueued: false,
  /** The values in force, which are also what firmware reads. */
  PR: 0,
  RL: FULL,
  WIN: FULL,
}

/** Independent watchdog, RM0351 chapter 32. */
export class Iwdg extends Watchdog<IwdgPorts> {
  private readonly state = this.keep('state', { ...RESET_STATE })
  /** LSI, less the modes in which the option bytes freeze the watchdog. */
  private readonly clock = this.derivedClock('clock')
  private readonly updates: Record<Setting, TickTimer> = {
    PR: this.tickTimer('PVU', this.clock, () => this.takePrescaler()),
    RL: this.tickTimer('RVU', this.clock, () => this.takeReloadValue()),
    WIN: this.tickTimer('WVU', this.clock, () => this.takeWindow()),
  }
  private readonly expiry = this.tickTimer('expiry', this.clock, () => this.expire())

  readonly kr = this.register('KR', 0x00, { KEY: field(0, 16, { access: 'w' }) }, { afterWrite: (d) => this.key(d) })
  readonly pr = this.register('PR', 0x04, { PR: this.setting('PR', 3) })
  readonly rlr = this.register('RLR', 0x08, { RL: this.setting('RL', 12) })
  readonly sr = this.register(
    'SR',
    0x0c,
    {
      PVU: this.updateFlag('PR', 0),
      RVU: this.updateFlag('RL', 1),
      WVU: this.updateFlag('WIN', 2),
    },
    { steadyUntil: () => Infinity },
  )
  readonly winr = this.register('WINR', 0x10, { WIN: this.setting('WIN', 12) })

  private readonly guards = new Map<Register, WriteGuard[]>([
    [this.pr, this.guardsOf('PR', 'PVU')],
    [this.rlr, this.guardsOf('RL', 'RVU')],
    [this.winr, this.guardsOf('WIN', 'WVU')],
  ])

  constructor(context: Context, ports: IwdgPorts) {
    super(context, 'IWDG', ports)
  }

  get started(): boolean {
    return this.state.started
  }

  /** From a reload to the reset, at the present LSI frequency; Infinity while LSI is off. */
  get timeoutSeconds(): number {
    return ((this.state.RL + 1) * this.divider) / this.ports.lsi.hertz
  }

  /** Whether the counter goes on in `mode`, once started. */
  countsIn(mode: PowerMode): boolean {
    if (isStop(mode)) return this.ports.options().IWDG_STOP
    if (mode === 'standby') return this.ports.options().IWDG_STDBY
    return mode !== 'shutdown' && mode !== 'vbat'
  }

  followMode(): void {
    this.clock.connect(this.countsIn(this.ports.mode()) ? this.ports.lsi : null)
  }

  override write(offset: number, data: number, lanes: number, size: number): void {
    const register = this.registerAt(offset)
    const guards = register && this.guards.get(register)
    super.write(offset, data, guards ? unguardedLanes(this.context, register, guards, data, lanes) : lanes, size)
  }

  override reset(): void {
    super.reset()
    Object.assign(this.state, RESET_STATE)
    for (const timer of [this.expiry, ...Object.values(this.updates)]) timer.cancel()
    this.ports.lsiRequest.set(false)
    this.followMode()
  }

  followOptions(): void {
    if (!this.ports.options().IWDG_SW) this.start()
  }

  private get divider(): number {
    return 4 << Math.min(this.state.PR, 6)
  }

  private get counter(): number {
    const { started, value, tick } = this.state
    return started ? Math.max(0, value - Math.floor((this.clock.ticks - tick) / this.divider)) : value
  }

  private setting(name: Setting, width: number): Field<number> {
    return field(0, width, {
      reset: RESET_STATE[name],
      read: () => this.state[name],
      write: () => this.updates[name].afterTicks(UPDATE_CYCLES * this.divider),
    })
  }

  private updateFlag(name: Setting, position: number): Field<boolean> {
    return flag(position, {
      access: 'r',
      read: () => this.updates[name].pending,
      stuck: () =>
        this.updates[name].pending && !this.started && !this.clock.running
          ? 'the update needs LSI, which is off until 0xCCCC is written to IWDG_KR'
          : undefined,
    })
  }

  private guardsOf(name: Setting, busy: string): WriteGuard[] {
    return [
      {
        holds: () => !this.state.unlocked,
        reason: 'the IWDG is write-protected',
        fix: 'Write 0x5555 to IWDG_KR first. Any other key, a reload too, protects the registers again.',
      },
      {
        holds: () => this.updates[name].pending,
        reason: `IWDG_SR.${busy} is 1`,
        fix: `Wait for IWDG_SR.${busy} to clear before writing the register again.`,
      },
    ]
  }

  private key(data: number): void {
    const key = data & 0xffff
    this.state.unlocked = key === KEY_UNLOCK
    if (key === KEY_START) this.start()
    else if (key === KEY_RELOAD) this.refresh()
  }

  private start(): void {
    if (this.started) return
    this.state.started = true
    this.load(this.state.value)
    this.ports.lsiRequest.set(true)
  }

  private refresh(): void {
    const { counter, state } = this
    if (state.started && counter > state.WIN) {
      return this.bite(
        'window',
        (name) =>
          `${name} reloaded it early, with the counter at ${hex(counter, 3)} and IWDG_WINR at ${hex(state.WIN, 3)}`,
        'Reload only once the counter has fallen to IWDG_WINR, or widen the window.',
      )
    }
    state.reloadQueued = this.updates.RL.pending
    this.load(state.RL)
  }

  private load(value: number): void {
    this.state.value = value
    this.state.tick = this.clock.ticks
    if (this.started) this.expiry.afterTicks((value + 1) * this.divider)
  }

  private takePrescaler(): void {
    const { counter } = this
    this.state.PR = this.pr.PR
    this.load(counter)
  }

  private takeReloadValue(): void {
    this.state.RL = this.rlr.RL
    if (this.state.reloadQueued) this.load(this.state.RL)
    this.state.reloadQueued = false
  }

  private takeWindow(): void {
    this.state.WIN = this.winr.WIN
    this.load(this.state.RL)
  }

  private expire(): void {
    const mode = this.ports.mode()
    const waited = timeSince(this.state.tick, this.clock)
    const unfed = `0xAAAA was not written to IWDG_KR for ${waited}`
    if (isStop(mode) || mode === 'standby') {
      const [title, option] = isStop(mode) ? ['Stop', 'IWDG_STOP'] : ['Standby', 'IWDG_STDBY']
      this.bite(
        `timeout in ${title}`,
        () => `it goes on counting in ${title}, and ${unfed}`,
        `Wake up in time to reload it, or clear the option bit FLASH_OPTR.${option} to freeze it in ${title}.`,
      )
    } else if (isSleep(mode)) {
      this.bite(
        'timeout in Sleep',
        (name) => `it goes on counting while ${name} sleeps, and ${unfed}`,
        'Wake up in time to reload it, or lengthen the timeout with IWDG_PR and IWDG_RLR.',
      )
    } else {
      this.bite(
        'timeout',
        (name) => `${unfed}; the core was in ${name}`,
        'Reload it more often, or lengthen the timeout with IWDG_PR and IWDG_RLR.',
      )
    }
  }
}
