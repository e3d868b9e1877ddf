import { type Wait, waitAround } from '../../diagnostics/waiting'
import { Component } from '../../kernel/component'
import { US } from '../../kernel/time'
import { isRun } from '../modes'
import type { SleepLog } from './sleep-log'
import type { Watched } from './watched'
import { listed } from './words'

/** The gaps between looks. They are odd, so that the looks do not keep step with a tick and always find its handler. */
const SHORT_GAP = 19_730 * US
const LONG_GAP = 503_170 * US
/** Looks that must find a wait: 0.16 s of firmware that sleeps at other times, and 10 s of any other. */
const LOOKS = { sleeper: 8, other: 20 }
/** What a look that finds work takes off the score. */
const WORK_PENALTY = 2
/** `b .` */
const SPIN = 0xe7fe

/** Raises `busy-waiting`. It looks at the core now and then while it is awake, and has no event while it sleeps. */
export class BusyWaiting extends Component {
  /** For the present stretch of being awake, which gets one finding at most. */
  private readonly state = this.keep('state', { score: 0, gap: 0, reported: false })
  private readonly nextLook = this.timer('look', () => this.look())

  constructor(
    private readonly watched: Watched,
    private readonly log: SleepLog,
  ) {
    super(watched.context, 'busy-waiting')
    const { power, core, resets } = watched.system
    power.onMode((mode, before) => {
      if (!isRun(mode)) this.nextLook.cancel()
      else if (!isRun(before)) this.start()
    })
    resets.done.on(() => this.start())
    // The end of a reset that was held for long.
    power.changed.on(() => {
      if (!this.nextLook.pending && !this.state.reported && core.awake) this.start()
    })
  }

  private get firstGap(): number {
    return this.log.slept ? SHORT_GAP : LONG_GAP
  }

  private start(): void {
    const { state } = this
    state.score = 0
    state.reported = false
    this.nextLook.after((state.gap = this.firstGap))
  }

  private look(): void {
    const { state } = this
    if (!this.watched.system.core.awake) return
    const wait = this.findWait()
    state.score = wait ? state.score + 1 : Math.max(0, state.score - WORK_PENALTY)
    state.gap = state.score > 0 ? this.firstGap : Math.min(2 * state.gap, LONG_GAP)
    if (wait && state.score >= (this.log.slept ? LOOKS.sleeper : LOOKS.other)) this.report(wait)
    else this.nextLook.after(state.gap)
  }

  private findWait(): Wait | null {
    const { bus, core } = this.watched.system
    if (core.cpu.phase !== 'running') return null
    if (bus.peek(core.pc, 2) !== SPIN) return waitAround(bus)
    // With interrupts shut out it waits for nothing, and has a finding of its own.
    return core.exception === 0 && !core.primask ? { pc: core.pc, polled: [], counts: false } : null
  }

  private report({ pc, polled, counts }: Wait): void {
    const { context, current, system } = this.watched
    const site = context.siteOf(pc)
    this.state.reported = true
    context.raise('busy-waiting', site.function, () => {
      const registers = polled.map((address) => system.bus.nameOf(address))
      const how =
        registers.length > 0 ? `polls ${listed(registers)}` : counts ? 'only counts' : 'does nothing between interrupts'
      return {
        ...site,
        severity: 'note',
        message: `${site.function} keeps the core running in a loop that ${how}, when it could sleep. The cost holds for as long as it waits.`,
        fix: 'Let an interrupt end the wait, and execute WFI in the loop. For a long wait, use Stop with the RTC or an LPTIM.',
        amps: current.amps - current.ampsIn(system.power.sleepMode),
      }
    })
  }
}
