import { Line } from '../../kernel/signal'
import type { Pads } from '../gpio/pads'
import { type Pwr, WAKE_UP_PINS } from './pwr'

/** The wake-up pins, and the pulls that hold in Standby and Shutdown. */
export function connectPowerPins(pwr: Pwr, pads: Pads): void {
  for (const number of WAKE_UP_PINS) connectWakeUpPin(pwr, pads, number)
  pwr.changed.on(() => {
    const { APC } = pwr.cr3
    pwr.pulls.forEach(({ up, down }, port) => pads.setPowerPulls(port, APC ? up.value : 0, APC ? down.value : 0))
  })
}

function connectWakeUpPin(pwr: Pwr, pads: Pads, number: number): void {
  const name = `WKUP${number}`
  const mask = 1 << (number - 1)
  const { net } = pads.additional(name)
  // The edge detector comes after the enable and the polarity, so enabling a pin at its active level sets the flag.
  const active = new Line(pwr.context, `PWR.${name}`)
  const update = (): void => {
    const enabled = (pwr.cr3.value & mask) !== 0
    listener.enable(enabled)
    active.set(enabled && net.level === ((pwr.cr4.value & mask) === 0))
  }
  const listener = net.listener(name, update)
  pwr.changed.on(update)
  active.onChange((level) => {
    if (!level) return
    pwr.sr1.value |= mask
    pwr.wakeUp.emit(name)
  })
}
