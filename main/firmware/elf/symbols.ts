import type { CodeSymbol } from '../../emulator/kernel/context'
import type { Symbols } from '../firmware'
import type { ElfFile, Section } from './file'

export interface ElfSymbol extends CodeSymbol {
  readonly type: number
  readonly binding: number
  readonly section: Section | undefined
}

const SHT_SYMTAB = 2
const SHF_EXECINSTR = 4
const SHN_UNDEF = 0
const STT_NOTYPE = 0
const STT_OBJECT = 1
const STT_FUNC = 2
export const STT_FILE = 4
const STB_LOCAL = 0
const STB_GLOBAL = 1
const STB_WEAK = 2

const ENTRY_SIZE = 16
const MAX_NAME_BYTES = 512

/** Marks where Thumb code ($t), ARM code ($a) or data ($d) begins. */
const MAPPING = /^\$[tad](\.|$)/

/** The named and defined entries of the symbol table, sorted by address, with no Thumb bit on functions. */
export function readSymbolTable(elf: ElfFile): ElfSymbol[] {
  const table = elf.sections.find(({ type }) => type === SHT_SYMTAB)
  if (!table) return []
  const strings = elf.contents(elf.sections[table.link])
  const decoder = new TextDecoder()
  const symbols: ElfSymbol[] = []
  for (let at = table.offset; at + ENTRY_SIZE <= table.offset + table.size; at += ENTRY_SIZE) {
    const text = strings.subarray(elf.word(at), elf.word(at) + MAX_NAME_BYTES)
    const end = text.indexOf(0)
    // Names reach terminals in findings, so they must not carry escape sequences.
    const name = decoder.decode(end < 0 ? text : text.subarray(0, end)).replace(/\p{Cc}/gu, '?')
    const index = elf.half(at + 14)
    if (!name || index === SHN_UNDEF) continue
    const value = elf.word(at + 4)
    const type = elf.bytes[at + 12] & 0xf
    const address = type === STT_FUNC ? value - (value % 2) : value
    const binding = elf.bytes[at + 12] >>> 4
    symbols.push({ name, address, size: elf.word(at + 8), type, binding, section: elf.sections[index] })
  }
  return symbols.sort((a, b) => a.address - b.address)
}

export function symbolsOf(table: readonly ElfSymbol[]): Symbols {
  const variables = table
    .filter(({ type, size }) => type === STT_OBJECT && size > 0)
    .map(({ name, address, size }) => ({ name, address, size }))
  return { functions: functionsOf(table), variables }
}

function sectionEnd({ section }: ElfSymbol): number {
  return section ? section.address + section.size : 0
}

/** Functions, and the exported labels of assembler code that has no `.type`. */
function entryPoints(table: readonly ElfSymbol[]): ElfSymbol[] {
  const thumbAt = new Map<number, boolean>()
  for (const { name, address, section } of table) {
    if (MAPPING.test(name) && section && section.flags & SHF_EXECINSTR) thumbAt.set(address, name[1] === 't')
  }
  let thumb = false
  return table.filter((symbol) => {
    const { name, address, size, type, binding } = symbol
    thumb = thumbAt.get(address) ?? thumb
    // IAR exports its branch labels as ??name_0; Keil and IAR name the bounds of regions with $$.
    if (name.startsWith('??') || name.includes('$$') || MAPPING.test(name)) return false
    if (size === 0 && address >= sectionEnd(symbol)) return false
    if (type === STT_FUNC) return true
    const inCode = thumb && ((symbol.section?.flags ?? 0) & SHF_EXECINSTR) !== 0
    return type === STT_NOTYPE && inCode && (binding !== STB_LOCAL || size > 0)
  })
}

/** Orders the names of one address, best first: Default_Handler comes before the weak handlers that alias it. */
function compareAliases(a: ElfSymbol, b: ElfSymbol): number {
  const ranks = ({ name, size, type, binding }: ElfSymbol): number[] => [
    Number(type === STT_NOTYPE && size === 0),
    Number(binding === STB_WEAK),
    Number(binding !== STB_GLOBAL),
    name.search(/[^_]/),
  ]
  const other = ranks(b)
  const differences = ranks(a).map((rank, i) => rank - other[i])
  return differences.find((difference) => difference !== 0) ?? (a.name < b.name ? -1 : 1)
}

function functionsOf(table: readonly ElfSymbol[]): CodeSymbol[] {
  const entries = entryPoints(table).sort((a, b) => a.address - b.address || compareAliases(a, b))
  const sizes = new Map<number, number>()
  for (const { address, size } of entries) sizes.set(address, Math.max(size, sizes.get(address) ?? 0))

  const spans: { name: string; address: number; end: number }[] = []
  let coveredTo = 0
  for (const entry of entries) {
    const { name, address } = entry
    const size = sizes.get(address) ?? 0
    const isInnerLabel = size === 0 && address < coveredTo
    if (isInnerLabel || address === spans.at(-1)?.address) continue
    // A second entry point, as in libgcc, takes over the rest of the function around it.
    coveredTo = Math.max(coveredTo, address + size)
    spans.push({ name, address, end: size > 0 ? coveredTo : sectionEnd(entry) })
  }
  return spans.map(({ name, address, end }, i) => ({
    name,
    address,
    size: Math.min(end, spans[i + 1]?.address ?? end) - address,
  }))
}
