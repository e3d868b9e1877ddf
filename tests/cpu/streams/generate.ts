import { build, sources } from '../support/build'
import { Random } from '../support/random'
import { BRANCHES, CONDITIONS } from './branch-forms'
import { FLOAT, FLOAT_ON_TRIPLES, FPSCR_BITS } from './float-forms'
import { type Form, Operands, OutOfRegisters, SCRATCH, SCRATCH_BYTES, STACK, type Step } from './form'
import { ARITHMETIC, SYSTEM } from './integer-forms'
import { MEMORY } from './memory-forms'
import { TRAPS } from './trap-forms'
import { pools } from './values'

/** Lines of assembler that stand or fall together: an instruction with its set-up, an IT block, a loop. */
export type Group = string[]

/** Starts from fresh registers, flags and memory in every round, and ends in a dump of them. */
export interface Stream {
  /** Decides, with the round, the values that it starts from. */
  readonly salt: number
  readonly floats: 'edge' | 'ordinary' | 'related'
  /** The bits of FPSCR that start at random; the rest start clear. */
  readonly fpscr: number
  readonly groups: Group[]
}

const ALL = [...ARITHMETIC, ...SYSTEM, ...MEMORY, ...BRANCHES, ...FLOAT, ...TRAPS]
/** Comparison flags and IXC: round to nearest, as nearly all firmware runs. */
const DEFAULT_MODE = 0xf000_0010
/** Every mode, with the cumulative flags clear so that each one raised shows. */
const ANY_MODE = 0xf7c0_0000

/** Draws again whenever the choices of a group leave it no register. */
function grouped(random: Random, make: (operands: Operands) => Group): Group {
  for (;;) {
    try {
      return make(new Operands(random))
    } catch (error) {
      if (!(error instanceof OutOfRegisters)) throw error
    }
  }
}

function unconditional({ before = [], instruction, after = [] }: Step) {
  return [...before, instruction.replace('?', '').replace('$', 's'), ...after]
}

function itBlock(operands: Operands, forms: Form[]) {
  const { random } = operands
  const count = random.between(1, 4)
  const first = random.between(0, CONDITIONS.length - 1)
  const elses = Array.from({ length: count }, (_, index) => (index > 0 ? random.between(0, 1) : 0))
  const steps = elses.map((_, index) => {
    const branch = index === count - 1 && random.oneIn(4)
    const allowed = branch
      ? ALL.filter(({ place }) => place === 'last')
      : forms.filter(({ place }) => place === 'anywhere')
    return random.pick(allowed).make(operands)
  })
  return [
    ...steps.flatMap((step) => step.before ?? []),
    `i${elses.map((other) => 'te'[other]).join('')} ${CONDITIONS[first]}`,
    ...steps.map((step, index) => step.instruction.replace(/[?$]/, CONDITIONS[first ^ elses[index]])),
    // A branch is last in the block, so its label must come before the others tidy up.
    ...steps.toReversed().flatMap((step) => step.after ?? []),
  ]
}

function loop(operands: Operands, forms: Form[]) {
  const [counter, top] = [operands.lock(), operands.label()]
  const body = [0, 1, 2].flatMap(() => unconditional(operands.random.pick(forms).make(operands)))
  return [`and ${counter}, #3`, `${top}:`, ...body, `subs ${counter}, #1`, `bpl ${top}b`]
}

function mixture(random: Random, families: Form[][]): Group[] {
  return Array.from({ length: random.between(2, 12) }, () =>
    grouped(random, (operands) => {
      const forms = random.pick(families)
      if (forms.some(({ place }) => place === 'anywhere') && random.oneIn(4))
        return itBlock(operands, [...forms, ...random.pick(families)])
      if (random.oneIn(12)) return loop(operands, forms)
      return unconditional(random.pick(forms).make(operands))
    }),
  )
}

/** Every form alone, so that nothing hides its result, and then `mixtures` streams of several. */
export function generate(seed, mixtures = 300): Stream[] {
  const random = new Random(seed)
  const stream = (floats, fpscr, groups): Stream => ({ salt: random.word(), floats, fpscr, groups })
  const alone = (forms: Form[], floats, fpscr) =>
    forms.map((form) => stream(floats, fpscr, [grouped(random, (operands) => unconditional(form.make(operands)))]))
  // The 16-bit forms are few among all, and they are the ones whose flags an IT block changes.
  const narrow = ARITHMETIC.filter((form) => form.make(new Operands(random)).instruction.includes('.n'))
  const mixed = () =>
    random.pick([
      () => stream('edge', FPSCR_BITS, mixture(random, [ARITHMETIC, SYSTEM, MEMORY, BRANCHES, FLOAT, TRAPS])),
      () => stream('edge', ANY_MODE, mixture(random, [ARITHMETIC, narrow, MEMORY, BRANCHES])),
      () => stream('edge', ANY_MODE, mixture(random, [ARITHMETIC, narrow])),
      () => stream('ordinary', DEFAULT_MODE, mixture(random, [FLOAT, FLOAT, narrow])),
    ])()
  return [
    ...alone(ALL, 'edge', ANY_MODE),
    ...alone(FLOAT, 'edge', DEFAULT_MODE),
    ...alone(FLOAT, 'ordinary', DEFAULT_MODE),
    ...alone(FLOAT, 'ordinary', ANY_MODE),
    ...alone(FLOAT_ON_TRIPLES, 'related', DEFAULT_MODE),
    ...alone(FLOAT_ON_TRIPLES, 'related', ANY_MODE),
    ...Array.from({ length: mixtures }, mixed),
  ]
}

/** A program that runs through all the streams `rounds` times. */
export function buildStreams(seed, streams: Stream[], rounds, others: Record<string, string> = {}) {
  const constants = { SCRATCH, SCRATCH_BYTES, STACK, ROUNDS: rounds }
  const lines = [
    ...Object.entries(constants).map(([name, value]) => `.equ ${name}, ${value}`),
    sources('streams.S')['streams.S'],
    ...streams.flatMap(({ salt, floats, fpscr, groups }) => [
      `begin ${salt}, ${floats}, ${fpscr}`,
      ...groups.flat(),
      'end',
    ]),
    'b.w next_round',
    '.balign 4',
    ...Object.entries(pools(new Random(seed))).map(
      ([name, words]) => `${name}: .word ${words.map((word) => word >>> 0)}`,
    ),
    '',
  ]
  return build({ 'streams.s': lines.join('\n'), ...others })
}
