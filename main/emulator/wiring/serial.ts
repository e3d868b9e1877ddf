import { FEATURES, SERIAL_PORT_NAMES, type SerialPortName } from '../peripherals/usart/features'
import { Usart } from '../peripherals/usart/usart'
import type { Backplane } from './backplane'
import type { Pins } from './pins'

/** The ports' direct lines follow in the order of their names. */
export const FIRST_EXTI_LINE = 26

/** USART1 to 3, UART4 and 5, and LPUART1. */
export function wireSerial(backplane: Backplane, pins: Pins): ReadonlyMap<SerialPortName, Usart> {
  return new Map(SERIAL_PORT_NAMES.map((name) => [name, wirePort(backplane, pins, name)]))
}

function wirePort(backplane: Backplane, { pads, exti }: Pins, name: SerialPortName): Usart {
  const features = FEATURES[name]
  const usart = new Usart(backplane.context, name, {
    features,
    signals: {
      tx: pads.signal(`${name}_TX`),
      rx: pads.signal(`${name}_RX`),
      rts: pads.signal(`${name}_RTS`),
      cts: pads.signal(`${name}_CTS`),
      de: pads.signal(`${name}_DE`),
      ck: features.clocked ? pads.signal(`${name}_CK`) : undefined,
    },
    clock: backplane.kernelClock(name),
    clockSource: () => backplane.kernelSource(name),
    startsOnRequest: () =>
      backplane.kernelSource(name) === 'HSI16' && (features.lowPower || backplane.power.mode !== 'stop2'),
    clockRequest: backplane.oscillatorRequest('HSI16', name),
    irq: backplane.irq(name, name),
    wakeup: exti.input(FIRST_EXTI_LINE + SERIAL_PORT_NAMES.indexOf(name), name),
  })
  // UCESM holds HSI16 on only in the modes in which the port works.
  backplane.power.onDeepMode(() => usart.cr1.UESM && usart.update())
  return backplane.mount(usart)
}
