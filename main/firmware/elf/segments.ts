import type { Segment } from '../firmware'
import { type ElfFile, hasBytes, PT_LOAD } from './file'

const SHF_ALLOC = 2

/** The bytes that the file holds for each loadable segment, at the address where a programmer puts them. */
export function segmentsOf(elf: ElfFile): Segment[] {
  const loads = elf.programHeaders.filter(({ type, fileSize }) => type === PT_LOAD && fileSize > 0)
  // Some linkers leave every physical address at zero.
  const physical = loads.some(({ physicalAddress }) => physicalAddress !== 0)
  const programStart = startOfProgram(elf)
  return loads.map(({ offset, fileSize, physicalAddress, virtualAddress }) => {
    const skipped = offset < elf.headersEnd ? programStart - offset : 0
    return {
      address: (physical ? physicalAddress : virtualAddress) + skipped,
      data: elf.bytes.subarray(offset + skipped, offset + fileSize),
    }
  })
}

/**
 * The file offset of the program's first byte. GNU ld stretches a first segment down to a page boundary and fills it
 * with the ELF headers, which would land below the flash or on top of a bootloader.
 */
function startOfProgram(elf: ElfFile): number {
  const sections = elf.sections.filter((section) => section.flags & SHF_ALLOC && hasBytes(section))
  if (sections.length > 0) return sections.reduce((least, { offset }) => Math.min(least, offset), Infinity)
  // With the section headers stripped, only the zero padding shows where the headers end.
  let offset = elf.headersEnd
  while (offset + 4 <= elf.bytes.length && elf.word(offset) === 0) offset += 4
  return offset
}
