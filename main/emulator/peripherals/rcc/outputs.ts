import type { Clock } from '../../kernel/clock'
import type { PinSignal } from '../../kernel/signal'
import { scaled } from '../../kernel/time'
import type { Pads } from '../gpio/pads'
import type { Rcc } from './rcc'

function playOn(output: Pick<PinSignal, 'set' | 'play'>, clock: Clock): void {
  const wave = clock.wave(clock.ticks, true, [1, 2], 2)
  // Each tick is a rising edge, so the wave counts half ticks.
  if (wave) output.play({ ...wave, unit: scaled(wave.unit, 1, 2) })
  else output.set(false)
}

/** MCO and LSCO on their pins, RM0351 8.2.15. */
export function connectClockOutputs(rcc: Rcc, pads: Pads): void {
  const { tree } = rcc
  const mco = pads.signal('MCO')
  const lsco = pads.additional('LSCO')
  mco.set(false)
  tree.get('MCO').onChange(() => playOn(mco, tree.get('MCO')))
  tree.get('LSCO').onChange(() => {
    if (!rcc.bdcr.LSCOEN) return lsco.release()
    lsco.take()
    playOn(lsco, tree.get('LSCO'))
  })
}
