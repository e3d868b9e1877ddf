import { SERIAL_PORTS, type SerialPortName } from '../../preload/names'
import type { BoardView } from '../../preload/protocol'
import { type BoardName, BOARDS } from '../boards/catalog'
import type { BoardDescription } from '../boards/description'

export function comPortOf(name: BoardName): SerialPortName | null {
  const { com }: BoardDescription = BOARDS[name]
  return SERIAL_PORTS.find((port) => port === com?.port) ?? null
}

export function boardView(name: BoardName): BoardView {
  const { title, leds, buttons }: BoardDescription = BOARDS[name]
  return {
    name,
    title,
    leds: leds.map(({ name, pin, colour }) => ({ name, pin, color: colour })),
    buttons: buttons.map(({ name, pin }) => ({ name, pin })),
    comPort: comPortOf(name),
  }
}
