import { buildBoard } from '../../main/boards/board'
import type { BoardDescription } from '../../main/boards/description'
import { fromSeconds } from '../../main/emulator/kernel/time'
import { World } from '../../main/emulator/kernel/world'
import { loadFirmware } from '../../main/firmware/load'

/** A powered board with the ELF file at `path` in its flash. */
export function boot(description: BoardDescription, path: string, { world = new World(), ...options } = {}) {
  const board = buildBoard(world, description, { variant: 'stm32l476', engine: 'jit', print: () => {}, ...options })
  const firmware = loadFirmware(path)
  board.chip.program(firmware.segments)
  board.chip.core.setFunctions(firmware.functions)
  board.chip.powerOn()
  const runTo = (seconds) => world.runUntil(fromSeconds(seconds))
  return { ...board, world, runTo, findings: (id) => world.findings.all.filter((found) => found.id === id) }
}
