import { hex } from '../../../main/emulator/kernel/findings'
import { GENERAL, SCRATCH, SCRATCH_BYTES } from './form'
import { buildStreams, type Stream } from './generate'

/** The words of one dump, as firmware/streams.S prints them. */
const DUMPED = [
  ...Array.from({ length: SCRATCH_BYTES / 4 }, (_, index) => `[${hex(SCRATCH + 4 * index)}]`),
  ...['APSR', 'FPSCR', 'SP', 'PRIMASK', 'BASEPRI', 'FAULTMASK', 'CONTROL'],
  ...Array.from({ length: 32 }, (_, index) => `s${index}`),
  ...GENERAL,
]
export const DUMP_BYTES = 4 * DUMPED.length

/** Runs an ELF file and returns what it printed. */
type Run = (elf: Buffer) => Buffer

const dumpOf = (output: Buffer, index) => output.subarray(index * DUMP_BYTES, (index + 1) * DUMP_BYTES)

function differences(expected: Buffer, actual: Buffer, start: Buffer) {
  if (actual.length < DUMP_BYTES) return [`the run ended: ${actual.toString('latin1').trim()}`]
  return DUMPED.flatMap((name, index) => {
    const [want, got, was] = [expected, actual, start].map((dump) => hex(dump.readUInt32LE(4 * index)))
    return want === got ? [] : [`${name} is ${got}, not ${want}; it was ${was}`]
  })
}

/** Runs ever longer beginnings of a stream, to find the first group of instructions that goes wrong. */
function blame(seed, stream: Stream, rounds, reference: Run, subject: Run) {
  const beginnings = [[], ...stream.groups].map((_, count) => ({ ...stream, groups: stream.groups.slice(0, count) }))
  const elf = buildStreams(seed, beginnings, rounds)
  const [expected, actual] = [reference(elf), subject(elf)]
  for (let index = 0; index < rounds * beginnings.length; index++) {
    if (dumpOf(expected, index).equals(dumpOf(actual, index))) continue
    const group = stream.groups[(index % beginnings.length) - 1] ?? ['(the frame around the stream)']
    const start = dumpOf(expected, Math.max(index - 1, 0))
    const text = group.join('; ')
    const inputs = ['APSR', 'FPSCR', ...new Set(text.match(/\b([rs]\d+|lr)\b/g))]
    const values = inputs.map((name) => `${name}=${hex(start.readUInt32LE(4 * DUMPED.indexOf(name)))}`)
    return [text, `from ${values.join(' ')}`, ...differences(dumpOf(expected, index), dumpOf(actual, index), start)]
  }
  return [stream.groups.flat().join('; '), 'differs only among the other streams']
}

/** A report on each of the first few streams whose dumps differ; empty if none does. */
export function mismatches(seed, streams: Stream[], expected: Buffer, actual: Buffer, reference: Run, subject: Run) {
  const rounds = Math.floor(expected.length / DUMP_BYTES / streams.length)
  const wrong = new Set<Stream>()
  for (
    let index = 0;
    index < rounds * streams.length && index * DUMP_BYTES <= actual.length && wrong.size < 4;
    index++
  ) {
    if (!dumpOf(expected, index).equals(dumpOf(actual, index))) wrong.add(streams[index % streams.length])
  }
  return [...wrong].map((stream) => blame(seed, stream, rounds, reference, subject).join('\n    '))
}
