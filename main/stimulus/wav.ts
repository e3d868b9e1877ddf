import { WaveFile } from 'wavefile'
import { InputError } from '../input-error'
import type { Recording } from './recording'

const PCM = 1
const FLOAT = 3
const EXTENSIBLE = 0xfffe
/** What a recorder that streams writes in place of the data's size. */
const UNKNOWN_SIZE = 0x7fff_0000
const SIDES = new Map([
  ['left', 1],
  ['right', 2],
])

interface Format {
  readonly audioFormat: number
  readonly subformat: readonly number[]
  readonly numChannels: number
  readonly sampleRate: number
  readonly blockAlign: number
}

interface Chunks {
  readonly container: string
  readonly fmt: Format
  readonly data: { readonly chunkSize: number; readonly samples: Uint8Array }
}

export function isWav(bytes: Uint8Array): boolean {
  return /^(RIFF|RIFX|RF64)/.test(String.fromCharCode(...bytes.subarray(0, 4)))
}

/** Reads a sample of `size` bytes as a share of full scale. */
function sampleReader(data: Buffer, format: number, size: number): ((at: number) => number) | undefined {
  if (format === FLOAT && size === 4) return (at) => data.readFloatLE(at)
  if (format === FLOAT && size === 8) return (at) => data.readDoubleLE(at)
  if (format !== PCM || ![1, 2, 3, 4].includes(size)) return undefined
  return size === 1 ? (at) => data[at] / 128 - 1 : (at) => data.readIntLE(at, size) / 2 ** (8 * size - 1)
}

function chunksOf(name: string, bytes: Uint8Array): Chunks {
  try {
    return new WaveFile(bytes) as unknown as Chunks
  } catch (error) {
    throw new InputError(name, `this is not a WAV file that can be read (${(error as Error).message})`)
  }
}

/** One channel of a WAV file, with full scale at -1 and 1. */
export function readWav(name: string, bytes: Uint8Array, channel = '1'): Recording {
  const { container, fmt, data } = chunksOf(name, bytes)
  const { numChannels, blockAlign, sampleRate } = fmt
  const { samples } = data
  const size = blockAlign / numChannels
  const format = fmt.audioFormat === EXTENSIBLE ? fmt.subformat[0] : fmt.audioFormat
  const read = sampleReader(Buffer.from(samples.buffer, samples.byteOffset, samples.length), format, size)
  if (!read || container === 'RIFX' || sampleRate === 0) {
    throw new InputError(name, 'save it as little-endian PCM of 8 to 32 bits, or as floating point')
  }
  if (samples.length < data.chunkSize && data.chunkSize < UNKNOWN_SIZE) {
    throw new InputError(name, `it is cut short: ${samples.length} of ${data.chunkSize} bytes of samples are there`)
  }
  const number = SIDES.get(channel.toLowerCase()) ?? Number(channel)
  if (!Number.isInteger(number) || number < 1 || number > numChannels) {
    throw new InputError(name, `it has no channel ${channel}; choose from 1 to ${numChannels}`)
  }
  const length = Math.floor(samples.length / blockAlign)
  if (length === 0) throw new InputError(name, 'it holds no samples')
  const values = new Float32Array(length).map((_, frame) => read(frame * blockAlign + (number - 1) * size))
  const broken = values.findIndex((value) => !Number.isFinite(value))
  if (broken >= 0) throw new InputError(name, `sample ${broken + 1} is not a number`)
  return { values, hertz: sampleRate }
}
