import { Chip, type ChipOptions } from '../emulator/chip'
import { Context } from '../emulator/kernel/context'
import { toGround, toVdd } from '../emulator/kernel/drive'
import type { Net } from '../emulator/kernel/net'
import type { World } from '../emulator/kernel/world'
import type { BoardDescription } from './description'
import { Button } from './parts/button'
import { Led } from './parts/led'
import { PinDrive } from './parts/pin-drive'
import { PinWire } from './parts/pin-wire'

export interface BoardOptions extends Pick<ChipOptions, 'variant' | 'engine' | 'print' | 'boot'> {
  /** Keeps apart the boards of one world, such as `a.` and `b.`. */
  readonly prefix?: string
}

export interface Board {
  readonly description: BoardDescription
  readonly context: Context
  readonly chip: Chip
  readonly leds: ReadonlyMap<string, Led>
  readonly buttons: ReadonlyMap<string, Button>
  /** One for each pin of the package, all `z` at first. */
  readonly drives: ReadonlyMap<string, PinDrive>
  /** By the pin that each goes to, all unused at first. */
  readonly wires: ReadonlyMap<string, PinWire>
}

/** Builds a chip with a board's parts on its pins. It is blank and not yet powered. */
export function buildBoard(world: World, description: BoardDescription, { prefix, ...options }: BoardOptions): Board {
  const context = new Context(world, prefix)
  const { hse, hseHertz, lse } = description
  const chip = new Chip(context, { ...options, package: description.package, hse, hseHertz, lse })
  const netOf = (pin: string): Net => {
    const net = chip.pins.get(pin)
    if (!net) throw new Error(`${description.name} uses ${pin}, which the ${description.package} package lacks`)
    return net
  }

  for (const { pin, pull, ohms } of description.resistors) {
    netOf(pin)
      .driver(`the board's pull-${pull}`)
      .set(pull === 'up' ? toVdd(ohms) : toGround(ohms))
  }
  return {
    description,
    context,
    chip,
    leds: new Map(description.leds.map((led) => [led.name, new Led(led, netOf(led.pin))])),
    buttons: new Map(description.buttons.map((button) => [button.name, new Button(button, netOf(button.pin))])),
    drives: new Map([...chip.pins].map(([pin, net]) => [pin, new PinDrive(net)])),
    wires: new Map([...chip.pins].map(([pin, net]) => [pin, new PinWire(net)])),
  }
}
