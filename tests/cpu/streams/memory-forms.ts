import { family, GENERAL, load, LOW, type Operands, SCRATCH, SCRATCH_BYTES, type Step } from './form'

const SINGLE = '{ldr|ldrb|ldrh|ldrsb|ldrsh|str|strb|strh}'
const LOADS = '{ldr|ldrb|ldrh|ldrsb|ldrsh}'
const BIT_BAND = 0x2200_0000 + (SCRATCH - 0x2000_0000) * 32

const sizeOf = (name) => (name.endsWith('b') ? 1 : name.endsWith('h') ? 2 : 4)

/** Where `bytes` fit in the scratch area. Addresses crowd together, so that loads meet earlier stores. */
export function place({ random }: Operands, bytes, alignment = 4) {
  const room = random.pick([16, SCRATCH_BYTES - bytes])
  return SCRATCH + alignment * random.between(0, Math.floor(room / alignment))
}

const placeSingle = (operands: Operands, name) => place(operands, 4, operands.random.oneIn(3) ? 1 : sizeOf(name))

/** An access to `address` by an immediate offset; `mode` is offset, pre or post. */
export function indexed(operands: Operands, head, base, mode, offset, address, rest: Partial<Step> = {}) {
  const operand = { offset: `[${base}, #${offset}]`, pre: `[${base}, #${offset}]!`, post: `[${base}], #${offset}` }[
    mode
  ]
  return operands.pointing(base, mode === 'post' ? address : address - offset, {
    ...rest,
    instruction: `${head}, ${operand}`,
  })
}

/** Constants for a PC-relative load, ahead of it or behind it. */
function literal(operands: Operands, head, direction, skew = 0): Step {
  const [data, past] = [operands.label(), operands.label()]
  const words = [0, 1, 2].map(() => operands.random.word())
  const island = [`b.n ${past}f`, '.balign 4', `${data}: .word ${words}`, `${past}:`]
  return { [direction === 'f' ? 'after' : 'before']: island, instruction: `${head}, ${data}${direction} + ${skew}` }
}

const baseOf = (operands: Operands, kind) => operands.claim(kind === 'sp' ? ['sp'] : GENERAL)

const SINGLES = [
  ...family('{ldr|ldrb|ldrh|str|strb|strh}', (operands, name) => {
    const base = operands.claim(LOW)
    const offset = sizeOf(name) * operands.random.edgy(0, 31)
    return indexed(operands, operands.fill(`${name}?.n <l>`), base, 'offset', offset, placeSingle(operands, name))
  }),
  ...family('{ldr|str}', (operands, name) => {
    const head = operands.fill(`${name}?.n <l>`)
    return indexed(
      operands,
      head,
      baseOf(operands, 'sp'),
      'offset',
      4 * operands.random.edgy(0, 255),
      place(operands, 4),
    )
  }),
  ...family(`${SINGLE} {long|negative|unprivileged|pre|post} {r|sp}`, (operands, name, kind, baseKind) => {
    const { random } = operands
    const base = baseOf(operands, baseKind)
    const writeback = kind === 'pre' || kind === 'post'
    const [low, high] = { long: [0, 4095], negative: [-252, -4], unprivileged: [0, 255] }[kind] ?? [-252, 255]
    const offset = random.edgy(low, high) & (base === 'sp' ? ~3 : ~0)
    const head = `${name}${kind === 'unprivileged' ? 't?' : '?.w'} ${operands.register(GENERAL, writeback ? [base] : [])}`
    const address = base === 'sp' ? place(operands, 4) : placeSingle(operands, name)
    return indexed(operands, head, base, writeback ? kind : 'offset', offset, address)
  }),
  // The index comes from the data, so that one instruction sees every alignment.
  ...family(`${SINGLE} {.n|.w}`, (operands, name, width) => {
    const from = width === '.n' ? LOW : GENERAL
    const [base, index] = [operands.claim(from), operands.claim(from)]
    const shift = width === '.n' ? '' : ', lsl #<0..3>'
    return operands.pointing(base, SCRATCH + 128, {
      before: [`sbfx ${index}, ${index}, #0, #5`],
      instruction: operands.fill(`${name}?${width} ${operands.register(from)}, [${base}, ${index}${shift}]`),
    })
  }),
  ...family(SINGLE, (operands, name) => {
    const base = operands.claim()
    const address = BIT_BAND + 4 * operands.random.between(0, 8 * 32)
    return indexed(operands, operands.fill(`${name}? <r>`), base, 'offset', 4 * operands.random.between(0, 31), address)
  }),
  // Flash, at its own address and through the alias at 0.
  ...family(`${LOADS} {0|0x08000000}`, (operands, name, alias) => {
    const [base, index] = [operands.claim(), operands.claim()]
    return operands.pointing(base, 'integers', {
      before: [`bic ${base}, #${alias}`, `uxtb ${index}, ${index}`],
      instruction: operands.fill(`${name}? <r>, [${base}, ${index}, lsl #<0..3>]`),
    })
  }),
  ...family('{ldr|adr}?.n', (operands, name) => literal(operands, operands.fill(`${name} <l>`), 'f')),
  ...family(`${LOADS} {f|b}`, (operands, name, direction) =>
    literal(operands, operands.fill(`${name}?.w <r>`), direction, operands.random.between(0, 7)),
  ),
  // SP itself as the data.
  ...family(
    '{ldr|str}',
    (operands, name) => {
      const [base, value] = [operands.claim(), operands.claim()]
      const before = [...load(base, place(operands, 4)), ...load(value, SCRATCH - 8), `str ${value}, [${base}]`]
      const step = { before, instruction: `${name} sp, [${base}]` }
      return operands.pointing(baseOf(operands, 'sp'), SCRATCH - 64, step)
    },
    'outside',
  ),
]

const DOUBLES = [
  ...family('{ldrd|strd} {offset|pre|post} {r|sp}', (operands, name, mode, baseKind) => {
    const base = baseOf(operands, baseKind)
    const except = mode === 'offset' ? [] : [base]
    const first = operands.register(GENERAL, except)
    const second = operands.register(GENERAL, name === 'ldrd' ? [first, ...except] : except)
    const offset = 4 * operands.random.edgy(-255, 255)
    return indexed(operands, `${name}? ${first}, ${second}`, base, mode, offset, place(operands, 8))
  }),
  // The architecture defines it only on a word boundary.
  ...family(
    '{f|b}',
    (operands, direction) => {
      const step = literal(operands, operands.fill('ldrd <rr>'), direction)
      return { ...step, before: [...(step.before ?? []), '.balign 4'] }
    },
    'outside',
  ),
]

const MULTIPLES = [
  ...family('{ldmia|stmia|ldmdb|stmdb} {!|-} {r|sp}', (operands, name, writeback, baseKind) => {
    const base = baseOf(operands, baseKind)
    const list = operands.list(
      GENERAL.filter((register) => writeback !== '!' || register !== base),
      2,
    )
    const address = place(operands, 56) + (name.endsWith('db') ? 4 * list.length : 0)
    return operands.pointing(base, address, {
      instruction: `${name}?.w ${base}${writeback.replace('-', '')}, {${list}}`,
    })
  }),
  ...family('{ldmia|stmia}', (operands, name) => {
    const base = operands.claim(LOW)
    // A store may list its base only as the lowest register; a load that lists it does not write back.
    const list = operands.list(LOW, 2).filter((register, index) => name === 'ldmia' || index === 0 || register !== base)
    const writeback = name === 'ldmia' && list.includes(base) ? '' : '!'
    return operands.pointing(base, place(operands, 32), { instruction: `${name}?.n ${base}${writeback}, {${list}}` })
  }),
  ...family('{push|pop}', (operands, name) => {
    const list = operands.list(name === 'push' ? [...LOW, 'lr'] : LOW, 1)
    return operands.pointing(baseOf(operands, 'sp'), place(operands, 80) + 40, { instruction: `${name}?.n {${list}}` })
  }),
]

/** QEMU's monitor also compares address and value, where the Cortex-M4's does not; these pairs keep both equal. */
const EXCLUSIVES = family(
  '{-|b|h} {paired|cleared|twice}',
  (operands, suffix, kind) => {
    const size = suffix.replace('-', '')
    const [base, status, value] = [operands.claim(), operands.claim(), operands.claim()]
    const offset = size ? 0 : 4 * operands.random.edgy(0, 255)
    const at = size ? `[${base}]` : `[${base}, #${offset}]`
    const store = `strex${size} ${status}, ${value}, ${at}`
    const between = { paired: [], cleared: ['clrex'], twice: [store] }[kind]!
    return operands.pointing(base, place(operands, 4, sizeOf(suffix)) - offset, {
      before: [`ldrex${size} ${operands.register(GENERAL, [base])}, ${at}`, ...between],
      instruction: store,
    })
  },
  'outside',
)

function floatList({ random }: Operands, bank) {
  const last = bank === 's' ? 31 : 15
  const first = random.edgy(0, last)
  const count = random.edgy(1, last + 1 - first)
  const names = Array.from({ length: count }, (_, index) => `${bank}${first + index}`)
  return { list: `{${names}}`, bytes: count * (bank === 's' ? 4 : 8) }
}

const FLOATS = [
  ...family('{vldr|vstr} {<s>|<d>} {r|sp}', (operands, name, register, baseKind) => {
    const [base, offset] = [baseOf(operands, baseKind), 4 * operands.random.edgy(-255, 255)]
    return indexed(operands, operands.fill(`${name}? ${register}`), base, 'offset', offset, place(operands, 8))
  }),
  ...family('{<s>|<d>} {f|b}', (operands, register, direction) =>
    literal(operands, operands.fill(`vldr? ${register}`), direction),
  ),
  ...family('{vldm|vstm} {ia|ia!|db!} {s|d} {r|sp}', (operands, name, mode, bank, baseKind) => {
    const base = baseOf(operands, baseKind)
    const { list, bytes } = floatList(operands, bank)
    return operands.pointing(base, place(operands, bytes) + (mode === 'db!' ? bytes : 0), {
      instruction: `${name}${mode.slice(0, 2)}? ${base}${mode.slice(2)}, ${list}`,
    })
  }),
]

export const MEMORY = [...SINGLES, ...DOUBLES, ...MULTIPLES, ...EXCLUSIVES, ...FLOATS]
