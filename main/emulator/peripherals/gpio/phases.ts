import { ampsInto, type Drive } from '../../kernel/drive'
import type { Driver, Net } from '../../kernel/net'
import type { Scheduler } from '../../kernel/scheduler'
import { levelAt, type Wave } from '../../kernel/wave'

/** Picoseconds since a wave began. */
export function ageOf(wave: Wave, scheduler: Scheduler): number {
  return scheduler.now - scheduler.offsetOf(wave.start)
}

/** What a driver puts on a net in the low or the high phase of the net's wave. */
export function driveInPhase(net: Net, { wave, low, high }: Driver, phase: boolean): Drive {
  if (!wave) return low
  const playing = net.wave?.start
  const leads = playing?.seconds === wave.start.seconds && playing.picos === wave.start.picos
  return (leads ? phase : levelAt(wave, ageOf(wave, net.context.world.scheduler))) ? high : low
}

/** The current that it sends into the net then, or at either end of the net's shape. */
export function ampsInPhase(net: Net, driver: Driver, phase: boolean): number {
  return ampsInto(driveInPhase(net, driver, phase), phase ? net.highVolts : net.lowVolts, net.context.supply.vdd)
}
