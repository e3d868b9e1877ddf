import { format } from 'prettier'
import { Chip } from '../main/emulator/chip'
import { Context } from '../main/emulator/kernel/context'
import { hex } from '../main/emulator/kernel/findings'
import { Peripheral } from '../main/emulator/kernel/peripheral'
import { World } from '../main/emulator/kernel/world'
import { StandIn } from '../main/emulator/peripherals/stand-in/stand-in'

/** The block's marked fields, gathered by the feature that they stand for. */
function gapsOf(block: Peripheral): string {
  const fieldsByFeature = new Map<string, string[]>()
  for (const register of block.registers) {
    for (const { name, unmodelled } of register.fields) {
      if (!unmodelled) continue
      fieldsByFeature.set(unmodelled, [...(fieldsByFeature.get(unmodelled) ?? []), `\`${register.name}.${name}\``])
    }
  }
  return [...fieldsByFeature].map(([feature, fields]) => `${feature} (${fields.join(', ')})`).join('; ')
}

/** Rows of a table, where blocks with the same text share one. */
function rows<Block extends Peripheral>(blocks: Map<Block, number>, describe: (block: Block) => string): string {
  const byText = new Map<string, string[]>()
  for (const [block, base] of blocks) {
    const text = describe(block)
    byText.set(text, [...(byText.get(text) ?? []), `${block.name} (${hex(base)})`])
  }
  return [...byText].map(([text, names]) => `| ${names.join(', ')} | ${text} |`).join('\n')
}

/** The text of docs/peripherals.md, from the chip's own declarations. */
export function peripheralsPage(): Promise<string> {
  const options = { variant: 'stm32l486', engine: 'interpreter', hse: 'none', lse: false, print: () => {} } as const
  const { bus } = new Chip(new Context(new World()), options)
  const models = new Map<Peripheral, number>()
  const standIns = new Map<StandIn, number>()
  for (const { device, base } of [...bus.mappings].sort((a, b) => a.base - b.base)) {
    if (device instanceof StandIn) standIns.set(device, base)
    else if (device instanceof Peripheral && device.registers.length > 0) models.set(device, base)
  }
  const page = `# Peripherals

What the bench models of each block. \`npm run docs\` writes this page from the register declarations.

## Modelled

A field listed here has no effect, and setting it raises an \`unmodelled\` finding.

| Blocks | Fields that are not modelled |
|---|---|
${rows(models, (block) => gapsOf(block) || 'none')}

## Not modelled

Each of these blocks has a stand-in. It obeys its RCC enable and reset bits and its registers hold what is written,
but nothing happens, and each register that firmware uses raises an \`unmodelled\` finding. Only the STM32L486 has AES.

| Blocks | What |
|---|---|
${rows(standIns, (block) => block.title)}
`
  return format(page, { parser: 'markdown' })
}
