import { bareChip } from '../support/chip'

/** Values of OCxM. */
export const [FROZEN, ACTIVE, INACTIVE, TOGGLE, FORCE_LOW, FORCE_HIGH, PWM1, PWM2] = [0, 1, 2, 3, 4, 5, 6, 7]

/** A bare chip with one timer and the GPIO ports clocked. Times are ticks of that timer's clock, 4 MHz at first. */
export function timerRig(name, options = {}) {
  const t = bareChip(options)
  t.enable(name, 'GPIOA', 'GPIOB', 'GPIOC')
  const clock = t.chip.system.kernelClock(name)
  const { scheduler } = t.world
  let origin = clock.ticks
  let probes = 0
  const full = (register) => (/^[A-Z]+\d*_/.test(register) ? register : `${name}_${register}`)

  const rig = {
    ...t,
    clock,
    /** Registers of the timer itself need no prefix. */
    read: (path) => t.read(full(path)),
    write: (register, value) => t.write(full(register), value),
    set: (register, fields) => t.set(full(register), fields),
    /** Several writes in order: a number for a whole register, an object for some of its fields. */
    setUp(writes) {
      for (const [register, value] of Object.entries(writes)) {
        if (typeof value === 'number') rig.write(register, value)
        else rig.set(register, value)
      }
    },
    route(pin, alternate) {
      const [port, bit] = [`GPIO${pin[1]}`, Number(pin.slice(2))]
      t.set(`${port}_${bit < 8 ? 'AFRL' : 'AFRH'}`, { [`AFSEL${bit}`]: alternate })
      t.set(`${port}_MODER`, { [`MODE${bit}`]: 2 })
    },
    get now() {
      return clock.ticks - origin
    },
    ticks(count) {
      t.run((clock.timeOf(clock.ticks + count) - scheduler.now) / 1e12)
    },
    to: (tick) => rig.ticks(tick - rig.now),
    /** Loads the preloaded registers, clears the flags, makes this tick number 0 and sets CEN. */
    start(fields = {}) {
      rig.write('EGR', 1)
      rig.write('SR', 0)
      origin = clock.ticks
      rig.set('CR1', { CEN: 1, ...fields })
    },
    /** A growing list of a pin's edges: the tick of a rise, or minus that of a fall. */
    edges(pin) {
      const found = []
      t.pin(pin)
        .listener(`probe ${probes++}`, (level) => found.push(level ? rig.now : -rig.now))
        .enable(true)
      return found
    },
    /** The same for a trigger output. */
    hear(trigger) {
      const found = []
      t.chip.timers
        .trigger(trigger)
        .tap(`probe ${probes++}`, (level) => found.push(level ? rig.now : -rig.now))
        .listen(true)
      return found
    },
    /** Drives edges, written as `edges` gives them. */
    play(pin, edges) {
      for (const edge of edges) {
        rig.to(Math.abs(edge))
        t.drive(pin, Number(edge > 0))
      }
    },
    /** How many events the scheduler runs during `action`. */
    events(action) {
      let count = 0
      const { fireNext } = scheduler
      scheduler.fireNext = () => {
        count++
        fireNext.call(scheduler)
      }
      action()
      delete scheduler.fireNext
      return count
    },
  }
  return rig
}
