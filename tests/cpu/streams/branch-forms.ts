import { family, GENERAL, load, LOW, type Operands, SCRATCH, SCRATCH_BYTES } from './form'
import { indexed } from './memory-forms'

/** Opposites stand side by side. */
export const CONDITIONS = ['eq', 'ne', 'cs', 'cc', 'mi', 'pl', 'vs', 'vc', 'hi', 'ls', 'ge', 'lt', 'gt', 'le']

/** Just past the scratch area, where no other store of the same IT block can spoil a target address. */
const TARGET_SLOT = SCRATCH + SCRATCH_BYTES

function direct(operands: Operands, head, direction) {
  const [target, start, end] = [operands.label(), operands.label(), operands.label()]
  const instruction = `${head} ${target}${direction}`
  if (direction === 'f') return { instruction, after: [operands.marker(), `${target}:`] }
  const before = [`b.n ${start}f`, `${target}:`, operands.marker(), `b.n ${end}f`, `${start}:`]
  return { before, instruction, after: [operands.marker(), `${end}:`] }
}

/** Puts the address of a label ahead into a register, with the Thumb bit unless told otherwise. */
function target(operands: Operands, thumb = 1) {
  const [register, label] = [operands.claim(), operands.label()]
  const before = [`adr.w ${register}, ${label}f`, `orr ${register}, #${thumb}`]
  return { register, before, after: [operands.marker(), `${label}:`] }
}

function targetInMemory(operands: Operands) {
  const pointer = operands.claim()
  const { register, before, after } = target(operands)
  return { before: [...before, ...load(pointer, TARGET_SLOT), `str ${register}, [${pointer}]`], after }
}

function table(operands: Operands, name, kind) {
  const [index, base] = [operands.claim(), operands.claim()]
  const [start, entries, end] = [operands.label(), operands.label(), operands.label()]
  const cases = [0, 1, 2, 3].map(() => operands.label())
  const offsets = cases.map((label) => `(${label}f - ${start}b) / 2`)
  const operand = `[${kind === 'pc' ? 'pc' : base}, ${index}${name === 'tbh' ? ', lsl #1' : ''}]`
  const data = `${entries}: ${name === 'tbh' ? '.hword' : '.byte'} ${offsets}`
  // Falling through is only possible in an IT block, which needs code rather than a table after the branch.
  const fallThrough = kind === 'pc' ? [] : [`b.n ${end}f`]
  return {
    before: [`and ${index}, #3`, `adr.w ${base}, ${entries}f`],
    instruction: `${name}? ${operand}`,
    after: [
      `${start}:`,
      ...fallThrough,
      data,
      ...cases.flatMap((label) => [`${label}:`, operands.marker()]),
      `${end}:`,
    ],
  }
}

export const BRANCHES = [
  ...family(`b{${CONDITIONS.join('|')}}{.n|.w} {f|b}`, direct, 'outside'),
  ...family(
    '{b?.n|b?.w|bl?} {f|b}',
    (operands, head, direction) => {
      operands.register(['lr'])
      return direct(operands, head, direction)
    },
    'last',
  ),
  ...family('{cbz|cbnz}', (operands, name) => direct(operands, operands.fill(`${name} <l>,`), 'f'), 'outside'),
  ...family(
    '{bx?|blx?|mov?_pc,}',
    (operands, head) => {
      if (head === 'blx?') operands.register(['lr'])
      const { register, before, after } = target(operands, head.startsWith('mov') ? operands.random.between(0, 1) : 1)
      return { before, instruction: `${head.replace('_', ' ')} ${register}`, after }
    },
    'last',
  ),
  ...family(
    'add?',
    (operands, name) => {
      const offset = operands.claim()
      const after = ['nop.n', operands.marker(), operands.marker()]
      return { before: [`and ${offset}, #5`], instruction: `${name} pc, ${offset}`, after }
    },
    'last',
  ),
  ...family('{tbb|tbh} pc', table, 'outside'),
  ...family('{tbb|tbh} register', table, 'last'),
  ...family(
    '{offset|pre|post}',
    (operands, mode) => {
      const base = operands.claim()
      const offset = 4 * operands.random.between(-63, 63)
      return indexed(operands, 'ldr? pc', base, mode, offset, TARGET_SLOT, targetInMemory(operands))
    },
    'last',
  ),
  ...family(
    'ldr?',
    (operands, name) => {
      const [base, index] = [operands.claim(), operands.claim()]
      const { before, after } = targetInMemory(operands)
      const instruction = `${name} pc, [${base}, ${index}, lsl #2]`
      return operands.pointing(base, TARGET_SLOT - 20, {
        before: [...before, `mov.w ${index}, #5`],
        instruction,
        after,
      })
    },
    'last',
  ),
  ...family(
    'ldr?.w',
    (operands, name) => {
      const [word, label] = [operands.label(), operands.label()]
      const island = [`b.n ${label}f`, '.balign 4', `${word}: .word ${label}f + 1`, `${label}:`]
      return { instruction: `${name} pc, ${word}f`, after: [operands.marker(), ...island] }
    },
    'last',
  ),
  ...family(
    '{ldmia|ldmdb} {!|-}',
    (operands, name, writeback) => {
      const base = operands.claim()
      const rest = targetInMemory(operands)
      const list = operands.list(
        GENERAL.filter((register) => register !== base && register !== 'lr'),
        1,
      )
      const instruction = `${name}?.w ${base}${writeback.replace('-', '')}, {${list}, pc}`
      return operands.pointing(base, TARGET_SLOT + (name === 'ldmdb' ? 4 : -4 * list.length), { ...rest, instruction })
    },
    'last',
  ),
  ...family(
    '{.n|.w}',
    (operands, width) => {
      const rest = targetInMemory(operands)
      const list = operands.list(width === '.n' ? LOW : GENERAL.slice(0, -1), 1)
      const instruction = `pop?${width} {${list}, pc}`
      return operands.pointing(operands.claim(['sp']), TARGET_SLOT - 4 * list.length, { ...rest, instruction })
    },
    'last',
  ),
  // A call and its return, in each way that compilers write one.
  ...family(
    '{bx|pop|ldr}',
    (operands, way) => {
      const [routine, start] = [operands.label(), operands.label()]
      operands.register(['lr'])
      const body = operands.fill('adds <l>, <l>, <l>')
      const code = {
        bx: [body, 'bx lr'],
        pop: ['push {r4, lr}', body, 'pop {r4, pc}'],
        ldr: ['push {lr}', body, 'ldr pc, [sp], #4'],
      }
      return { before: [`b.n ${start}f`, `${routine}:`, ...code[way], `${start}:`], instruction: `bl ${routine}b` }
    },
    'outside',
  ),
]
