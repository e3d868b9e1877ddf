import type { Image } from '../image'
import type { ElfFile } from './file'
import { type ElfSymbol, STT_FILE } from './symbols'

const SHT_ARM_ATTRIBUTES = 0x7000_0003

// Build attributes, from the addenda to the ABI for the Arm architecture.
const TAG_CPU_ARCH = 6
const TAG_CPU_ARCH_PROFILE = 7
const TAG_FP_ARCH = 10
const TAG_COMPATIBILITY = 32
const STRING_TAGS = [4, 5]
const ARCH_V8M = [16, 17, 21]
const FP_ARCH_V8 = [7, 8]

/** Parts with the STM32L476's memory map and vector table, and names that cover the whole series. */
const COMPATIBLE = /^l4(7[156x]|8[56x]|xx|x[156])$/

/** The numeric attributes of the whole file. Whatever cannot be read is left out. */
function attributesOf(elf: ElfFile): Map<number, number> {
  const attributes = new Map<number, number>()
  const bytes = elf.contents(elf.sections.find(({ type }) => type === SHT_ARM_ATTRIBUTES))
  // 'A', a length, the vendor, the tag for file scope, and the length of that scope.
  if (bytes.length < 16 || String.fromCharCode(...bytes.subarray(5, 12)) !== 'aeabi\0\x01') return attributes
  const end = Math.min(bytes.length, 11 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(12, true))
  let at = 16
  const readNumber = (): number => {
    let value = 0
    for (let scale = 1; at < end; scale *= 128) {
      value += (bytes[at] & 0x7f) * scale
      if (bytes[at++] < 0x80) break
    }
    return value
  }
  while (at < end) {
    const tag = readNumber()
    const isString = STRING_TAGS.includes(tag) || (tag > TAG_COMPATIBILITY && tag % 2 === 1)
    if (!isString) attributes.set(tag, readNumber())
    if (isString || tag === TAG_COMPATIBILITY) at = bytes.indexOf(0, at) + 1 || end
  }
  return attributes
}

/** Looks for signs that the program was built for another core or another STM32. */
export function checkTarget(image: Image, elf: ElfFile, symbols: readonly ElfSymbol[]): void {
  const attributes = attributesOf(elf)
  const profile = String.fromCharCode(attributes.get(TAG_CPU_ARCH_PROFILE) ?? 0)
  if (profile === 'A' || profile === 'R') image.fail(`this program is for a Cortex-${profile}, not for a Cortex-M4`)
  if (ARCH_V8M.includes(attributes.get(TAG_CPU_ARCH) ?? 0)) {
    image.warn(
      'The firmware was built for ARMv8-M (such as a Cortex-M33), and may use instructions that a Cortex-M4 lacks.',
    )
  } else if (FP_ARCH_V8.includes(attributes.get(TAG_FP_ARCH) ?? 0)) {
    image.warn("The firmware was built for a Cortex-M7's FPU, and may use instructions that a Cortex-M4 lacks.")
  }
  for (const { type, name } of symbols) {
    const match = type === STT_FILE ? /(?:startup|system)_stm32([a-z]\w{3})\w*/i.exec(name) : null
    if (!match || COMPATIBLE.test(match[1].toLowerCase())) continue
    image.warn(`The firmware seems to be built for another STM32: it includes ${match[0]}.`)
    return
  }
}
