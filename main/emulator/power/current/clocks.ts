import { BLOCKS } from '../../wiring/blocks'
import { isSleep } from '../modes'
import type { Share, Unknown } from './draw'
import type { ClockedBlock, OperatingPoint } from './operating-point'
import type { Regulator } from './tables/active'
import { BLOCK_CLOCKS, FABRIC_CLOCKS, type PerMegahertz } from './tables/clocks'

const COLUMNS: Record<Regulator, number> = { range1: 0, range2: 1, lowPower: 2 }
/** The STM32L476's datasheet has no AES. This is a large peripheral's figure. */
const MOST_FOR_AES: PerMegahertz = [8]

export function regulatorOf({ mode, range }: OperatingPoint): Regulator {
  if (mode !== 'run' && mode !== 'sleep' && mode !== 'stop0') return 'lowPower'
  return range === 1 ? 'range1' : 'range2'
}

export function clockAmps(figures: PerMegahertz, hertz: number, point: OperatingPoint): number {
  return (figures[COLUMNS[regulatorOf(point)]] ?? figures[0]) * hertz * 1e-12
}

function blockAmps({ name, busHertz, kernelHertz, locked }: ClockedBlock, point: OperatingPoint): number {
  const figures = BLOCK_CLOCKS[name]
  if (!figures) return 0
  // A timer has one figure, and nearly all of it is the counter, which runs at twice a divided PCLK.
  if (name.startsWith('TIM')) return clockAmps(figures.bus, kernelHertz, point)
  const kernel = figures.kernel ? clockAmps(figures.kernel, kernelHertz, point) : 0
  return clockAmps(figures.bus, busHertz, point) * (1 - locked / 2) + kernel
}

/** Table 51: each clocked block, the bridges, and in Sleep the bus matrix, which the Run rows include. */
export function clockShares(point: OperatingPoint): Share[] {
  const { blocks, hclk } = point
  const shares: Share[] = []
  const add = (name: string, amps: number): void => void shares.push({ name, amps, source: 'T51', kind: 'clock' })
  const addFabric = (name: keyof typeof FABRIC_CLOCKS, hertz: number): void =>
    add(name, clockAmps(FABRIC_CLOCKS[name], hertz, point))

  for (const block of blocks) add(block.name === 'ADC1' ? 'ADC' : block.name, blockAmps(block, point))
  for (const bus of ['APB1', 'APB2'] as const) {
    addFabric(`${bus} bridge`, blocks.find(({ name, busHertz }) => busHertz && BLOCKS[name].bus === bus)?.busHertz ?? 0)
  }
  if (!isSleep(point.mode)) return shares
  if (blocks.some(({ name }) => name.startsWith('DMA'))) addFabric('Bus matrix', hclk)
  else if (point.debugBit) {
    // HCLK goes on to the core, so at least the bus matrix stays active.
    const amps = clockAmps(FABRIC_CLOCKS['Bus matrix'], hclk, point)
    shares.push({ name: point.debugBit, amps, source: 'assumption', kind: 'debug' })
  }
  return shares
}

/** Table 42 does not say whether its rows include these clocks, which run in Sleep until their SMEN bits are cleared. */
function memoryClockAmps(point: OperatingPoint): number {
  if (!isSleep(point.mode)) return 0
  const amps = (clocked: boolean, name: keyof typeof FABRIC_CLOCKS): number =>
    clocked ? clockAmps(FABRIC_CLOCKS[name], point.hclk, point) : 0
  return (
    amps(point.flashClocked && point.flashOn, 'FLASH') +
    amps(point.sram1Clocked, 'SRAM1') +
    amps(point.sram2Clocked, 'SRAM2')
  )
}

export function clockUnknowns(point: OperatingPoint): Unknown[] {
  const aes = point.blocks.find(({ name }) => name === 'AES')
  return [
    { name: 'AES', lowAmps: 0, highAmps: clockAmps(MOST_FOR_AES, aes?.busHertz ?? 0, point) },
    { name: 'Memory clocks in Sleep', lowAmps: 0, highAmps: memoryClockAmps(point) },
  ].filter(({ highAmps }) => highAmps > 0)
}
