import { PinDrive } from '../../main/boards/parts/pin-drive'
import { PinWire } from '../../main/boards/parts/pin-wire'
import { Context } from '../../main/emulator/kernel/context'
import { Net } from '../../main/emulator/kernel/net'
import { fromSeconds, periodOf, SECOND } from '../../main/emulator/kernel/time'
import { World } from '../../main/emulator/kernel/world'
import { Capture } from '../../main/instruments/capture'
import { parseStimulus } from '../../main/stimulus/stimulus'
import { parseSource } from '../../main/stimulus/text'

/** A world with nothing in it but nets A, B and C, each with a driver. */
export function rig() {
  const world = new World()
  const context = new Context(world)
  const [a, b, c] = ['A', 'B', 'C'].map((name) => new Net(context, name))
  const [driveA, driveB, driveC] = [a, b, c].map((net) => net.driver('test'))
  const { scheduler } = world
  return {
    ...{ world, context, scheduler, a, b, c, driveA, driveB, driveC },
    to: (seconds) => world.runUntil(fromSeconds(seconds)),
    /** A PWM from now on, in ticks of `hertz`. */
    pwm: (hertz, high, period) => ({
      start: scheduler.instant,
      unit: periodOf(hertz),
      level: true,
      edges: [high, period],
      period,
    }),
    /** The edges of a net from now on, as [seconds, level]. */
    edgesOf(net) {
      const edges = []
      net.listener('test', (level) => edges.push([scheduler.epoch + scheduler.now / SECOND, level])).enable(true)
      return edges
    },
  }
}

/** The same with a source on A, a wire into B, and both recorded. */
export function bench(capBytes = undefined) {
  const base = rig()
  const capture = new Capture(base.scheduler, capBytes)
  for (const net of [base.a, base.b]) capture.record(net.name, net)
  const drive = new PinDrive(base.a)
  const wire = new PinWire(base.b)
  return {
    ...{ ...base, capture, drive, wire },
    /** As for `--source`, after the pin. A file's contents come apart. */
    play(text, contents = '') {
      const [, source] = parseSource('test', `PA0=${text}`, (path) => path)
      drive.play(source, source.kind === 'file' ? parseStimulus('A', source, Buffer.from(contents)) : undefined)
    },
    filter: (ohms, farads) => wire.set({ from: 'A', rc: { ohms, farads } }),
  }
}

/** Integrates tau × y' + y = input(t) from 0 by the midpoint rule. Call the result with rising times. */
export function integrator(input, tau, step, initial = 0) {
  let steps = 0
  let y = initial
  return (seconds) => {
    for (; steps < Math.round(seconds / step); steps++) y -= (input((steps + 0.5) * step) - y) * Math.expm1(-step / tau)
    return y
  }
}
