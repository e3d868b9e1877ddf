import type { Clock } from '../../kernel/clock'
import type { PinSignal } from '../../kernel/signal'
import { scaled } from '../../kernel/time'
import type { AdditionalFunction } from '../gpio/additional-function'
import type { Pads } from '../gpio/pads'
import type { Rcc } from './rcc'

function playOn(output: Pick<PinSignal, 'set' | 'play'>, clock: Clock): void {
  const wave = clock.wave(clock.ticks, true, [1, 2], 2)
  // Each tick is a rising edge, so the wave counts half ticks.
  if (wave) output.play({ ...wave, unit: scaled(wave.unit, 1, 2) })
  else output.set(false)
}

function hold(pin: AdditionalFunction, held: boolean): void {
  if (held && !pin.takeover) pin.take()
  else if (!held && pin.takeover) pin.release()
}

/** MCO and LSCO (RM0351 8.2.15), and the LSE's pins. The HSE leaves its pins to GPIO (erratum 2.1.8). */
export function connectClockPins(rcc: Rcc, pads: Pads): void {
  const { tree, bdcr } = rcc
  const mco = pads.signal('MCO')
  const lsco = pads.additional('LSCO')
  const lseIn = pads.additional('OSC32_IN')
  const lseOut = pads.additional('OSC32_OUT')
  mco.set(false)
  tree.get('MCO').onChange(() => playOn(mco, tree.get('MCO')))
  tree.get('LSCO').onChange(() => playOn(lsco, tree.get('LSCO')))
  rcc.changed.on(() => {
    hold(lsco, bdcr.LSCOEN)
    hold(lseIn, bdcr.LSEON)
    hold(lseOut, bdcr.LSEON && !bdcr.LSEBYP)
  })
}
