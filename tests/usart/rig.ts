import { SerialCable } from '../../main/boards/parts/serial-cable'
import { bareChip } from '../support/chip'

/** Pins and alternate function of each port, from DS10198 Tables 17 and 18. */
export const PINS = {
  USART1: { af: 7, tx: 'PA9', rx: 'PA10', cts: 'PA11', rts: 'PA12', ck: 'PA8' },
  USART2: { af: 7, tx: 'PA2', rx: 'PA3', cts: 'PA0', rts: 'PA1', ck: 'PA4' },
  USART3: { af: 7, tx: 'PC4', rx: 'PC5' },
  UART4: { af: 8, tx: 'PC10', rx: 'PC11' },
  UART5: { af: 8, tx: 'PC12', rx: 'PD2' },
  LPUART1: { af: 8, tx: 'PC1', rx: 'PC0', cts: 'PB13', rts: 'PB1' },
}

/** The kernel clock out of reset is MSI at 4 MHz, so this BRR makes a bit of 100 µs and a sample of 6.25 µs. */
export const BRR = 400
export const BIT = 100e-6

/** One port of a bare chip, clocked and routed but not enabled. */
export function rig(name = 'USART2', { t = bareChip(), cable: withCable = true, routed = true } = {}) {
  const pins = PINS[name]
  const cable = withCable ? new SerialCable(t.context, t.chip.serial.get(name), t.chip.pins) : undefined
  const heard = []
  const errors = []
  cable?.onData((byte) => heard.push(byte))
  cable?.onError((error) => errors.push(error))
  const r = {
    t,
    pins,
    cable,
    heard,
    errors,
    port: t.chip.serial.get(name),
    read: (register) => t.read(`${name}_${register}`),
    write: (register, value) => t.write(`${name}_${register}`, value),
    set: (register, fields) => t.set(`${name}_${register}`, fields),
    /** Those of the named ISR flags that are set. */
    flags: (names = 'PE FE NF ORE RXNE') =>
      names
        .split(' ')
        .filter((flag) => r.read(`ISR.${flag}`))
        .join(' '),
    bits: (count) => t.run(count * BIT),
    ids: () => t.findings().map(({ id }) => id),

    route(pin, af = pins.af) {
      const bit = Number(pin.slice(2))
      t.set(`GPIO${pin[1]}_AFR${bit < 8 ? 'L' : 'H'}`, { [`AFSEL${bit}`]: af })
      t.set(`GPIO${pin[1]}_MODER`, { [`MODE${bit}`]: 2 })
    },

    /** Sets the port up, enables it, and lets the idle frame pass. */
    start({ brr = BRR, ...registers } = {}) {
      r.write('BRR', brr)
      for (const [register, fields] of Object.entries(registers)) r.set(register, fields)
      r.set('CR1', { UE: 1, TE: 1, RE: 1, ...registers.CR1 })
      r.bits(14)
      r.set('ICR', { IDLECF: 1 })
      return r
    },

    /** Holds a pin at each level of a pattern such as `0 10000010 1` for `each` seconds. */
    feed(pattern, each = BIT, pin = pins.rx) {
      for (const level of pattern.replaceAll(' ', '')) {
        t.drive(pin, Number(level))
        t.run(each)
      }
    },

    /** The level of a pin in the middle of each of the next `count` steps. */
    watch(count, each = BIT, pin = pins.tx) {
      let levels = ''
      for (let i = 0; i < count; i++) {
        t.run(each / 2)
        levels += t.pin(pin).floating ? 'z' : Number(t.pin(pin).level)
        t.run(each / 2)
      }
      return levels
    },

    /** Collects the moments, in microseconds from now, at which a pin changes. */
    edges(pin = pins.tx) {
      const from = t.world.scheduler.now
      const moments = []
      const note = () => moments.push((t.world.scheduler.now - from) / 1e6)
      t.pin(pin).listener(`test ${from}`, note).enable(true)
      return moments
    },

    /** Writes each character as soon as TXE allows, and waits for TC. */
    send(characters, step = BIT) {
      for (const character of characters) {
        r.until('TXE', step)
        r.write('TDR', character)
      }
      r.until('TC', step)
    },

    receive(count, step = BIT) {
      return Array.from({ length: count }, () => (r.until('RXNE', step), r.read('RDR')))
    },

    until(flag, step = BIT) {
      for (let tries = 0; !r.read(`ISR.${flag}`); tries++) {
        if (tries > 5000) throw new Error(`${flag} never came`)
        t.run(step)
      }
    },
  }
  t.enable('GPIOA', 'GPIOB', 'GPIOC', 'GPIOD', name)
  if (!withCable && routed) t.drive(pins.rx, 1)
  if (routed) for (const pin of [pins.tx, pins.rx]) r.route(pin)
  return r
}

/** A port with nothing but the test on its pins. */
export const bare = (name = 'USART2') => rig(name, { cable: false })

/** A frame of 8N1 as a pattern. */
export const frame = (byte) => `0${[...byte.toString(2).padStart(8, '0')].reverse().join('')}1`

export const bytes = (text) => new TextEncoder().encode(text)
export const plain = (pattern) => pattern.replaceAll(' ', '')
