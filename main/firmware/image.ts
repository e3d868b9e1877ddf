import { hex } from '../emulator/kernel/findings'
import { InputError } from '../input-error'
import type { Segment } from './firmware'
import { BOOT_ALIAS, FLASH, holds, LOADABLE, RAMS, type Region, unalias, UNLOADABLE } from './memory-map'

interface Contents {
  readonly bytes: Uint8Array
  /** 1 for each byte that the file gives. */
  readonly given: Uint8Array
}

const REGIONS = [...LOADABLE, ...UNLOADABLE]
const OTHER_CHIP = 'Was it built for another STM32?'

/** The chip's memories as one file fills them. Its size is bounded by the chip, whatever the file says. */
export class Image {
  /** Whether the file gave data for the boot alias. */
  aliased = false
  private readonly contents = new Map<Region, Contents>()
  private readonly leftOut = new Map<Region, number>()
  private readonly notes = new Set<string>()

  constructor(readonly name: string) {}

  fail(reason: string, line?: number): never {
    throw new InputError(this.name, reason, line)
  }

  warn(sentence: string): void {
    this.notes.add(sentence)
  }

  write(fileAddress: number, data: Uint8Array, line?: number): void {
    if (data.length === 0) return
    this.aliased ||= holds(BOOT_ALIAS, fileAddress)
    const address = unalias(fileAddress)
    const region = REGIONS.find((candidate) => holds(candidate, address))
    if (!region) this.fail(describeStray(address), line)
    const offset = address - region.base
    if (offset + data.length > region.size) this.fail(describeStray(region.base + region.size), line)
    if (UNLOADABLE.includes(region)) {
      this.leftOut.set(region, (this.leftOut.get(region) ?? 0) + data.length)
      return
    }
    const { bytes, given } = this.contentsOf(region)
    const clash = given.subarray(offset, offset + data.length).indexOf(1)
    if (clash >= 0) this.fail(`overlapping data: address ${hex(address + clash)} is given twice`, line)
    bytes.set(data, offset)
    given.fill(1, offset, offset + data.length)
  }

  /** The runs of bytes that the file gave. Fails if there are none. */
  segments(): Segment[] {
    const segments: Segment[] = []
    for (const region of LOADABLE) {
      const contents = this.contents.get(region)
      if (!contents) continue
      const { bytes, given } = contents
      for (let start = given.indexOf(1); start >= 0;) {
        const gap = given.indexOf(0, start)
        const end = gap < 0 ? region.size : gap
        segments.push({ address: region.base + start, data: bytes.slice(start, end) })
        start = given.indexOf(1, end)
      }
    }
    if (segments.length > 0) return segments
    const places = [...this.leftOut.keys()].map(({ name }) => name).join(' and ')
    return this.fail(places ? `holds data only for ${places}, which the bench cannot load` : 'holds no data to load')
  }

  warnings(): string[] {
    const warnings = [...this.notes]
    if (this.aliased) warnings.push(`Data for address 0 was put in the flash at ${hex(FLASH.base)}, which boots there.`)
    for (const ram of RAMS) {
      if (!this.contents.get(ram)?.bytes.some((byte) => byte !== 0)) continue
      warnings.push(
        `The file puts data straight into ${ram.name}. On a board it is there only after a debugger's load.`,
      )
    }
    for (const [{ name, base }, count] of this.leftOut) {
      warnings.push(`${count} bytes for ${name} (${hex(base)}) were left out: the bench cannot load them.`)
    }
    return warnings
  }

  private contentsOf(region: Region): Contents {
    let contents = this.contents.get(region)
    if (!contents) {
      contents = { bytes: new Uint8Array(region.size), given: new Uint8Array(region.size) }
      this.contents.set(region, contents)
    }
    return contents
  }
}

function describeStray(address: number): string {
  // Larger parts continue a memory upwards, so an address a little above one is most likely meant for it.
  const near = [FLASH, ...RAMS].find((region) => holds({ ...region, size: 0x100_0000 }, address))
  const where = near ? `past the end of the STM32L476's ${near.size / 1024} KiB of ${near.name}` : undefined
  return `data at ${hex(address)} lies ${where ?? "outside the STM32L476's programmable memory"}. ${OTHER_CHIP}`
}
