import type { Random } from '../support/random'

/** Streams load and store only here. The dump of registers follows it. */
export const SCRATCH = 0x2001_0000
export const SCRATCH_BYTES = 256
export const STACK = 0x2001_1000

/**
 * One instruction under test with the code that it needs around it. In `instruction`, `?` stands for the condition
 * of an IT block, and `$` for the same or, outside one, for the S of a 16-bit flag setter.
 */
export interface Step {
  readonly before?: string[]
  readonly instruction: string
  readonly after?: string[]
}

export interface Form {
  /** Where in an IT block the architecture allows it. */
  readonly place: 'anywhere' | 'last' | 'outside'
  make(operands: Operands): Step
}

export const LOW = ['r0', 'r1', 'r2', 'r3', 'r4', 'r5', 'r6', 'r7']
export const GENERAL = [...LOW, 'r8', 'r9', 'r10', 'r11', 'r12', 'lr']

export class OutOfRegisters extends Error {}

/** Chooses operands for steps that stand together, whose `before` parts all run ahead of the first instruction. */
export class Operands {
  private readonly used = new Set<string>()
  private readonly locked = new Set<string>()
  private labels = 0

  constructor(readonly random: Random) {}

  register(from = GENERAL, except: string[] = []) {
    const free = from.filter((name) => !except.includes(name) && !this.locked.has(name))
    if (free.length === 0) throw new OutOfRegisters()
    const name = this.random.pick(free)
    this.used.add(name)
    return name
  }

  /** A register that no earlier instruction of the group changes. */
  claim(from = GENERAL) {
    return this.register(from, [...this.used])
  }

  /** A register that no later instruction of the group gets either. */
  lock() {
    const name = this.claim()
    this.locked.add(name)
    return name
  }

  /** In ascending order, and at least `least` of them. */
  list(from, least) {
    const chosen = new Set<string>()
    const count = this.random.between(least, this.random.pick([least + 1, from.length]))
    while (chosen.size < least) chosen.add(this.register(from))
    for (let i = least; i < count; i++) chosen.add(this.register(from))
    return from.filter((name) => chosen.has(name))
  }

  label() {
    return ++this.labels
  }

  /** Replaces each `<...>`: a name from the table below, `<low..high>`, or `<low..high*scale>`. */
  fill(template: string) {
    const { random } = this
    const shift = (kind) => `, ${kind} #${random.edgy(1, kind === 'lsr' || kind === 'asr' ? 32 : 31)}`
    const distinct = () => {
      const first = this.register()
      return `${first}, ${this.register(GENERAL, [first])}`
    }
    const field = () => {
      const lsb = random.edgy(0, 31)
      return `#${lsb}, #${random.edgy(1, 32 - lsb)}`
    }
    const constant = () => {
      const byte = random.edgy(0, 255)
      const rotated = () => (byte | 0x80) * 2 ** random.edgy(1, 24)
      return random.pick([byte, byte * 0x10001, byte * 0x1000100, byte * 0x1010101, rotated(), rotated(), 2 ** 31])
    }
    const singles = () => {
      const first = random.between(0, 30)
      return `s${first}, s${first + 1}`
    }
    const named = {
      r: () => this.register(),
      l: () => this.register(LOW),
      rr: distinct,
      s: () => `s${random.between(0, random.pick([5, 31]))}`,
      ss: singles,
      d: () => `d${random.between(0, 15)}`,
      lsl: () => shift('lsl'),
      lsr: () => shift('lsr'),
      asr: () => shift('asr'),
      ror: () => shift('ror'),
      field,
      constant: () => `#${constant()}`,
    }
    return template.replace(/<([^>]+)>/g, (_, token) => {
      const range = /^(\d+)\.\.(\d+)(?:\*(\d+))?$/.exec(token)
      return range ? random.edgy(Number(range[1]), Number(range[2])) * Number(range[3] ?? 1) : named[token]()
    })
  }

  /** Shows in the dump whether a branch skipped it. */
  marker() {
    return this.fill('eor.w <r>, <r>, #<1..255>')
  }

  /** Wraps a step that needs `base` to hold `address`. A borrowed SP is shown in a register and then put back. */
  pointing(base, address, step: Step): Step {
    const { before = [], instruction, after = [] } = step
    if (base !== 'sp') return { before: [...load(base, address), ...before], instruction, after }
    const spare = this.claim()
    return {
      before: [...load(spare, address), `mov sp, ${spare}`, ...before],
      instruction,
      after: [...after, `mov ${this.register(GENERAL, [spare])}, sp`, ...load(spare, STACK), `mov sp, ${spare}`],
    }
  }
}

/** Leaves the flags alone. */
export function load(register, value) {
  const operand = typeof value === 'number' ? value >>> 0 : `(${value})`
  return [`movw ${register}, #:lower16:${operand}`, `movt ${register}, #:upper16:${operand}`]
}

/** Every combination of the `{a|b}` choices in `pattern`. */
export function expand(pattern: string): string[] {
  const choice = /\{([^{}]*\|[^{}]*)\}/.exec(pattern)
  return choice ? choice[1].split('|').flatMap((text) => expand(pattern.replace(choice[0], () => text))) : [pattern]
}

/** Forms that need nothing around them. */
export function plain(patterns: string[], place: Form['place'] = 'anywhere'): Form[] {
  return patterns.flatMap(expand).map((text) => ({ place, make: (operands) => ({ instruction: operands.fill(text) }) }))
}

/** One form for each combination in `pattern`, which `make` gets split at spaces. */
export function family(
  pattern,
  make: (operands: Operands, ...words: string[]) => Step,
  place: Form['place'] = 'anywhere',
) {
  return expand(pattern).map((text): Form => ({ place, make: (operands) => make(operands, ...text.split(' ')) }))
}
