import type { Random } from '../support/random'

/** Each pool has this many words; a stream takes its registers from a window at a random place in it. */
export const POOL_WORDS = 3 * 1024 + 64

const BYTES = [0, 1, 0x7f, 0x80, 0x81, 0xfe, 0xff]
const HALVES = [0, 1, 0x7ffe, 0x7fff, 0x8000, 0x8001, 0xffff]
const WORDS = [0, 0, 1, -1, -1, 2, -2, 0x7fffffff, 0x80000000, 0x80000000, 0x80000001, 0x80008000, 0x40000000]
const SHIFTS = [0, 1, 31, 32, 33, 63, 64, 128, 255, 256, 257, 288]

function integer(random: Random) {
  return random.pick([
    () => random.word(),
    () => random.word(),
    () => random.pick(WORDS),
    () => random.pick(WORDS),
    () => random.pick(SHIFTS),
    () => random.word() >> random.between(0, 31),
    () => random.pick([1, -1]) * 2 ** random.between(0, 31) + random.between(-1, 1),
    () => (random.pick(HALVES) << 16) | random.pick(HALVES),
    () => [0, 8, 16, 24].reduce((word, shift) => word | (random.pick(BYTES) << shift), 0),
  ])()
}

const bitsOf = (value) => new Int32Array(Float32Array.of(value).buffer)[0]
const valueOf = (bits) => new Float32Array(Int32Array.of(bits).buffer)[0]
const sign = (random: Random) => random.word() << 31

/** Random bits, or runs of ones and zeros, which make ties and carries. */
function fraction(random: Random) {
  const run = random.between(0, 23)
  return (
    random.pick([random.word(), random.word(), random.word() << run, -1 << run, -1 >>> (run + 9), 1 << run]) & 0x7fffff
  )
}

const float = (random: Random, low, high) => sign(random) | (random.between(low, high) << 23) | fraction(random)

/** Zeros, infinities, both kinds of NaN, the ends of the normal, subnormal, half-precision and integer ranges. */
const SPECIALS = [
  0, 0, 0, 0x7f800000, 0x7f800000, 0x7fc00000, 0x7f800001, 0x7fffffff, 1, 0x007fffff, 0x00800000, 0x7f7fffff,
  0x3f800000, 0x3f000000, 0x4f000000, 0x4effffff, 0x4f800000, 0x477fe000, 0x477ff000, 0x47ffe000, 0x47fff000,
  0x38800000, 0x387fffff, 0x33800000, 0x33000000, 0x47000000, 0x47800000,
]
const HALF_SPECIALS = [0, 1, 0x3ff, 0x400, 0x7bff, 0x7c00, 0x7c01, 0x7e00, 0x7fff]

function edgeFloat(random: Random) {
  const half = () => random.pick(HALF_SPECIALS) | (sign(random) >>> 16)
  return random.pick([
    () => sign(random) | random.pick(SPECIALS),
    () => sign(random) | random.pick(SPECIALS),
    () => float(random, 0, 1),
    () => float(random, 253, 255),
    () => float(random, 0, 255),
    () => float(random, 100, 160),
    () => bitsOf(random.between(-9, 9) / 2),
    () => (half() << 16) | half(),
    () => integer(random),
  ])()
}

function ordinaryFloat(random: Random) {
  return random.oneIn(3) ? bitsOf(random.between(-40, 40) / 4) : float(random, 115, 140)
}

/** An addend and two factors that are hard to get right together. */
function relatedFloats(random: Random) {
  const nudge = (bits) => bits + random.between(-2, 2)
  const a = float(random, 70, 180)
  const b = float(random, 70, 180)
  const limit = random.pick([2 ** -126, 2 ** -126, 2 ** -149, 2 ** -150, 2 ** 128])
  const small = random.oneIn(4)
  const addend = small ? float(random, 0, 1) : float(random, 60, 254)
  const halfUlp = 2 ** (Math.max(1, (addend >>> 23) & 0xff) - 151)
  const step = random.between(0, 300) * 2 ** -23
  const scale = small ? 2 ** 40 : 1
  return random.pick([
    // Cancellation leaves only the bits that an unfused product loses.
    [nudge(bitsOf(valueOf(a) * valueOf(b))) ^ sign(random), a, b],
    // A product just short of half an ulp of the addend: rounding through a double gets it wrong.
    [addend, bitsOf((1 + step) / scale) ^ sign(random), bitsOf((1 - step) * halfUlp * scale)],
    // Products and quotients at the edges of underflow and overflow.
    [random.pick([0, 1, 0x800000]) | sign(random), a, nudge(bitsOf(limit / valueOf(a)))],
    [addend, nudge(bitsOf(limit * valueOf(a))), a],
    // Sums that nearly cancel, and sums that a double cannot hold.
    [b, addend, nudge(addend) ^ sign(random)],
    [float(random, 1, 60), a, float(random, 1, 254)],
  ])
}

export function pools(random: Random): Record<string, number[]> {
  const fill = (make) => {
    const words: number[] = []
    while (words.length < POOL_WORDS) words.push(...[make(random)].flat())
    return words
  }
  return { integers: fill(integer), edge: fill(edgeFloat), ordinary: fill(ordinaryFloat), related: fill(relatedFloats) }
}
