import { Context } from '../../main/emulator/kernel/context'
import { OPEN, toGround, toShape, toVdd, toVolts } from '../../main/emulator/kernel/drive'
import { Net } from '../../main/emulator/kernel/net'
import { instant } from '../../main/emulator/kernel/time'
import { World } from '../../main/emulator/kernel/world'
import { Capture } from '../../main/instruments/capture'

const DRIVES = { 0: toGround(), 1: toVdd(), z: OPEN }

/** Nets under a capture, with no chip. Times are picoseconds after `startSeconds`. */
export function rig(names = ['PA0'], { capBytes = undefined, startSeconds = 0 } = {}) {
  const world = new World()
  const context = new Context(world)
  const capture = new Capture(world.scheduler, capBytes)
  const drivers = Object.fromEntries(names.map((name) => [name, new Net(context, name).driver('test')]))
  for (const name of names) capture.record(name, drivers[name].net)
  const at = (picos) => instant(startSeconds, picos)
  world.runUntil(at(0))
  return {
    capture,
    scheduler: world.scheduler,
    at,
    runTo: (picos) => world.runUntil(at(picos)),
    set: (name, level) => drivers[name].set(typeof level === 'string' ? DRIVES[level] : toVolts(level)),
    follow: (name, shape) => drivers[name].set(toShape(shape)),
    play: (name, wave) => drivers[name].play({ start: capture.now, ...wave }, DRIVES[0], DRIVES[1]),
  }
}

export function drain(writer, to) {
  let text = ''
  for (let piece; (piece = writer.next(to)) !== null;) text += piece
  return text
}
