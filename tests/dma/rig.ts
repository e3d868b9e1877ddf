import { Line } from '../../main/emulator/kernel/signal'
import { bareChip } from '../support/chip'

export const SOURCE = 0x2000_1000
export const TARGET = 0x2000_2000
/** HCLK out of reset is the 4 MHz MSI. */
export const CYCLE = 250e-9

/** Programs a channel in the manual's order and enables it. */
export function startChannel(t, [dma, channel, selection = 0], { peripheral, memory, count, ...ccr }) {
  t.enable(`DMA${dma}`)
  t.write(`DMA${dma}_CPAR${channel}`, typeof peripheral === 'string' ? t.address(peripheral) : peripheral)
  t.write(`DMA${dma}_CMAR${channel}`, memory)
  t.write(`DMA${dma}_CNDTR${channel}`, count)
  t.set(`DMA${dma}_CSELR`, { [`C${channel}S`]: selection })
  t.set(`DMA${dma}_CCR${channel}`, { ...ccr, EN: 1 })
}

export function itemsAt(t, address, count, size = 1) {
  return Array.from({ length: count }, (_, index) => t.chip.bus.peek(address + size * index, size) >>> 0)
}

/** A bare chip with the bytes 0xB0, 0xB1... at SOURCE. */
export function rig(t = bareChip()) {
  t.chip.program([{ address: SOURCE, data: Uint8Array.from({ length: 64 }, (_, index) => 0xb0 + index) }])
  const served = []
  return {
    t,
    served,
    start: (route, settings) => startChannel(t, route, { peripheral: SOURCE, memory: TARGET, count: 4, ...settings }),
    cycles: (count) => t.run(count * CYCLE),
    /** Puts a request of the test's own on a channel's input; the function that it returns asks for transfers. */
    requester([dma, channel, selection], name) {
      const line = new Line(t.context, name)
      const controller = t.chip.dma.controllers[dma - 1]
      let wanted = 0
      const acknowledge = (last) => {
        served.push(last ? `${name} last` : name)
        line.set(--wanted > 0)
      }
      controller.channels[channel - 1].inputs[selection].push({ line, acknowledge })
      return (count = 1) => {
        wanted = count
        line.set(true)
        controller.request()
      }
    },
  }
}
